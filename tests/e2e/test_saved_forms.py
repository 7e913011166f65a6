"""The configuration and the PiWxRx database, as people save and type them."""

import json
import re
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import yaml

INTERFACE = Path(__file__).parent / "interface"
HOUSE = """name: Grenier à foin
inputs:
  - type: rtl_tcp
    frequency: 433.92M
  - {type: rtl_tcp, frequency: 868.3M, port: 1235}
mqtt:
  base_topic: cabin
"""


def upper_keys(text):
    return re.sub(r"\w+(?=:)", lambda key: key[0].upper(), text)


ENCODINGS = {
    "mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 big": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-le"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: re.sub(r"(?m)^( {2})+", lambda m: "\t" * (len(m[0]) // 2), text).encode(),
    "tab after a colon": lambda text: text.replace(": ", ":\t").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
}
SPELLINGS = {
    "capitals": lambda text: upper_keys(text).replace("rtl_tcp", "RTL_TCP").encode(),
    "commas": lambda text: text.replace(".", ",").encode(),
    "units": lambda text: text.replace("92M", "92 MHz").replace("3M", "3mhz").encode(),
    "commas and units": lambda text: text.replace(".", ",").replace("M", " MHz").encode(),
    "hertz": lambda text: text.replace("433.92M", "433920000").replace(".3M", "300k").encode(),
}


@pytest.fixture
def check(program, tmp_path):
    def run(content, name="house.yaml"):
        (tmp_path / name).write_bytes(content)
        return subprocess.run([program, "check", "-c", name], capture_output=True, text=True,
                              cwd=tmp_path, env={"ASAN_OPTIONS": "detect_leaks=0"})

    return run


@pytest.mark.parametrize("form", ENCODINGS | SPELLINGS)
def test_a_configuration_means_the_same(check, form):
    result = check((ENCODINGS | SPELLINGS)[form](HOUSE))
    for words in "Grenier à foin (", "at 433.92 MHz", "at 868.3 MHz", "base topic: cabin\n":
        assert words in result.stdout, result.stderr


@pytest.mark.parametrize("content, words", [
    (HOUSE.encode("cp1252"), "house.yaml:1: this is not plain UTF-8"),
    (HOUSE.replace("    f", "\tf").encode(), "this line has a tab"),
    (HOUSE.replace("  base", "\u00a0\u00a0base").encode(), "no-break space"),
    (HOUSE.replace("433.92M", "433.92").encode(), "did you mean 433.92M?"),
    (HOUSE.encode("utf-16")[:-1], "UTF-16"),
])
def test_what_is_ambiguous_is_named(check, content, words):
    result = check(content)
    assert result.returncode == 2 and words in result.stderr, result.stderr


def test_codes_keep_their_zeros_unquoted(start_gateway, subscriber, tmp_path):
    lines = [{"model": "Acme", "id": id, "temperature_C": value}
             for id, value in (("0123", 1), ("123", 2), (83, 3), ("1e3", 4))]
    lines += [{"model": "SAME", "header": f"ZCZC-WXR-TOR-{place}+0030-1591829-KCLE/NWS-"}
              for place in ("004223", "010177")]  # the first is the second, read as octal
    (tmp_path / "air.jsonl").write_text("".join(json.dumps(line) + "\n" for line in lines))
    start_gateway("""
        inputs: [{type: file, path: ../air.jsonl}]
        sensors: {zero: {model: Acme, id: 0123}, power: {model: Acme, id: 1e3}}
        alerts: {locations: [010177]}""").wait()
    subscriber.sync()
    assert {m.topic.split("/")[2]: m.json["temperature_C"]
            for m in subscriber.on("radio2mqtt/sensor/+/state")} == {"zero": 1, "power": 4}
    assert [m.json["locations"] for m in subscriber.on("radio2mqtt/alert/event")] == [["010177"]]


def maps_in(node, path=()):
    if isinstance(node, yaml.MappingNode):
        yield path, node
        for key, value in node.value:
            yield from maps_in(value, (*path, key.value))
    elif isinstance(node, yaml.SequenceNode):
        for item in node.value:
            yield from maps_in(item, path)


def test_a_misspelt_key_is_refused_in_every_section(check, tmp_path):
    """Each section in turn gets its first key again, with its last letter doubled."""
    shutil.copytree(INTERFACE, tmp_path, dirs_exist_ok=True)
    text = (INTERFACE / "every_key.yaml").read_text()

    def is_refused(section):
        key, value = section.value[0]
        at, wrong = key.start_mark, key.value + key.value[-1]
        entry = wrong + text[key.end_mark.index:value.end_mark.index].rstrip()
        entry += ", " if section.flow_style else "\n" + " " * at.column
        result = check((text[:at.index] + entry + text[at.index:]).encode(), f"{at.index}.yaml")
        return result.returncode == 2 and f".yaml:{at.line + 1}: " in result.stderr and (
            wrong in result.stderr)

    # The keys of these are the user's own.
    sections = [(path, section) for path, section in maps_in(yaml.compose(text))
                if path not in [("sensors",), ("stations",)] and path[-1:] != ("labels",)]
    assert len(sections) > 60
    with ThreadPoolExecutor(2) as pool:
        refusals = pool.map(is_refused, (section for _, section in sections))
    assert [path for (path, _), refused in zip(sections, refusals) if not refused] == []


DATABASES = ENCODINGS | {
    "Windows-1252": lambda text: text.encode("cp1252"),
    "capitals": lambda text: re.sub(r'\w+(?=":)', lambda key: key[0].upper(), text).encode(),
    "small codes": lambda text: text.replace("TOR", "tor").replace("NWS", "nws").encode(),
    "bare numbers": lambda text: text.replace('"039173"', "039173").encode(),
    "lost zero": lambda text: text.replace('"039173"', "39173").encode(),
    "quoted offset": lambda text: text.replace(": 4", ': "4"').encode(),
    "last comma": lambda text: text.replace("]],", "],],").encode(),
}


@pytest.mark.parametrize("form", DATABASES)
def test_a_database_means_the_same(start_gateway, subscriber, tmp_path, form):
    (tmp_path / "names.json").write_bytes(DATABASES[form]((INTERFACE / "piwxrx.json").read_text()))
    (tmp_path / "air.jsonl").write_text(json.dumps({
        "time": "2026-06-08T18:29:30Z", "model": "SAME",
        "header": "ZCZC-WXR-TOR-039173+0030-1591829-KCLE/NWS-"}))
    start_gateway({"inputs": [{"type": "file", "path": "../air.jsonl"}],
                   "alerts": {"database": "../names.json"}}).wait()
    alert = subscriber.wait("radio2mqtt/alert/event").json
    assert alert["headline"] == "Take cover for Côte Ouest"
    assert alert["originator_name"] == "Service météo" and "14:29" in alert["issued_local"]


def test_a_misspelt_member_of_the_database_is_refused(check, tmp_path):
    (tmp_path / "n.json").write_text('{"Agencies": [], "HourOfset": 4}')
    result = check(b"alerts: {database: n.json}")
    assert result.returncode == 2 and "HourOffset" in result.stderr
