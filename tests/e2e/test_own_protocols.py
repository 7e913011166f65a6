"""A user's protocols in YAML, the converters that write them, and the pages about protocols."""

import json
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
GUIDE = (ROOT / "docs/new-sensor.md").read_text()
OMNI, ACME = (block for block in re.findall(r"(?s)```yaml\n(.*?)```", GUIDE) if "fields:" in block)

STATION = """\
protocols:
  - timing: {coding: pcm, short_us: 330, frame_gap_us: 9000}
    framing: {preamble: "{16}aaaa", sync: "{16}a659", zero: "01", one: "10"}
    repeats: 2
    messages:
      - model: Shed-Station
        bits: 48
        when: [{first: 0, width: 4, equals: 1}]
        checks: [{kind: crc, bits: 40, poly: 0x131, init: 0xff}]
        fields:
          - {key: id, first: 4, width: 12}
          - {key: temperature_C, first: 20, width: 12, format: bcd, scale: 0.1,
             negative_if: {first: 16, width: 1, equals: 1}}
          - {key: humidity, first: 32, width: 8, missing: [0xff]}
      - model: Shed-Station
        bits: 48
        when: [{first: 0, width: 4, equals: 2}]
        checks: [{kind: crc, bits: 40, poly: 0x31, init: 0xff}]
        fields:
          - {key: id, first: 4, width: 12}
          - {key: rain_mm, first: 16, width: 16, lsb_first: true, scale: 0.01, unit: inch}
          - {key: hive_weight, first: 32, width: 8, scale: 0.5}
"""


@pytest.fixture
def decode(call, tmp_path):
    def run(yaml, file):
        (tmp_path / "own.yaml").write_text(yaml)
        return lines_of(call("decode", "--protocols", "own.yaml", file))

    return run


def lines_of(text):
    return [json.loads(line) for line in text.splitlines()]


def assert_holds(readings, **wanted):
    assert [{key: reading.get(key) for key in wanted} for reading in readings] == [wanted]


@pytest.mark.parametrize("file", ["a_433.92M_250k.cu8", "a.ook", "a.sub"])
def test_a_protocol_is_simulated_and_read_from_samples_and_pulses(call, decode, tmp_path, file):
    (tmp_path / "own.yaml").write_text(STATION)
    call("simulate", "--protocols", "own.yaml", "-o", file, "Shed-Station", "id=77",
         "temperature_C=-12.3", "humidity=61", "rain_mm=25.4", "hive_weight=41.5")
    assert_holds(decode(STATION, file), model="Shed-Station", id=77, temperature_C=-12.3,
                 humidity=61, rain_mm=25.4, hive_weight=41.5)
    assert call("decode", file) == ""


def test_a_protocol_gets_discovery(call, tmp_path, start_gateway, subscriber):
    (tmp_path / "own.yaml").write_text(STATION)
    call("simulate", "--protocols", "own.yaml", "-o", "a.ook", "Shed-Station", "id=77",
         "temperature_C=-12.3", "hive_weight=41.5")
    start_gateway({"protocols": ["../own.yaml"], "inputs": [{"type": "file", "path": "../a.ook"}],
                   "sensors": {"shed": {"model": "Shed-Station", "id": 77}}}).wait()
    subscriber.wait("radio2mqtt/sensor/shed/state", lambda m: m.json.get("temperature_C") == -12.3
                    and m.json.get("hive_weight") == 41.5)
    device = subscriber.wait("homeassistant/device/+/config", lambda m: "hive_weight" in m.text)
    parts = device.json["components"]
    assert parts["temperature_C"]["device_class"] == "temperature"
    assert parts["hive_weight"]["platform"] == "sensor"


def test_an_omni_format_is_named_in_ten_lines(call, decode):
    assert len(OMNI.splitlines()) <= 10
    for channel in 2, 15, 3:
        call("simulate", "-o", f"{channel}.ook", "Omni-Multisensor", "id=9", f"channel={channel}",
             "payload=f8502a0ce4000000")
    wanted = dict(model="Garden-Probe", id=9, temperature_C=-12.3, moisture=42, battery_mV=3300)
    assert_holds(decode(OMNI, "2.ook"), channel=2, payload=None, **wanted)
    assert_holds(decode(OMNI.replace("format: 2", "format: 15"), "15.ook"), channel=15, **wanted)
    assert_holds(decode(OMNI, "3.ook"), model="Omni-Multisensor", payload="f8502a0ce4000000")


def test_the_free_bytes_of_omni_format_0_are_named(call, decode):
    call("simulate", "-o", "a.ook", "Omni-Multisensor", "channel=0", "payload=0e00d72d322735bc")
    yaml = "protocols: [{omni_format: 0, fields: [{key: humidity, first: 32, width: 8}]}]"
    assert_holds(decode(yaml, "a.ook"), temperature_C=22.4, voltage_V=4.88, humidity=45)


def test_check_runs_the_examples(call, tmp_path):
    (tmp_path / "c.yaml").write_text("protocols: [acme.yaml]\n")
    (tmp_path / "acme.yaml").write_text(ACME)
    call("check", "-c", "c.yaml")
    (tmp_path / "acme.yaml").write_text(ACME.replace("16.3", "16.4"))
    assert re.search(r"acme.yaml:14: .*16\.3", call("check", "-c", "c.yaml", status=2))


@pytest.mark.parametrize("right, wrong, line, told", [
    ("coding: ppm", "coding: ppw", 3, "pwm, ppm.* pcm"),
    ("kind: xor", "kind: md5", 8, "crc, sum, xor, lfsr, parity.* copy"),
    ("scale: 0.1", "scael: 0.1", 11, "scale"),
    ("first: 32", "first: 42", 12, "bits are 0 to 47"),
    ("key: temperature_C", "key: temperature_F", 11, "unit: fahrenheit"),
    ("{8}5f", "5f", 4, "01011100"),
    ("long_us: 1000", "long_us: 400", 3, "longer than short_us"),
    ("rejected: check", "rejected: range", 15, "check"),
])
def test_a_mistake_gets_its_file_its_line_and_the_cure(call, tmp_path, right, wrong, line, told):
    (tmp_path / "own.yaml").write_text(ACME.replace(right, wrong))
    error = call("protocols", "--protocols", "own.yaml", status=2)
    assert re.search(rf"own.yaml:{line}: .*{told}", error), error


def test_a_printed_protocol_is_a_start_and_wins_over_the_built_in_one(call, decode):
    call("simulate", "-o", "a.ook", "Digitech-XC0324", "temperature_C=-7.4")
    yaml = call("protocols", "--yaml", "Digitech-XC0324").replace("Digitech-XC0324", "Mine")
    assert_holds(decode(yaml, "a.ook"), model="Mine", temperature_C=-7.4)
    assert "partly written in C" in call("protocols", "--yaml", "Efergy-e2CT", status=1)


@pytest.mark.parametrize("sent, flex, wanted", [
    ("Generic-Remote id=5069 cmd=192",
     "n=x,m=OOK_PWM,s=480,l=1440,r=9000,bits=25,invert,get=@0:{16}:id,get=key:@16:{8}:[192:a 3:b]",
     {"id": 5069, "key": "a"}),
    ("Nexus-TH id=92 channel=1 battery_ok=1 temperature_C=21.3",
     "-X 'n=x,m=OOK_PPM,s=970,l=1945,g=3000,r=5000'", {"data": "5c80d5"}),
    ("Nexus-TH humidity=48",
     "decoder {\n name = x, # mine\n modulation = OOK_PPM,\n short = 970\n long = 1945,\n"
     " gap = 3000,\n reset = 5000,\n bits >= 36,\n get = humidity:@28:{8},\n}", {"humidity": 48}),
    ("Fineoffset-WH51 moisture=36",
     "n=x,m=FSK_PCM,s=58,l=58,r=5000,preamble=aa2dd4,get=@48:{8}:moisture", {"moisture": 36}),
    ("Ambientweather-F007TH id=169",
     "n=x,m=OOK_MC_ZEROBIT,s=488,r=2400,preamble={12}fd4,get=@4:{8}:id", {"id": 169}),
    ("Honeywell-Security id=698779",
     "n=x,m=OOK_PCM,s=145,l=145,r=900,preamble={24}555556,decode_mc,get=@4:{20}:id",
     {"id": 698779}),
    ("Honeywell-Security id=698779",
     "n=x,m=OOK_PCM,s=145,l=145,r=900,invert,preamble={24}aaaaa9,symbol_zero={2}4,symbol_one={2}8,"
     "get=@4:{20}:id", {"id": 698779}),
])
def test_a_flex_line_converts(call, decode, sent, flex, wanted):
    call("simulate", "-o", "a.ook", *sent.split())
    assert_holds(decode(call("protocols", "--flex", flex), "a.ook"), model="x", **wanted)


def test_a_flex_line_that_cannot_convert_says_why(call):
    assert "OOK_PWM" in call("protocols", "--flex", "n=x,m=OOK_PIWM_DC,s=1,l=2,r=3", status=2)


def test_the_configuration_chooses_a_twin(call, start_gateway, subscriber):
    call("simulate", "-o", "a.ook", "Fineoffset-WH24", "rain_mm=30")
    assert_holds(lines_of(call("decode", "a.ook")), model="Fineoffset-WH65B", rain_mm=25.4)
    start_gateway({"prefer": ["Fineoffset-WH24"],
                   "inputs": [{"type": "file", "path": "../a.ook"}]}).wait()
    assert_holds([subscriber.wait("radio2mqtt/heard/+").json], model="Fineoffset-WH24", rain_mm=30)


def test_the_list_has_what_later_stages_need(call):
    models = {model["model"]: model for model in lines_of(call("protocols"))}
    assert_holds([models["Fineoffset-WHx080"]], period_s=48, id_changes_with_battery=True,
                 wraps_at={"rain_mm": 1228.8})
    assert [name for name, model in models.items()
            if model["kind"] == "periodic" and "period_s" not in model] == []


def test_the_page_of_models_is_current(call):
    assert call("protocols", "--format", "markdown") == (ROOT / "docs/protocols.md").read_text()


def test_the_reference_has_every_key():
    keys = re.findall(r"\{OF\((\w+)\)", (ROOT / "src/config/protocol_keys.c").read_text())
    assert len(keys) > 50 and [key for key in keys if f"`{key}`" not in GUIDE] == []


def test_the_corpus_bears_out_the_list(call, shared):
    def models_in(manifest, is_wanted=lambda case: True):
        cases = filter(is_wanted, lines_of((shared / "corpus" / manifest).read_text()))
        return {name for case in cases
                for name in re.findall(r'"model": "([^"]+)"', json.dumps(case["expect"]))}

    proofs = {model["model"]: model["tested_on"] for model in lines_of(call("protocols"))}
    recorded = models_in("iq/manifest.jsonl") | models_in(
        "pulses/manifest.jsonl", lambda case: case.get("kind") == "capture")
    required = models_in("packets.jsonl").union(*(
        models_in(f"{folder}/manifest.jsonl", lambda case: case.get("set") != "other")
        for folder in ("iq", "pulses", "fsk")))
    assert required - set(proofs) == set()
    assert {name for name in proofs if proofs[name] == "recording"} == recorded & set(proofs)


def test_a_short_manchester_frame_is_heard_between_rests(call, decode, tmp_path):
    yaml = """protocols: [{model: Tiny, timing: {coding: pcm, short_us: 550}, bits: 24,
        framing: {zero: "01", one: "10"}, checks: [{kind: crc, bits: 16, poly: 0x31}],
        fields: [{key: id, first: 0, width: 16}]}]"""
    (tmp_path / "own.yaml").write_text(yaml)
    ids = range(0x4565, 0xffff, 0x0913)
    call("simulate", "--protocols", "own.yaml", "-o", "a.ook",
         *(word for unit in ids for word in ("Tiny", f"id={unit}")))
    assert [reading["id"] for reading in decode(yaml, "a.ook")] == list(ids)
