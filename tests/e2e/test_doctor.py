"""`radio2mqtt doctor` names the stage that fails, and the cure."""

import contextlib
import json
import os
import random
import signal
import socket
import subprocess
import threading
import time

import pytest
from hardware import THERMOMETER, UsbBus, simulate
from harness import TIMEOUT_S, Authority, free_port
from visitor import Client

DONGLE = [{"name": "attic", "type": "rtlsdr"}]
NO_ACCESS, BUSY = -3, -6


@pytest.fixture
def doctor(program, tmp_path, broker):
    """Runs it, by default on one reading and a broker that works."""
    (tmp_path / "one.jsonl").write_text('{"model": "Nexus-TH", "id": 7, "temperature_C": 20}\n')

    def run(*arguments, env={}, **config):
        config = {"state_dir": "state", "web": {"listen": "off"}, "mqtt": {"url": broker.url},
                  "inputs": [{"type": "file", "path": "one.jsonl"}]} | config
        (tmp_path / "doctor.yaml").write_text(json.dumps(config, default=str))
        return subprocess.run([program, "doctor", "-c", tmp_path / "doctor.yaml", *arguments],
                              env=os.environ | env, capture_output=True, text=True,
                              timeout=2 * TIMEOUT_S)

    return run


@pytest.fixture
def first_failure(doctor):
    """(stage, finding, cure)"""
    def run(*arguments, **options):
        result = doctor("--format", "json", *arguments, **options)
        assert (result.returncode, result.stderr) == (1, ""), result.stdout
        step = next(step for step in map(json.loads, result.stdout.splitlines())
                    if step["outcome"] == "failed")
        return step["stage"], step["finding"], step["cure"]

    return run


@pytest.fixture
def bus(build, tmp_path):
    return UsbBus(build, tmp_path / "usb")


def test_a_sound_system_passes_and_nothing_is_touched(doctor, bus, program, subscriber, tmp_path):
    bus.plug_in().play(simulate(program, *THERMOMETER))
    subscriber.publish("homeassistant/status", "online", retain=True)
    subscriber.clear()
    result = doctor(inputs=DONGLE, env=bus.env)
    assert result.returncode == 0, result.stdout
    assert [line.split()[1] for line in result.stdout.splitlines() if line.startswith("ok")] == [
        "configuration", "storage", "device", "samples", "noise", "bursts", "decodes", "broker",
        "Home"]
    assert result.stdout.endswith("Every stage works.\n")
    subscriber.sync()
    assert subscriber.messages == [] and not (tmp_path / "state").exists()


def test_a_wrong_configuration_is_the_first_stage(doctor):
    result = doctor(intervall="60s")
    assert result.returncode == 2
    assert "interval" in result.stdout.replace("intervall", "")
    assert "The first stage that fails: configuration." in result.stdout


def test_a_state_dir_that_cannot_be_made(first_failure):
    assert first_failure(state_dir="one.jsonl/state")[:2] == ("storage", "state_dir")


@pytest.mark.parametrize("finding, kernel, dongle, cure", [
    ("absent", None, None, "lsusb"),
    ("not_passed_in", {"has_node": False}, None, "--device /dev/bus/usb"),
    ("permission", {}, {"open_code": NO_ACCESS}, "plugdev"),
    ("dvb_driver", {"driver": "dvb_usb_rtl28xxu"}, {"open_code": BUSY}, "blacklist"),
    ("busy", {}, {"open_code": BUSY}, "rtl_433"),
    ("v4_library", {}, {"maker": "RTLSDRBlog", "product": "Blog V4"}, "librtlsdr"),
    ("system", {}, {"open_code": -99}, "powered hub"),
])
def test_a_dongle_that_does_not_open(first_failure, bus, finding, kernel, dongle, cure):
    if kernel is not None:
        bus.show_to_kernel(**kernel)
    if dongle:
        bus.plug_in(**dongle)
    found = first_failure(inputs=DONGLE, env=bus.env)
    assert found[:2] == ("device", finding) and cure in found[2]


def test_a_server_that_is_not_there(first_failure):
    inputs = [{"type": "rtl_tcp", "host": "127.0.0.1", "port": free_port()}]
    assert first_failure(inputs=inputs)[:2] == ("device", "unreachable")


def test_a_frequency_that_the_dongle_refuses(first_failure, bus):
    bus.plug_in()
    inputs = [DONGLE[0] | {"frequency": "1900M"}]
    assert first_failure(inputs=inputs, env=bus.env)[:2] == ("device", "settings")


def test_a_recording_that_is_none(first_failure, tmp_path):
    (tmp_path / "junk.wav").write_text("This is not sound.")
    assert first_failure(inputs=[{"type": "file", "path": "junk.wav"}])[1] == "bad_data"


def test_a_dongle_that_gives_no_samples(first_failure, bus):
    bus.plug_in().stall()
    inputs = [DONGLE[0] | {"stall_timeout": "200ms"}]
    assert first_failure(inputs=inputs, env=bus.env)[:2] == ("samples", "stalled")


def test_a_silent_source_is_waited_for_and_then_given_up(first_failure):
    inputs = [{"type": "mqtt", "topic": "nobody/sends/here"}]
    started_s = time.monotonic()
    assert first_failure("--listen", "2s", inputs=inputs)[1] in ("no_readings", "not_open")
    assert time.monotonic() - started_s >= 2


def noise(deviation):
    source = random.Random(1)
    return bytes(min(255, max(0, round(source.gauss(127.5, deviation)))) for _ in range(200000))


@pytest.mark.parametrize("deviation, stage, finding", [
    (0.3, "noise", "no_antenna"), (5, "bursts", "no_bursts"), (40, "noise", "too_noisy"),
    (120, "noise", "clipping"),
])
def test_the_level_of_the_noise(first_failure, tmp_path, deviation, stage, finding):
    path = tmp_path / "noise_433.92M_250k.cu8"
    path.write_bytes(noise(deviation))
    assert first_failure(inputs=[{"type": "file", "path": path}])[:2] == (stage, finding)


def test_bursts_that_no_protocol_knows(first_failure, tmp_path):
    samples = bytearray(noise(5))
    for start in range(80000, 140000, 2300):
        samples[start:start + 1700] = bytes([187, 127, 127, 187, 67, 127, 127, 67] * 213)[:1700]
    path = tmp_path / "strange_433.92M_250k.cu8"
    path.write_bytes(samples)
    stage, finding, cure = first_failure(inputs=[{"type": "file", "path": path}])
    assert (stage, finding) == ("decodes", "unknown_bursts") and "radio2mqtt analyze" in cure


def test_a_weather_input_is_asked_for_a_station(doctor, first_failure, program, tmp_path):
    header = "ZCZC-WXR-RWT-039173+0030-1591829-KCLE/NWS-"
    simulate(program, "--alert", header, "-o", tmp_path / "alert.wav")
    assert doctor(inputs=[{"type": "file", "path": "alert.wav"}]).returncode == 0
    simulate(program, "--alert", header, "-o", tmp_path / "alert_162.4875M_250k.cu8")
    assert doctor(inputs=[{"type": "file", "path": "alert_162.4875M_250k.cu8"}]).returncode == 0
    (tmp_path / "silence.pcm").write_bytes(bytes(2 * 22050 * 12))
    silence = [{"type": "file", "path": "silence.pcm", "format": "pcm", "sample_rate": 22050}]
    assert first_failure(inputs=silence)[:2] == ("station", "no_station")


def test_a_wrong_password_is_named_and_not_shown(doctor, first_failure, make_broker):
    guarded = make_broker(users={"radio": "right"}).start()
    login = {"url": guarded.url, "username": "radio", "password": "hunter2"}
    assert first_failure(mqtt=login)[:2] == ("broker", "broker_login")
    output = doctor(mqtt=login).stdout
    assert "password" in output and "hunter2" not in output
    assert output.endswith("The first stage that fails: broker.\n")
    assert doctor(mqtt=login | {"password": "right"}).returncode == 0


def test_a_broker_that_is_absent_or_not_trusted(first_failure, make_broker, tmp_path):
    assert first_failure(mqtt={"url": make_broker().url})[:2] == ("broker", "broker_unreachable")
    private = make_broker(tls=Authority(tmp_path / "authority").issue("localhost")).start()
    assert first_failure(mqtt={"url": private.url})[:2] == ("broker", "broker_tls")


def test_a_broker_whose_name_is_unknown(first_failure):
    no_name = "x" * 70  # too long for DNS, so no server is asked
    assert first_failure(mqtt={"url": f"mqtt://{no_name}"})[:2] == ("broker", "broker_name")


@pytest.mark.parametrize("answer, finding", [(b"\x20\x02\x00\x02", "broker_refused"),
                                             (b"", "broker_silent")])
def test_a_server_that_refuses_the_client_id_or_hangs_up(first_failure, answer, finding):
    def serve():
        with contextlib.suppress(OSError):
            while True:
                with server.accept()[0] as client:
                    client.recv(1000)
                    client.sendall(answer)

    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        url = f"mqtt://127.0.0.1:{server.getsockname()[1]}"
        assert first_failure(mqtt={"url": url})[:2] == ("broker", finding)


def test_home_assistant_unheard_is_a_warning_and_gone_a_failure(doctor, first_failure, subscriber):
    result = doctor("--format", "json")
    assert result.returncode == 0
    assert json.loads(result.stdout.splitlines()[-1])["finding"] == "home_assistant_unseen"
    subscriber.publish("homeassistant/status", "offline", retain=True)
    assert first_failure()[:2] == ("Home Assistant", "home_assistant_offline")


def test_a_running_gateway_is_asked_and_keeps_its_dongle(doctor, start_gateway, subscriber, bus,
                                                         program):
    dongle = bus.plug_in()
    dongle.play(simulate(program, *THERMOMETER))
    web = {"listen": f"127.0.0.1:{free_port()}"}
    gateway = start_gateway({"inputs": DONGLE, "web": web}, env=bus.env).wait_connected()
    subscriber.wait("radio2mqtt/bridge/status")
    subscriber.publish("homeassistant/status", "online")
    Client(gateway.url).wait("/api/status", lambda status: status["homeassistant"]["status"])
    result = doctor(inputs=DONGLE, web=web, state_dir=gateway.state_dir, env=bus.env)
    assert "It is running" in result.stdout and result.stdout.endswith("Every stage works.\n")
    assert dongle.calls("open") == [0]


@pytest.mark.parametrize("finding", ["no_readings", "gateway_stopped"])
def test_the_wait_ends_with_ctrl_c_or_with_the_gateway(start_gateway, program, finding):
    gateway = start_gateway({"inputs": [{"type": "stdin", "format": "jsonl"}],
                             "web": {"listen": f"127.0.0.1:{free_port()}"}})
    Client(gateway.url).wait("/healthz", lambda health: health["healthy"])
    command = [program, "doctor", "-c", gateway.config_path, "--format", "json", "--listen", "2min"]
    with subprocess.Popen(command, env=gateway.env, stdout=subprocess.PIPE, text=True) as waiting:
        assert "It is running" in waiting.stdout.readline() + waiting.stdout.readline()
        if finding == "gateway_stopped":
            gateway.stop()
        else:
            waiting.send_signal(signal.SIGINT)
        assert waiting.wait(TIMEOUT_S) == 1
        assert finding in [json.loads(line)["finding"] for line in waiting.stdout]
