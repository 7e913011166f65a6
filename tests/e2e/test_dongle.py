"""RTL-SDR dongles, on a stand-in for librtlsdr and behind rtl_tcp, to a real broker."""

import json
import os
import subprocess

import pytest
from hardware import (THERMOMETER, VALUES, RtlTcpServer, UsbBus, simulate, wait_heard,
                      wait_input)
from harness import wait_for

FREQUENCY, RATE, MANUAL_GAIN, GAIN, PPM, BIAS_TEE = 1, 2, 3, 4, 5, 14
QUIET = b"\x7f\x80\x81\x7e\x80\x7f\x7e\x81" * 2048


@pytest.fixture(scope="module")
def thermometer(program):
    return simulate(program, *THERMOMETER)


@pytest.fixture
def bus(build, tmp_path):
    return UsbBus(build, tmp_path / "usb")


@pytest.fixture
def server():
    made = RtlTcpServer()
    yield made
    made.stop()


def test_no_configuration_takes_the_first_dongle(start_gateway, subscriber, bus, thermometer):
    dongle = bus.plug_in()
    gateway = start_gateway(None, env=bus.env).wait_connected()
    dongle.play(thermometer)
    wait_heard(subscriber, VALUES, "rtlsdr")
    assert (dongle.calls("frequency"), dongle.calls("rate")) == ([433920000], [250000])
    assert "listening to Realtek RTL2838UHIDIR, serial 00000001" in gateway.log


def test_several_dongles_each_get_their_settings(start_gateway, subscriber, bus, thermometer):
    first, second, third = (bus.plug_in(serial) for serial in ("00000002", "00000001", "shed"))
    gateway = start_gateway("""
        inputs:
          - {name: rest, type: rtlsdr, gain: tuner}
          - {name: named, type: rtlsdr, serial: 0002, frequency: 433.9 MHz, gain: 28.2, ppm: -12,
             bias_tee: true, sample_rate: 240k}
          - {name: counted, type: rtlsdr, index: 1, band: 868}
        """, env=bus.env).wait_connected()
    for index in range(3):
        wait_input(gateway, index=index, state="ok")
    third.play(thermometer)
    wait_heard(subscriber, VALUES, "rest")
    gateway.stop()
    assert [first.calls(key) for key in ("frequency", "rate", "gain", "ppm", "bias_tee")] == [
        [433900000], [240000], [280], [-12], [1, 0]]
    assert (second.calls("frequency"), second.calls("rate")) == ([868300000], [1024000])
    assert (third.calls("manual_gain"), third.calls("gain")) == ([0], [])


@pytest.mark.parametrize("band, frequency_hz, rate_hz, model", [
    (315, 315000000, 250000, "Generic-Remote"), (345, 344975000, 250000, "Honeywell-Security"),
    (868, 868300000, 1024000, "Fineoffset-WH51"), (915, 915000000, 1024000, "Fineoffset-WH51")])
def test_a_band_needs_no_other_key(start_gateway, subscriber, bus, program, band, frequency_hz,
                                   rate_hz, model):
    dongle = bus.plug_in()
    start_gateway({"inputs": [{"type": "rtlsdr", "band": band}]}, env=bus.env).wait_connected()
    dongle.play(simulate(program, "--rate", str(rate_hz), "--offset", "-35k", model), frequency_hz)
    wait_heard(subscriber, {"model": model})


def test_hopping_hears_each_frequency(start_gateway, subscriber, bus, program, thermometer):
    dongle = bus.plug_in()
    gateway = start_gateway({"inputs": [
        {"type": "rtlsdr", "frequency": ["433.92M", "344.94M"], "hop_interval": "1500ms"}]},
        env=bus.env).wait_connected()
    door = simulate(program, "--repeats", "3", "Honeywell-Security")

    def heard(model):
        return any(m.json["model"] == model for m in subscriber.on("radio2mqtt/heard/+"))

    def has_heard_both():
        dongle.play(thermometer)
        dongle.play(door, 344940000)
        return heard("Honeywell-Security") and heard(THERMOMETER[0])

    wait_for(has_heard_both, "a sensor on each frequency")
    wait_for(lambda: dongle.calls("frequency")[:3] == [433920000, 344940000, 433920000])
    wait_input(gateway, hops_hz=[433920000, 344940000])


def test_automatic_gain_suits_each_aerial(start_gateway, bus):
    quiet, usual, loud = (bus.plug_in(str(dbfs), noise_dbfs=dbfs) for dbfs in (-78, -66, -46))
    inputs = [{"type": "rtlsdr", "index": index} for index in range(3)]
    gateway = start_gateway({"inputs": inputs}, env=bus.env)
    for index in 0, 2:
        wait_input(gateway, lambda status: -36 < status.get("noise_dbfs", 0) < -18, index,
                   gain="auto")
    wait_for(lambda: quiet.calls("gain")[-1] > 430 and loud.calls("gain")[-1] < 280)
    assert usual.calls("gain") == [364]


def test_a_stalled_or_unplugged_dongle_is_reopened(start_gateway, subscriber, bus, thermometer):
    dongle = bus.plug_in()
    gateway = start_gateway({"inputs": [{"type": "rtlsdr", "ppm": 7}]}, env=bus.env)
    wait_input(gateway.wait_connected(), state="ok")
    dongle.stall()
    assert "for 3 s" in wait_input(gateway, cause="stalled", healthy=False)["error"]
    dongle.resume()
    wait_input(gateway, state="ok")
    dongle.unplug()
    gateway.wait_log("the dongle went away")
    wait_input(gateway, cause="absent")
    dongle.plug_in()
    dongle.play(thermometer)
    wait_heard(subscriber, VALUES)
    assert (dongle.calls("frequency"), dongle.calls("ppm")) == ([433920000], [7])


V4 = {"maker": "RTLSDRBlog", "product": "Blog V4"}


@pytest.mark.parametrize("files, kernel, keys, cause, cure", [
    (None, None, {}, "absent", "plug one in"),
    ({}, None, {"serial": "shed"}, "absent", 'plugged in: index 0 with serial "00000001"'),
    (None, {"has_node": False}, {}, "not_passed_in", "--device /dev/bus/usb"),
    ({"open_code": -6}, {}, {}, "busy", "stop the program that has it"),
    ({"open_code": -6}, {"driver": "dvb_usb_rtl28xxu"}, {}, "dvb_driver", "blacklist"),
    ({"open_code": -3}, {}, {"serial": "00000001"}, "permission", "plugdev"),
    (V4, None, {}, "v4_library", "librtlsdr 2.0 or later"),
    ({}, None, {"frequency": "2G"}, "settings", "cannot tune to 2000 MHz"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_each_trouble_has_its_cure(start_gateway, bus, files, kernel, keys, cause, cure):
    if files is not None:
        bus.plug_in(**files)
    if kernel is not None:
        bus.show_to_kernel(**kernel)
    gateway = start_gateway({"inputs": [{"type": "rtlsdr", **keys}]}, env=bus.env)
    assert cure in wait_input(gateway, cause=cause)["error"]
    assert gateway.stop().log.count(cure) == 1


def test_a_blog_v4_works_with_a_library_that_knows_it(start_gateway, build, tmp_path):
    bus = UsbBus(build, tmp_path / "usb", knows_v4=True)
    bus.plug_in(**V4)
    wait_input(start_gateway(None, env=bus.env), state="ok")


def test_rtl_tcp_gets_every_setting_at_each_connection(start_gateway, subscriber, server,
                                                       thermometer):
    keys = {"gain": 28, "ppm": -12, "bias_tee": True, "stall_timeout": "60s"}
    gateway = start_gateway({"inputs": [server.input | keys]}).wait_connected()
    assert "start 'rtl_tcp" in wait_input(gateway, cause="unreachable")["error"]
    server.start().accept(b"HTTP/1.1 400 Bad Request\r\n")
    gateway.wait_log("is not rtl_tcp")
    for connection in 1, 2:
        server.accept()
        assert server.commands(until=BIAS_TEE).items() >= {
            FREQUENCY: 433920000, RATE: 250000, MANUAL_GAIN: 1, GAIN: 280, PPM: -12,
            BIAS_TEE: 1}.items()
        for start in range(0, len(thermometer), 4097):  # reads end between an I and its Q
            server.client.sendall(thermometer[start:start + 4097])
        server.hang_up()
        wait_heard(subscriber, VALUES, count=connection)
    gateway.wait_log("closed the connection")


def test_the_real_rtl_tcp_is_tuned_and_heard(start_gateway, subscriber, bus, server, thermometer):
    dongle = bus.plug_in()
    keys = {"gain": 28, "ppm": -12, "bias_tee": True}
    gateway = start_gateway({"inputs": [server.input | keys]}).wait_connected()
    with subprocess.Popen(["rtl_tcp", "-a", "127.0.0.1", "-p", str(server.port)],
                          env=os.environ | bus.env) as process:
        try:
            wait_for(lambda: 1 in dongle.calls("bias_tee"), "the last of the settings")
            dongle.play(thermometer)
            wait_heard(subscriber, VALUES)
        finally:
            process.kill()
    assert [dongle.calls(key)[-1] for key in ("frequency", "rate", "gain", "ppm")] == [
        433920000, 250000, 280, -12]
    assert "R820T tuner" in gateway.log


def test_rtl_tcp_that_serves_another_program(start_gateway, server):
    gateway = start_gateway({"inputs": [server.start().input | {"stall_timeout": "200ms"}]})
    assert "one program at a time" in wait_input(gateway, cause="stalled")["error"]


def test_a_real_capture_over_rtl_tcp_reaches_home_assistant(start_gateway, subscriber, server,
                                                            shared):
    folder = shared / "corpus/iq"
    cases = map(json.loads, (folder / "manifest.jsonl").read_text().splitlines())
    case = next(case for case in cases if case["file"].startswith("digitech-xc0324-1_"))
    [expected] = case["expect"]
    start_gateway({"inputs": [server.start().input],
                   "sensors": {"porch": {"model": expected["model"], "id": expected["id"]}}})
    server.accept()
    server.commands(until=BIAS_TEE)
    server.client.sendall((folder / case["file"]).read_bytes() + QUIET * 100)
    state = subscriber.wait("radio2mqtt/sensor/porch/state").json
    assert state["temperature_C"] == expected["temperature_C"] and "humidity" not in state
    subscriber.wait("radio2mqtt/sensor/porch/availability", lambda m: m.text == "online")
    subscriber.wait("homeassistant/device/+/config", lambda m: "sensor/porch/state" in m.text)
    assert len(subscriber.on("radio2mqtt/sensor/porch/state")) == 1
