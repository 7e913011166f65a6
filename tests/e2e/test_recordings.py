"""Recordings as the gateway's inputs, the simulator, and the bursts that the gateway saves."""

import json
import subprocess

import pytest
from hardware import THERMOMETER, VALUES, assert_thermometer, simulate, wait_heard, wait_input

PORCH = {"porch": {"model": THERMOMETER[0], "id": 224}}
UNKNOWN = """
protocols:
  - model: Unknown
    bits: 48
    timing: {coding: pwm, short_us: 730, long_us: 1810, short_rest_us: 1210, long_rest_us: 1210}
    checks: [{kind: crc, bits: 40, poly: 0x1d}]
    fields: [{key: id, first: 0, width: 16}, {key: code, first: 16, width: 24}]
"""


def test_every_format_is_replayed_in_the_order_of_time(start_gateway, subscriber, program,
                                                       tmp_path):
    kinds = ["cu8", "cs8", "cs16", "cf32", "ook", "sub"]
    inputs = []
    for hour, kind in enumerate(kinds):
        path = tmp_path / f"a_433.92M_250k.{kind}"
        path.write_bytes(simulate(program, "--format", kind, *THERMOMETER))
        inputs.append({"name": kind, "type": "file", "path": path,
                       "start": f"2026-03-01T1{hour}:00:00Z"})
    start_gateway({"inputs": inputs[::-1], "sensors": PORCH}).wait()
    subscriber.sync()
    heard = subscriber.on("radio2mqtt/heard/+")
    assert [(m.topic.split("/")[-1], m.json["time"][:16]) for m in heard] == [
        (kind, f"2026-03-01T1{hour}:00") for hour, kind in enumerate(kinds)]
    last = subscriber.on("radio2mqtt/sensor/porch/state")[-1].json
    assert last["temperature_C"] == 15.2 and last["last_seen"].startswith("2026-03-01T15:00")


def test_a_replay_drops_nothing(start_gateway, subscriber, tmp_path):
    lines = [{"time": 1772366400 + 60 * minute, "model": THERMOMETER[0], **VALUES}
             for minute in range(1500)]
    (tmp_path / "day.jsonl").write_text("".join(json.dumps(line) + "\n" for line in lines))
    start_gateway({"inputs": [{"type": "file", "path": tmp_path / "day.jsonl"}]}).wait()
    subscriber.sync()
    assert len(subscriber.on("radio2mqtt/heard/file")) == len(lines)


def test_a_missing_recording_fails_the_replay_by_name(start_gateway):
    gateway = start_gateway({"inputs": [{"type": "file", "path": "gone.cu8"}]}).wait(expect=1)
    assert "gone.cu8: No such file" in gateway.log


def test_the_simulator_is_heard_through_the_radio_path(start_gateway, subscriber):
    gateway = start_gateway({"inputs": [{"type": "simulator"}]})
    assert wait_heard(subscriber, {"model": "Oregon-WGR800"})["snr_db"] > 0
    wait_input(gateway, lambda status: status["samples"] > 0, state="ok")


def decoded(program, *arguments):
    output = subprocess.run([program, "decode", *arguments], check=True, stdout=subprocess.PIPE)
    return [json.loads(line) for line in output.stdout.splitlines()]


@pytest.mark.parametrize("kind", ["cu8", "ook"])
def test_only_unknown_bursts_are_saved_and_they_can_be_read(start_gateway, program, tmp_path, kind):
    (tmp_path / "unknown.yaml").write_text(UNKNOWN)
    protocols = "--protocols", tmp_path / "unknown.yaml"
    (tmp_path / "a_433.92M_250k.cu8").write_bytes(simulate(
        program, *protocols, "--pause", "1s", *THERMOMETER, "Unknown", "id=4660", "code=11259375"))
    gateway = start_gateway({"capture": {"format": kind}, "inputs": [
        {"name": "attic", "type": "file", "path": tmp_path / "a_433.92M_250k.cu8"}]}).wait()
    [saved] = (gateway.state_dir / "captures/attic").iterdir()
    assert saved.name == f"g001_433.92M_250k.{kind}"
    [line] = decoded(program, *protocols, saved)
    assert (line["model"], line["id"], line["code"]) == ("Unknown", 4660, 11259375)
    assert kind == "ook" or line["offset_s"] > 0.2


def test_the_folder_is_bounded_and_other_files_stay(start_gateway, program, tmp_path):
    readings = [word for number in range(1, 6) for word in (*THERMOMETER, f"id={number}")
                if word != "id=224"]
    (tmp_path / "a.ook").write_bytes(simulate(program, "--format", "ook", *readings))
    folder = tmp_path / "saved/file"
    folder.mkdir(parents=True)
    (folder / "notes.txt").write_text("mine")
    start_gateway({"capture": {"mode": "all", "folder": folder.parent, "max_files": 2},
                   "inputs": [{"type": "file", "path": tmp_path / "a.ook"}]}).wait()
    *saved, notes = sorted(folder.iterdir())
    assert [path.name[:4] for path in saved] == ["g004", "g005"] and notes.read_text() == "mine"
    assert [line["id"] for line in decoded(program, *saved)] == [4, 5]


def test_a_folder_that_cannot_be_written_costs_no_reading(start_gateway, subscriber, program,
                                                          tmp_path):
    (tmp_path / "a.ook").write_bytes(simulate(program, "--format", "ook", *THERMOMETER))
    gateway = start_gateway({"capture": {"mode": "all", "folder": tmp_path / "a.ook"},
                             "inputs": [{"type": "file", "path": tmp_path / "a.ook"}]}).wait()
    assert_thermometer(wait_heard(subscriber, {}))
    assert "cannot save a burst" in gateway.log
