"""Boards on a serial port, through a pseudo-terminal to a real broker."""

import random
import termios

import pytest
from hardware import (VALUES, Board, firmware_line, levels_of, simulate, thermometer_of,
                      wait_heard, wait_input)
from harness import wait_for

WEATHER_OS = b"0,4,12.6,103.4,17.30,21.55,1013.25,48.00,0,0,3\r\n"
RFLINK = b"20;2D;UPM/Esic;ID=0001;TEMP=80dc;HUM=16;BAT=OK;\r\n"
NEXUS = {"model": "Nexus-TH", "id": 7, "channel": 1, "temperature_C": 21.5, "humidity": 48}
RUBBISH = bytes(random.Random(1).choices(b"\x00\x80\x98\xe0\xf8\xfex~", k=60))


@pytest.fixture
def board(tmp_path):
    made = Board(tmp_path / "by-id")
    yield made
    made.unplug()


@pytest.fixture
def listen(start_gateway, board):
    def start(sensors=None, **keys):
        gateway = start_gateway({"inputs": [board.input | keys], "sensors": sensors or {},
                                 "interval": "1s"}).wait_connected()
        gateway.wait_log("opened .*; waiting for its first line")
        return gateway

    return start


def test_weather_os_is_one_sensor_and_a_silent_source_is_not_fresh(listen, board, subscriber):
    gateway = listen({"garden": {"model": "ArduinoWeatherOS"}})
    board.send(b"\x00\xff" + WEATHER_OS[20:] + WEATHER_OS)  # a reset, and half a first line
    state = subscriber.wait("radio2mqtt/sensor/garden/state").json
    assert state.items() >= {"temperature_C": 17.3, "wind_max_m_s": 3.5, "wind_dir_deg": 90,
                             "pressure_hPa": 1013.25, "rain_mm": 103.4}.items()
    board.send(b"1" + WEATHER_OS[1:].replace(b"1013.25", b"1013.50"))
    assert "temperature_C" not in wait_heard(subscriber, {"pressure_hPa": 1013.5})
    state = subscriber.wait("radio2mqtt/sensor/garden/state",
                            lambda m: m.json["pressure_hPa"] != 1013.25).json
    assert state["temperature_C"] is None
    assert (state["wind_max_m_s"], state["rain_mm"], state["solar"]) == (3.5, 103.4, 0)
    assert "ArduinoWeatherOS at 115200 baud" in wait_input(gateway, malformed=1)["device"]


def test_rflink_readings_and_pulses(listen, board, subscriber, program):
    listen({"shed": {"model": "RFLink-UPM/Esic", "id": "0001"}})
    board.send(b"20;00;Nodo RadioFrequencyLink - RFLink Gateway V1.1 - R46;\r\n" + RFLINK)
    assert subscriber.wait("radio2mqtt/sensor/shed/state").json["temperature_C"] == -22
    board.wait_received(b"10;RFUDEBUG=ON;")
    steps = [abs(level) // 30 * 30 for level in thermometer_of(program)[:-1]] + [6990]
    board.send(b"20;2E;DEBUG;Pulses=%d;Pulses(uSec)=%s;\r\n" % (
        len(steps), b",".join(b"%d" % step for step in steps)))
    wait_heard(subscriber, VALUES)


def signalduino_message(kind, levels):
    widths = sorted(set(levels))
    patterns = "".join(f"P{index}={width};" for index, width in enumerate(widths))
    digits = "".join(str(widths.index(level)) for level in levels)
    return f"\x02{kind};{patterns}D={digits};CP={len(widths) - 1};R=25;\x03\n".encode()


def test_signalduino_messages(listen, board, subscriber, program):
    listen()
    board.send(b"\x02Mu;\xa0\x81\x85;D\x01\x10;C1;\x03\n")
    board.wait_received(b"CDR\n")
    board.send(signalduino_message("MU", thermometer_of(program)[:-1]))
    wait_heard(subscriber, VALUES)
    levels = levels_of(simulate(program, "--format", "ook", NEXUS["model"],
                                *(f"{key}={NEXUS[key]}" for key in list(NEXUS)[1:])))
    syncs = [index - 1 for index, level in enumerate(levels) if level < -3000]
    board.send(signalduino_message("MS", levels[syncs[1]:syncs[2]]) * 3)
    wait_heard(subscriber, NEXUS)


def test_rubbish_leads_to_the_right_baud_rate(listen, board, subscriber, program):
    gateway = listen()
    wait_for(lambda: board.speed == termios.B500000 or board.send(RUBBISH), "500000 baud")
    levels = thermometer_of(program) + [-30000] * 100
    board.send(b"".join(firmware_line(at // 24, levels[at:at + 24])
                        for at in range(0, len(levels), 24)))
    wait_heard(subscriber, VALUES)
    assert "rubbish at 115200 baud; trying other baud rates" in gateway.log


@pytest.mark.parametrize("keys, content, cure", [
    ({"baud": 9600}, RUBBISH, "the baud rate is probably wrong"),
    ({}, b"1234567," * 1000, "a line with no end"),
    ({}, b"Hello, world\r\n", 'such as "Hello, world"'),
    ({"dialect": "signalduino"}, RFLINK, "not of SIGNALduino"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_bad_bytes_are_explained_and_outlived(listen, board, keys, content, cure):
    gateway = listen(**keys)
    wait_for(lambda: cure in gateway.log or board.send(content), cure)
    wait_input(gateway, cause="bad_data")
    board.send(b"\nV 3.5.0 SIGNALduino cc1101\n")
    wait_input(gateway, state="ok", reopens=0)


def test_a_board_returns_under_the_same_name(listen, board, subscriber):
    gateway = listen()
    board.send(WEATHER_OS[:-3])
    board.unplug()
    gateway.wait_log("went away")
    assert "plug the board in" in wait_input(gateway, cause="absent")["error"]
    board.plug_in()
    board.send(RFLINK)
    wait_heard(subscriber, {"id": "0001"})
    assert len(subscriber.on("radio2mqtt/heard/+")) == 1


def test_a_port_has_one_reader(listen, board, start_gateway):
    listen()
    second = start_gateway({"role": "receiver", "inputs": [board.input]}, name="second")
    second.wait_log("is in use; close the Arduino IDE's serial monitor")
