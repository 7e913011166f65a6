"""Alerts from each kind of input to Mosquitto and Home Assistant."""

import json
import wave
from urllib.request import urlopen

import jinja2
import numpy as np
import pytest
from hardware import RtlTcpServer
from harness import Clock
from peers import ACTIVE, EVENT, LINES, MailServer, WebServer, header, hear, sound_of, wait_status

TORNADO = "ZCZC-WXR-TOR-039173+0030-1591829-KCLE/NWS-"
RELAYED = "ZCZC-WXR-TOR-039173+0030-1591829-KDTX/NWS-"
WATCH = "ZCZC-WXR-TOA-039173-039051+0200-1591829-KIWX/NWS-"
ISSUED = "2026-06-08T18:29:00Z"


def band(program, seconds, *stations):
    """cu8 of the weather band, from (header, channel in MHz, level), on a dongle 25 ppm off.

    The modulator is not the product's own. To save time, five seconds of each tone are left out.
    """
    times = np.arange(seconds * 250000) / 250000
    total = np.random.default_rng(1).normal(0, 0.02, (len(times), 2))
    for text, channel_mhz, level in stations:
        sound = np.frombuffer(sound_of(program, text), "<i2")
        sound = np.delete(sound / sound.max(), slice(9 * 24000, 14 * 24000))
        swing = np.interp(times, np.arange(len(sound)) / 24000, sound, right=0)
        turns = np.cumsum((channel_mhz - 162.4875) * 1e6 + 4000 + 4500 * swing) / 250000
        phase = (2 * np.pi * (turns % 1)).astype("f4")
        total += level * np.stack([np.cos(phase), np.sin(phase)], axis=1)
    return np.clip(128 + 127 * total, 0, 255).astype("u1").tobytes()


def events(subscriber):
    subscriber.sync()
    return [message.json for message in subscriber.on(EVENT)]


def test_stations_in_one_band_reach_the_broker_mail_and_the_web_once_each(
        program, start_gateway, broker, subscriber, tmp_path):
    path = tmp_path / "band_162.4875M_250k.cu8"
    path.write_bytes(band(program, 17, (TORNADO, 162.4, 0.1), (WATCH, 162.425, 0.5),
                          (RELAYED, 162.55, 0.2)))
    with MailServer() as mail, WebServer() as web:
        gateway = start_gateway({
            "inputs": [{"type": "file", "name": "noaa", "path": path, "start": ISSUED}],
            "alerts": {"locations": ["039173"],
                       "forwarders": [mail.forwarder, {"type": "http", "url": web.url}]}}).wait()
    assert sorted(event["event"] for event in events(subscriber)) == ["TOA", "TOR"]
    assert sorted(json.loads(request.body)["event"] for request in web.requests) == ["TOA", "TOR"]
    assert sorted(m["Subject"] for m in mail.mails) == [
        "Tornado Warning for Wood County, OH",
        "Tornado Watch for Wood County, OH and Fulton County, OH"]

    heard = [message.json for message in subscriber.on("radio2mqtt/heard/noaa")]
    assert {line["header"]: line["frequency_hz"] for line in heard if "header" in line} == {
        TORNADO: 162400000, WATCH: 162425000, RELAYED: 162550000}
    assert sorted(line["signal"] for line in heard if "signal" in line) == (
        3 * ["end_of_message"] + 3 * ["tone_1050"])

    retained = broker.retained()
    assert EVENT not in retained
    warning, watch = retained[ACTIVE].json["alerts"]
    assert (warning["expires"], warning["clock_trusted"]) == ("2026-06-08T18:59:00Z", True)
    assert watch["header"] == WATCH
    with wave.open(str(gateway.state_dir / "recordings" / warning["recording"])) as voice:
        assert voice.getframerate() == 8000 and 2 <= voice.getnframes() / 8000 < 8
        assert np.frombuffer(voice.readframes(10 ** 6), "<i2").std() > 1000


def test_a_real_recording_is_delivered_whatever_the_clock_says_and_once(
        start_gateway, broker, subscriber, shared):
    with MailServer() as mail, WebServer() as web:
        gateway = start_gateway({
            "inputs": [{"type": "file", "path": shared / "corpus/same/pep-ean-2011.flac",
                        "start": ISSUED}],
            "alerts": {"locations": ["039173"], "events": ["TOR"],
                       "forwarders": [mail.forwarder, {"type": "http", "url": web.url}]}}).wait()
        gateway.start().wait()
    [event], [sent], [request] = events(subscriber), mail.mails, web.requests
    assert event["header"] == "ZCZC-PEP-EAN-011001+0015-3131903-WI0191  -"
    assert not event["clock_trusted"] and json.loads(request.body) == event
    assert "clock, which may be wrong" in sent.get_content()
    assert broker.retained()[ACTIVE].json["warning"]


def test_rtl_tcp_is_tuned_once_and_its_alert_waits_for_no_interval(
        program, start_gateway, subscriber):
    sent = header()
    samples, server = band(program, 6, (sent, 162.475, 0.5)), RtlTcpServer().start()
    start_gateway({"interval": "1h",
                   "inputs": [server.input | {"band": "weather", "stall_timeout": "1m"}]})
    try:
        server.accept()
        assert server.commands(until=1)[1] == 162487500
        server.client.sendall(samples)
        event = subscriber.wait(EVENT).json
    finally:
        server.stop()
    assert (event["header"], event["frequency_hz"]) == (sent, 162475000)


def test_a_command_that_dies_is_started_again(program, start_gateway, subscriber, tmp_path):
    (tmp_path / "air.pcm").write_bytes(sound_of(program, TORNADO))
    command = ("cd ..; if mkdir tried 2>&-; then echo usb_claim_interface error >&2; exit 3; fi;"
               "cat air.pcm; exec sleep 600")
    gateway = start_gateway({"inputs": [{"type": "command", "command": command}]})
    assert subscriber.wait(EVENT).json["header"] == TORNADO
    assert "ended with status 3, after saying: usb_claim_interface error" in gateway.log


def test_standard_input_takes_rtl_fm_s_sound_and_the_page_serves_the_voice(
        program, start_gateway, subscriber):
    gateway = start_gateway({"inputs": [{"type": "stdin", "format": "pcm"}]})
    gateway.process.stdin.write(sound_of(program, TORNADO))
    gateway.process.stdin.flush()
    event = subscriber.wait(EVENT).json
    subscriber.wait(ACTIVE, lambda m: any(alert["recording"] for alert in m.json["alerts"]))
    with urlopen(f"{gateway.url}api/recording?id={event['id']}") as response:
        with open(event["recording_path"], "rb") as stored:
            assert response.read() == stored.read()


def test_alsa_is_read_and_a_missing_card_is_named(program, start_gateway, subscriber, tmp_path):
    # The null plugin has no clock, so the file comes at once, and its end again and again.
    (tmp_path / "air.pcm").write_bytes(sound_of(program, TORNADO, "--rate", "8000")[:2 * 8000 * 7]
                                       + bytes(2 * 8000 * 2))
    (tmp_path / "alsa.conf").write_text(
        f'pcm.radio {{ type file file "/dev/null" infile "{tmp_path}/air.pcm"'
        " slave.pcm { type null } }")
    gateway = start_gateway(
        {"inputs": [{"type": "alsa", "device": "radio", "sample_rate": 8000},
                    {"type": "alsa", "device": "absent"}]},
        env={"ALSA_CONFIG_PATH": tmp_path / "alsa.conf"})
    assert subscriber.wait(EVENT).json["header"] == TORNADO
    gateway.wait_log('cannot open sound card "absent".*arecord -L')


def test_an_alert_from_two_receivers_fires_once(start_gateway, subscriber):
    gateway = start_gateway({"inputs": [{"type": "mqtt"}]})
    gateway.wait_log("listening to radio2mqtt/receiver")
    for name, text, event in ("shed", TORNADO, "SVR"), ("attic", RELAYED, "FFW"):
        receiver = start_gateway({"role": "receiver", "name": name, "inputs": LINES}, name=name)
        hear(receiver, text, header(event))
        subscriber.wait(EVENT, lambda message: message.json["event"] == event)
    assert [event["event"] for event in events(subscriber)] == ["TOR", "SVR", "FFW"]


def test_a_station_is_missed_here_and_at_a_receiver(
        program, build, start_gateway, subscriber, tmp_path):
    clock, sound = Clock(build, tmp_path), {"type": "stdin", "name": "noaa", "format": "pcm"}
    gateway = start_gateway({"inputs": [{"type": "mqtt", "name": "far"}]}, env=clock.env)
    gateway.wait_log("listening to radio2mqtt/receiver")
    start_gateway({"mqtt": {"base_topic": "near"}, "inputs": [sound]}, name="near", env=clock.env)
    receiver = start_gateway({"role": "receiver", "name": "shed", "inputs": [sound]}, name="shed")
    receiver.wait_connected().process.stdin.write(sound_of(program, TORNADO)[:2 * 24000 * 7])
    receiver.process.stdin.flush()
    wait_status(gateway, lambda alerts: alerts["stations"])
    receiver.stop()
    subscriber.wait("near/alert/active")
    clock.let_pass(61)
    for topic, name in (ACTIVE, "far"), ("near/alert/active", "noaa"):
        reason = subscriber.wait(topic, lambda m: m.json["problem"]).json["problem_reason"]
        assert f'"{name}" hears no weather station' in reason


def test_a_warning_heard_before_the_clock_is_set_ends_on_time(
        build, start_gateway, subscriber, tmp_path):
    clock = Clock(build, tmp_path)
    clock.set("1970-01-02T00:00:00+00:00")
    gateway = start_gateway({"inputs": LINES}, env=clock.env)
    hear(gateway, TORNADO)
    assert not subscriber.wait(EVENT).json["clock_trusted"]
    clock.set("2026-06-08T18:39:00+00:00")
    subscriber.wait(ACTIVE, lambda m: any(alert["clock_trusted"] for alert in m.json["alerts"]))
    subscriber.clear()
    clock.let_pass(20 * 60)
    assert subscriber.wait(ACTIVE, lambda m: not m.json["warning"]).json["alerts"] == []
    assert not events(subscriber)


@pytest.fixture
def entities(broker):
    """What Home Assistant would show of alert/active: {entity: (state, attributes)}."""
    def entities():
        retained = broker.retained()
        [device] = [m.json for topic, m in retained.items() if topic.endswith("-bridge/config")]

        def render(template):
            return jinja2.Template(template, undefined=jinja2.StrictUndefined).render(
                value_json=retained[ACTIVE].json)

        [event] = [c for c in device["components"].values() if c.get("state_topic") == EVENT]
        return {"event": event} | {
            key: (render(c["value_template"]),
                  json.loads(render(c.get("json_attributes_template", "{}"))))
            for key, c in device["components"].items() if c.get("state_topic") == ACTIVE}

    return entities


def test_home_assistant_shows_a_warning_its_end_and_a_missing_weekly_test(
        start_gateway, subscriber, entities, tmp_path):
    def replay(time, text):
        (tmp_path / "heard.jsonl").write_text(
            json.dumps({"time": time, "model": "SAME", "header": text}) + "\n")
        start_gateway({"inputs": [{"type": "file", "path": tmp_path / "heard.jsonl"}],
                       "alerts": {"locations": "039173"}}).wait()
        return entities()

    shown = replay(ISSUED, TORNADO)
    assert shown["event"]["platform"] == "event"
    assert subscriber.wait(EVENT).json["event_type"] in shown["event"]["event_types"]
    assert (shown["warning"][0], shown["alert_problem"][0]) == ("ON", "OFF")
    headline, details = shown["headline"]
    assert headline == "Tornado Warning for Wood County, OH"
    assert (details["expires"], details["count"]) == ("2026-06-08T18:59:00Z", 1)

    shown = replay("2026-06-18T18:30:00Z", "ZCZC-WXR-SVR-018003+0030-1691829-KIWX/NWS-")
    assert (shown["warning"][0], shown["headline"][0]) == ("OFF", "No alerts")
    assert shown["alert_problem"][0] == "ON"
    assert "No weekly test" in shown["alert_problem"][1]["reason"]

    shown = replay("2026-06-19T16:00:00Z", "ZCZC-WXR-RWT-039173+0015-1701600-KCLE/NWS-")
    assert (shown["warning"][0], shown["alert_problem"][0]) == ("OFF", "OFF")
