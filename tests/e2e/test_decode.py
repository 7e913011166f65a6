"""`radio2mqtt decode` on every kind of recording, as people save them."""

import csv
import io
import json
import os
import pty
import resource
import signal
import subprocess
import tarfile

import numpy as np
import pytest
from hardware import HEADER, THERMOMETER, assert_thermometer, simulate


@pytest.fixture(scope="module")
def made(program):
    """The thermometer's signal in the given format."""
    cache = {}

    def make(kind):
        if kind not in cache:
            cache[kind] = simulate(program, "--format", kind, *THERMOMETER)
        return cache[kind]

    return make


@pytest.fixture
def decode(program, tmp_path):
    """Writes the given files, and decodes with the arguments, or else those files."""
    def run(files, *arguments, stdin=b"", status=0, **options):
        for name, content in files.items():
            (tmp_path / name).write_bytes(content)
        result = subprocess.run([program, "decode", *(arguments or files)], input=stdin,
                                capture_output=True, cwd=tmp_path, timeout=60, **options)
        result.out, result.err = result.stdout.decode(), result.stderr.decode()
        assert result.returncode == status, result.err
        result.lines = [json.loads(line) for line in result.out.splitlines() if line[:1] == "{"]
        return result

    return run


def assert_one_thermometer(result):
    assert len(result.lines) == 1, result.out + result.err
    assert_thermometer(result.lines[0])


@pytest.mark.parametrize("kind", ["cu8", "cs8", "cs16", "cf32", "ook", "sub"])
def test_each_format_from_a_file_and_from_a_pipe(decode, made, kind):
    from_file = decode({f"a_433.92M_250k.{kind}": made(kind)})
    assert_one_thermometer(from_file)
    assert from_file.err == "" and "file" not in from_file.lines[0]
    flags = ["--input-format", kind] if kind in ("cs8", "cs16", "cf32") else []
    assert decode({}, *flags, "-", stdin=made(kind)).lines == from_file.lines


def test_the_rate_comes_from_the_name_unless_a_flag_gives_it(program, decode):
    samples = simulate(program, "--rate", "1024k", *THERMOMETER)
    assert_one_thermometer(decode({"a_433,92M_1024k.CU8": samples}))
    assert_one_thermometer(decode({"a_250k.cu8": samples}, "-s", "1.024 MS/s", "a_250k.cu8"))
    unnamed = decode({"a.cu8": samples})
    assert unnamed.lines == [] and "no sample rate is given" in unnamed.err


def test_damaged_floats_and_a_cut_sample_cost_nothing(decode, made):
    floats = np.frombuffer(made("cf32"), "<f4").copy()
    floats[[100, 5001, 9000]] = np.nan, np.inf, 1e30
    assert_one_thermometer(decode({"a_250k.cf32": floats.tobytes()[:-3]}))


def sigmf_meta(datatype, captures=({},), **more):
    more = {f"core:{key}": value for key, value in more.items()}
    return json.dumps({
        "global": {"core:datatype": datatype, "core:sample_rate": 250e3, **more},
        "captures": [{f"core:{key}": value for key, value in c.items()} for c in captures],
    }).encode()


@pytest.mark.parametrize("datatype, dtype, zero, scale", [
    ("ci16_le", "<i2", 0, 2**15), ("ci16_be", ">i2", 0, 2**15), ("cu16_le", "<u2", 1, 2**15),
    ("ci32_le", "<i4", 0, 2**31), ("cf64_be", ">f8", 0, 1)])
def test_sigmf_datatypes(decode, made, datatype, dtype, zero, scale):
    data = ((np.frombuffer(made("cf32"), "<f4") + zero) * scale).astype(dtype).tobytes()
    files = {"a.sigmf-meta": sigmf_meta(datatype), "a.sigmf-data": data}
    assert_one_thermometer(decode(files, "a.sigmf-data"))


def test_sigmf_captures_have_their_own_times_and_headers(decode, made):
    captures = [{"sample_start": i * len(made("cu8")) // 2, "header_bytes": 7,
                 "frequency": 433.92e6, "datetime": f"2026-03-01T1{i}:00:00Z"} for i in (0, 1)]
    meta = sigmf_meta("cu8", captures, dataset="b.bin")
    lines = decode({"a.sigmf-meta": meta, "b.bin": (b"header!" + made("cu8")) * 2},
                   "a.sigmf-meta").lines
    assert [line["time"][:16] for line in lines] == ["2026-03-01T10:00", "2026-03-01T11:00"]


def sigmf_archive(**members):
    archive = io.BytesIO()
    with tarfile.open(fileobj=archive, mode="w") as tar:
        for kind, content in members.items():
            member = tarfile.TarInfo(f"a/a.sigmf-{kind}")
            member.size = len(content)
            tar.addfile(member, io.BytesIO(content))
    return archive.getvalue()


def test_a_sigmf_archive_from_a_file_and_from_a_pipe(decode, made):
    archive = sigmf_archive(data=made("cu8"), meta=sigmf_meta("cu8"))
    assert_one_thermometer(decode({"a.sigmf": archive}))
    assert_one_thermometer(decode({}, "-", stdin=archive))


@pytest.mark.parametrize("kind", ["cu8", "cs16", "sigmf", "ook", "sub", "jsonl"])
def test_a_truncated_recording_gives_what_it_holds(program, decode, kind):
    signal_kind = {"sigmf": "cu8", "jsonl": "ook"}.get(kind, kind)
    whole = simulate(program, "--format", signal_kind, "--pause", "100ms", *THERMOMETER,
                     "Oregon-THGR810", "id=1", "temperature_C=-12.3")
    if kind == "sigmf":
        whole = sigmf_archive(meta=sigmf_meta("cu8"), data=whole)
    if kind == "jsonl":
        whole = decode({"a.ook": whole}).stdout
    result = decode({f"{share}_250k.{kind}": whole[:len(whole) * share // 100 | 1]
                     for share in (60, 73, 86, 97)})
    assert [line["temperature_C"] for line in result.lines if line["id"] == 224] == [15.2] * 4
    assert {line["temperature_C"] for line in result.lines} <= {15.2, -12.3}


def test_an_alert_as_sound_and_as_samples(program, decode):
    def headers(result):
        return [line["header"] for line in result.lines if "header" in line]

    wav = simulate(program, "--alert", HEADER)
    endless_wav = wav[:4] + b"\xff\xff\xff\x7f" + wav[8:40] + b"\xff\xff\xff\x7f" + wav[44:]
    assert headers(decode({"a.wav": wav})) == [HEADER]
    assert headers(decode({"cut.wav": wav[:5 * 48000 + 1]})) == [HEADER]
    assert headers(decode({"nameless": wav})) == [HEADER]
    assert headers(decode({}, "-", stdin=endless_wav)) == [HEADER]
    assert headers(decode({"a.raw": wav[44:]})) == [HEADER]
    samples = simulate(program, "--format", "cu8", "--alert", HEADER)
    assert headers(decode({"a_162.4875M_250k.cu8": samples})) == [HEADER]


SAVED_AS = {
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 BE, no BOM": lambda text: text.encode("utf-16-be"),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "tabs and empty lines": lambda text: text.replace(" ", "\t").replace("\n", " \n\n").encode(),
    "upper case": lambda text: text.upper().replace("OREGON", "Oregon").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("kind", ["ook", "sub", "jsonl"])
def test_text_as_people_save_it(decode, made, kind):
    clean = decode({"a.ook": made("ook")}).stdout if kind == "jsonl" else made(kind)
    files = {f"{name}.{kind}": save(clean.decode()) for name, save in SAVED_AS.items()}
    result = decode(files)
    assert [line.pop("file") for line in result.lines] == list(files) and result.err == ""
    assert result.lines == decode({f"clean.{kind}": clean}).lines * len(files)


def test_text_beyond_ascii_survives_utf_16(decode):
    line = json.dumps({"model": "Küche €🌡", "id": "007"}, ensure_ascii=False)
    [read] = decode({"a.jsonl": line.encode("utf-16")}).lines
    assert (read["model"], read["id"]) == ("Küche €🌡", "007")


def test_a_damaged_line_is_named_and_the_rest_is_read(decode, made):
    result = decode({"a.ook": b";pulse data\n500 oops\n" + made("ook") + b"50"})
    assert_one_thermometer(result)
    assert "a.ook: line 2: expected a mark and a gap" in result.err


def test_packages_of_different_times_are_different_transmissions(decode, made):
    stamped = b"".join(b";received 2026-03-01 12:0%d:00Z\n" % i + made("ook") for i in (0, 5))
    lines = decode({"a.ook": stamped}).lines
    assert [line["time"][11:16] for line in lines] == ["12:00", "12:05"]
    assert lines[1]["offset_s"] - lines[0]["offset_s"] == pytest.approx(300, abs=0.01)


@pytest.mark.parametrize("name, content, cause", [
    ("a.sub", b"Filetype: Flipper SubGhz Key File\nKey: 00\n", "record with Read RAW"),
    ("a.sub", b"Filetype: Flipper SubGhz RAW File\nProtocol: BinRAW\n", "BinRAW"),
    ("a.ook", b"\x80\x7f" * 2_000_000, "over 1 MB long"),
    ("a.jsonl", b'[\n{"model":\n"A"}\n]\n', "one JSON object"),
    ("a.jsonl", b"[" * 60_000, "one JSON object"),
    ("a.txt", b"Some notes.\n", "tell its format"),
    ("a.sigmf-meta", sigmf_meta("cu8"), "a.sigmf-data: No such file"),
    ("a.sigmf-meta", sigmf_meta("rf32_le"), "must be complex"),
    ("a.sigmf-meta", sigmf_meta("cu8", num_channels=2), "several channels"),
    ("a.sigmf", b"x" * 2000, "no tar archive"),
    ("a_10k.cu8", b"\x80" * 2000, "rate"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_what_cannot_be_read_is_refused_by_name(decode, name, content, cause):
    result = decode({name: content}, status=1,
                    preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_CPU, (20, 20)))
    assert f"radio2mqtt decode: {name}: " in result.err and cause in result.err


def test_one_bad_file_does_not_stop_the_others(decode, made):
    result = decode({"a.ook": made("ook"), "empty_250k.cu8": b""},
                    "gone.cu8", ".", "empty_250k.cu8", "a.ook", status=1)
    assert [line["file"] for line in result.lines] == ["a.ook"]
    assert result.err.count("radio2mqtt decode: ") == 2


@pytest.mark.parametrize("arguments, advice", [
    (["--format", "json"], "name a recording"), (["--format", "xml", "-"], "json, csv or table"),
    (["-f", "433.92", "-"], "433.92M"), (["--prefer", "Oregon-THGR81", "-"], "Oregon-THGR810"),
    (["--protocols", "gone.yaml", "-"], "gone.yaml"), (["--colour", "-"], "no option --colour")])
def test_wrong_usage(decode, arguments, advice):
    assert advice in decode({}, *arguments, status=2).err


def test_csv_has_every_column_and_keeps_text_as_text(decode):
    lines = [{"model": "A", "id": '=1+"x",\ny', "temperature_C": -3.5}, {"model": "B", "uvi": 2}]
    content = "\n".join(map(json.dumps, lines)).encode()
    out = decode({"a.jsonl": content}, "--format", "csv", "a.jsonl").out
    rows = list(csv.DictReader(io.StringIO(out)))
    assert [(row["id"], row["temperature_C"], row["uvi"]) for row in rows] == [
        ("'=1+\"x\",\ny", "-3.5", ""), ("", "", "2")]


def test_csv_of_an_endless_pipe_is_printed_at_ctrl_c(program):
    with subprocess.Popen([program, "decode", "--format", "csv", "-"], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdin.write(b'{"model":"A","uvi":2}\nbroken\n')
        process.stdin.flush()
        assert b"line 2" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        assert b"A,,,2" in process.stdout.read()


def test_a_terminal_gets_a_table_and_progress(program, made):
    screen, terminal = pty.openpty()
    with subprocess.Popen([program, "decode", "-"], stdin=subprocess.PIPE, stdout=terminal,
                          stderr=terminal) as process:
        os.close(terminal)
        process.stdin.write(made("ook"))
        process.stdin.flush()
        shown = b""
        while not (b"s read" in shown and b"temperature_C=15.2" in shown):
            shown += os.read(screen, 4096)
    os.close(screen)
    assert b"repeats SNR dB" in shown and b"{" not in shown
