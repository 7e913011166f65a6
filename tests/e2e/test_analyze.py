"""`radio2mqtt analyze`, on real captures and on pulses that our simulator had no part in."""

import csv
import io
import json
import random
import re
from xml.etree import ElementTree

import pytest


def bits(value, width):
    return format(value % (1 << width), f"0{width}b")


def byte_sum(frame):
    return bits(sum(int(frame[i:i + 8], 2) for i in range(0, len(frame), 8)), 8)


def crc16(frame, poly=0x3d65, value=0x1d0f):
    for bit in frame:
        value = (value << 1 ^ (poly if value >> 15 != int(bit) else 0)) & 0xffff
    return bits(value, 16)


def plain_frame(unit, tenths, humidity):
    frame = "10100111" + bits(unit, 8) + bits(tenths, 16) + bits(humidity, 8)
    return frame + byte_sum(frame)


def write_pwm(path, frame):
    copy = "1500 1500\n" + "".join("300 700\n" if bit == "1" else "700 300\n" for bit in frame)
    pulses = (copy[:-4] + "9000\n") * 3
    path.write_text(f";pulse data\n;version 1\n;timescale 1us\n;ook 1 pulses\n{pulses};end\n")


@pytest.fixture
def capture(tmp_path):
    """Writes captures and values.csv, and returns the arguments that name them."""
    def write(frame_of=plain_frame, units=(0x5a, 0xc3), tenths=(-200, 400), count=30):
        chance, rows = random.Random(1), ["file,temperature_C,humidity"]
        for i in range(count):
            values = chance.randrange(*tenths), chance.randrange(15, 99)
            write_pwm(tmp_path / f"c{i:02}.ook", frame_of(units[i % len(units)], *values))
            rows.append(f"c{i:02}.ook,{values[0] / 10},{values[1]}")
        (tmp_path / "values.csv").write_text("\n".join(rows) + "\n")
        return [f"c{i:02}.ook" for i in range(count)] + ["--values", "values.csv"]

    return write


@pytest.fixture
def read_unseen(call, tmp_path):
    def read(frame):
        write_pwm(tmp_path / "unseen.ook", frame)
        reading = json.loads(call("decode", "--protocols", "found.yaml", "unseen.ook"))
        return reading["id"], reading["temperature_C"], reading["humidity"]

    return read


def test_the_real_xc0324_captures_give_the_coding_the_repeats_and_the_sync(call, shared):
    report = call("analyze", *sorted(shared.glob("corpus/iq/digitech-xc0324-*")))
    found = re.search(r"PPM: marks of (\d+) us; a gap of (\d+) us is 0, and of (\d+) us 1", report)
    assert list(map(int, found.groups())) == pytest.approx([450, 520, 1000], rel=0.08)
    assert "48 bits, 3 repeats" in report and "0x5F" in report


def test_simulated_xc0324_captures_give_a_protocol_for_the_real_ones(call, shared, tmp_path):
    chance, rows = random.Random(2), ["file,temperature_C"]
    for i in range(40):
        name, celsius = f"g{i:03}_433.92M_250k.cu8", chance.randrange(-150, 450) / 10
        call("simulate", "-o", name, "--seed", i + 1, "Digitech-XC0324", "id=7A",
             f"temperature_C={celsius}")
        rows.append(f"{name},{celsius}")
    (tmp_path / "values.csv").write_text("\n".join(rows))
    report = call("analyze", *tmp_path.glob("*.cu8"), "--values", "values.csv", "--write", "x.yaml")
    assert "XOR of the bytes over bits 0 to 39, in bits 40 to 47 (certain" in report
    assert "bits 16 to 27, LSB first, unsigned, scale 0.1, offset -40 (certain" in report
    cases = map(json.loads, (shared / "corpus/iq/manifest.jsonl").read_text().splitlines())
    real = {str(shared / "corpus/iq" / case["file"]): case["expect"][0]
            for case in cases if case["file"].startswith("digitech")}
    read = map(json.loads, call("decode", "--protocols", "x.yaml", *real).splitlines())
    assert real and [(r["file"], r["model"], r["id"], r["temperature_C"]) for r in read] == [
        (file, "My-Sensor", int(r["id"], 16), r["temperature_C"]) for file, r in real.items()]


def test_a_misread_value_and_a_damaged_capture_are_named(call, capture, read_unseen, tmp_path):
    arguments = capture()
    values = tmp_path / "values.csv"
    values.write_text(re.sub(r"c03.ook,[^,]+", "c03.ook,55.5", values.read_text()))
    write_pwm(tmp_path / "c07.ook", plain_frame(0x5a, 100, 50)[:-8] + "00000000")
    (tmp_path / "c09.ook").write_bytes(b"\x00\xff" * 50)
    report = call("analyze", *arguments, "--write", "found.yaml")
    assert "55.5 on line 5 does not fit c03.ook" in report and "c07.ook fails the check" in report
    assert "bits 16 to 31, MSB first, two's complement, scale 0.1 (certain" in report
    assert read_unseen(plain_frame(0x11, -333, 7)) == (0x11, -33.3, 7)


def test_it_says_which_capture_would_decide(call, capture):
    report = call("analyze", *capture(units=[0x5a], tenths=(50, 300)))
    assert "below 0 °C" in report and "from a second sensor" in report
    assert re.search(r"id .*a guess", report)
    report = call("analyze", *capture(units=[0x5a] * 29 + [0xc3]))
    assert "cannot decide" not in report
    assert re.search(r"id +bits 8 to 15.*likely: 2 sensors", report)
    assert "The check: add about" in call("analyze", *capture(count=2))


def test_a_crowd_of_strangers_with_no_values_does_no_harm(call, capture, tmp_path):
    arguments = capture(count=12)
    strange = call("simulate", "--format", "ook", "--repeats", 3, "Nexus-TH")
    for i in range(20):
        (tmp_path / f"s{i}.ook").write_text(strange)
    assert call("analyze", *tmp_path.glob("s*.ook"), *arguments) == call("analyze", *arguments)


def test_the_channel_is_not_read_from_the_id(call, capture, tmp_path):
    def frame_of(unit, tenths, humidity):
        frame = bits(unit, 8) + bits(tenths, 14) + bits(2 * (unit == 16), 2) + bits(humidity, 8)
        return frame + byte_sum(frame)

    arguments, values = capture(frame_of, units=(16, 100)), tmp_path / "values.csv"
    ends = [",id,channel"] + [",16,3", ",100,1"] * 15
    values.write_text("\n".join(map(str.__add__, values.read_text().splitlines(), ends)))
    report = call("analyze", *arguments)
    assert re.search(r"id +bits 0 to 7", report) and re.search(r"channel +bits 22 to 23", report)


@pytest.mark.parametrize("at", [0, 40])
def test_a_sum_to_zero_is_placed_where_no_value_stands(call, capture, read_unseen, at):
    def frame_of(*values):
        frame = plain_frame(*values)
        return frame[:at] + bits(-int(frame[40:], 2), 8) + frame[at:40]

    assert f"in bits {at} to {at + 7}" in call("analyze", *capture(frame_of), "--write",
                                               "found.yaml")
    assert read_unseen(frame_of(0xc3, -55, 40)) == (0xc3, -5.5, 40)


def test_a_counter_is_not_taken_for_the_id(call, capture):
    def frame_of(unit, tenths, humidity):
        frame = bits(unit, 8) + bits(tenths * 7 + humidity, 4) + bits(tenths + 400, 12)
        return frame + bits(humidity, 8) + byte_sum(frame + bits(humidity, 8))

    assert re.search(r"id +bits 0 to 7", call("analyze", *capture(frame_of, units=[0x5a])))


@pytest.mark.parametrize("check_of, told", [
    (crc16, "CRC-16, polynomial 0x3D65, start 0x1D0F,"),
    (lambda frame: bits(~int(frame[16:], 2), 24), "an inverted copy of bits 16 to 39"),
])
def test_rarer_checks_are_found(call, capture, read_unseen, check_of, told):
    def frame_of(*values):
        return plain_frame(*values)[:-8] + check_of(plain_frame(*values)[:-8])

    assert told in call("analyze", *capture(frame_of), "--write", "found.yaml")
    assert read_unseen(frame_of(0xc3, -55, 40)) == (0xc3, -5.5, 40)


@pytest.mark.parametrize("save", [
    lambda text: text.encode("utf-8-sig"),
    lambda text: text.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    lambda text: re.sub(r"(\d)\.(\d)", r"\1,\2", text.replace(",", ";")).encode(),
    lambda text: re.sub(r"(-?\d+)\.(\d)", r'"\1,\2"', text).encode(),
    lambda text: re.sub(r"\d+\.\d", lambda number: f"{float(number[0]):.3E}", text).encode(),
    lambda text: ("Garden sensor,,\n\n" + text.replace("\n", "\n,,\n")).encode(),
    lambda text: text.replace("file,temperature_C", "File,Temperature (°C)").encode("cp1252"),
])
def test_values_are_taken_as_spreadsheets_save_them(call, capture, tmp_path, save):
    arguments, values = capture(count=12), tmp_path / "values.csv"
    plain = call("analyze", *arguments)
    values.write_bytes(save(values.read_text()))
    assert "12 of 12 values" in plain and call("analyze", *arguments) == plain


@pytest.mark.parametrize("text, told", [
    ("name,temperature_C\nc00.ook,1\n", "`file` column"),
    ("file,temperature_C\nc00.ook,21,5\n", "values.csv:2: .*decimal commas"),
    ("file,temperature_C\nother.ook,21\n", "names none of the captures"),
])
def test_a_values_file_that_cannot_be_used_says_why(call, capture, tmp_path, text, told):
    arguments = capture(count=2)
    (tmp_path / "values.csv").write_text(text)
    assert re.search(told, call("analyze", *arguments, status=2))


def test_the_bits_are_given_at_three_depths(call, capture):
    arguments = capture(count=12)
    package, message, values = (
        list(csv.DictReader(io.StringIO(call("analyze", *arguments, "--csv", depth))))
        for depth in ("package", "message", "values"))
    assert len(package) == len(message) == 36 and len(values) == 12
    assert (message[3]["file"], message[3]["byte 1"]) == ("c01.ook", "C3 1100 0011")
    assert int(package[0]["byte 4"][:2], 16) == int(package[0]["known humidity"])
    assert all(float(row["temperature_C"]) == float(row["known temperature_C"]) for row in values)


def test_the_drawing_has_the_bits_and_keeps_a_name_as_text(call, tmp_path):
    frame = plain_frame(0x5a, 215, 48)
    write_pwm(tmp_path / "<b>&.ook", frame)
    call("analyze", "<b>&.ook", "--svg", "burst.svg")
    texts = [text.text for text in ElementTree.parse(tmp_path / "burst.svg").findall("{*}text")]
    assert texts[0] == "<b>&.ook" and "".join(t for t in texts if t in "01") == frame * 3


def test_noise_gives_advice_and_no_protocol(call, tmp_path):
    chance = random.Random(3)
    (tmp_path / "n.ook").write_text(";pulse data\n;ook 200 pulses\n" + "".join(
        f"{chance.randrange(50, 3000)} {chance.randrange(50, 3000)}\n" for _ in range(200)))
    assert "nearer the sensor" in call("analyze", "n.ook")
    assert "no frame" in call("analyze", "n.ook", "--write", "found.yaml", status=1)
    assert not (tmp_path / "found.yaml").exists()
