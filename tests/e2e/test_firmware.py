"""The firmware's real binary in simavr, with its UART on the gateway's serial port."""

import binascii
import re
import subprocess
from pathlib import Path

import pytest
from hardware import (VALUES, Board, pin_noise, real_pin_captures, thermometer_of, wait_heard,
                      wait_input)

FIRMWARE = Path(__file__).resolve().parents[2] / "firmware"
REST = [-300_000]


@pytest.fixture(scope="module")
def uno(build, tmp_path_factory):
    """Gives what the board sends for the levels on its pin."""
    folder = tmp_path_factory.mktemp("firmware")
    subprocess.run(["make", "-s", "-C", FIRMWARE, f"OUT={folder}"], check=True)

    def run(levels):
        return subprocess.run([build / "standin_uno", folder / "radio2mqtt_receiver.elf"],
                              input=" ".join(map(str, REST + levels + REST)).encode(),
                              capture_output=True, check=True).stdout

    return run


@pytest.fixture
def board(tmp_path):
    made = Board(tmp_path / "by-id")
    yield made
    made.unplug()


@pytest.fixture
def gateway(start_gateway, board):
    return start_gateway({"inputs": [board.input | {"stall_timeout": "1h"}]}).wait_connected()


def items_of(sent):
    """Checks each line against docs/firmware.md."""
    items = []
    for number, line in enumerate(sent.lstrip().split(b"\r\n")[:-1]):
        body, sequence, listed, crc = re.fullmatch(
            rb"\$(R2M,1,([0-9A-F]{2})((?:,[-+~!]\d+){1,24}))\*([0-9A-F]{4})", line).groups()
        assert (int(sequence, 16), int(crc, 16)) == (number % 256, binascii.crc_hqx(body, 0))
        items += listed.decode().split(",")[1:]
    return items


def test_levels_are_timed_to_the_microsecond(uno):
    levels = [500, -1000, 85, -29999, 12345, -40, 480]
    items = items_of(uno(levels))
    start = next(index for index, item in enumerate(items) if item[0] == "+")
    assert [int(item) for item in items[start:start + len(levels)]] == pytest.approx(levels, abs=1)


def test_noise_is_thinned_and_keeps_its_time(uno):
    noise = [20 + abs(level) if level > 0 else -20 - abs(level) for level in pin_noise(3000, 30)]
    items = items_of(uno(noise))
    assert len(items) < len(noise) * 0.5 and not any(item[0] == "!" for item in items)
    total_us = sum(map(abs, REST + noise + REST))
    assert total_us - 60000 < sum(int(item[1:]) for item in items) <= total_us


def test_real_pin_captures_reach_the_broker(uno, board, gateway, subscriber, shared):
    captures = real_pin_captures(shared)
    board.send(uno([level for levels, _ in captures for level in levels]))
    for _, expected in captures:
        wait_heard(subscriber, expected)
    assert len(subscriber.on("radio2mqtt/heard/+")) == len(captures) == 3
    wait_input(gateway, malformed=0)


def test_an_overflow_and_lost_bytes_are_counted_and_outlived(uno, board, gateway, subscriber,
                                                             program):
    flood = [81, -81] * 2000  # too long to be thinned, and too many for the line
    sent = uno(flood + REST + pin_noise(1000, 50) + thermometer_of(program))
    overflowed = sum(int(item[1:]) for item in items_of(sent) if item[0] == "!")
    assert overflowed > 0
    second = sent.index(b"\r\n") + 2
    board.send(sent[:second + 12] + sent[second + 13:])
    wait_heard(subscriber, VALUES)
    wait_input(gateway, malformed=1, dropped=overflowed + 1)
