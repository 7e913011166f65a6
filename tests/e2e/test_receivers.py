"""What other machines hear: our own receivers, and rtl_433's JSON."""

import json
from datetime import datetime, timedelta, timezone

import pytest
from hardware import THERMOMETER, VALUES, api, simulate, wait_heard, wait_input
from harness import wait_for
from harness.house import HOUSE, warning

SENSORS = {"porch": {"model": THERMOMETER[0], "id": 224},
           "bell": {"model": "Generic-Remote", "id": 4321}}
GATEWAY = {"inputs": [{"type": "mqtt"}], "sensors": SENSORS, "interval": "1s",
           "rules": {"repeat_window": "30s"}}  # however busy the machine is
FOREIGN = {"time": "2026-03-01 12:00:00", "model": "Acme-Pond", "id": "007", "battery_ok": 1,
           "temperature_F": 68.0, "wind_avg_km_h": 7.2, "rain_in": 1.0, "turbidity": 41,
           "mic": "CRC"}


def test_three_receivers_give_one_reading_and_one_event(start_gateway, subscriber):
    gateway = start_gateway(GATEWAY).wait_connected()
    receivers = {
        name: start_gateway({"name": name, "role": "receiver", "inputs": [
            {"name": "radio", "type": "stdin", "format": "jsonl"}]}, name=name)
        for name in ("attic", "shed", "garage")}
    for receiver in receivers.values():
        receiver.wait_connected()
    wait_input(gateway, state="ok")

    def transmit(reading):
        for index, receiver in enumerate(receivers.values()):
            receiver.send(reading | {"snr_db": 10 + 5 * index})

    transmit({"model": THERMOMETER[0], **VALUES})
    transmit({"model": "Generic-Remote", "id": 4321, "cmd": 1})
    wait_heard(subscriber, {"id": 4321}, count=3)
    subscriber.wait("radio2mqtt/sensor/bell/event")
    assert subscriber.wait("radio2mqtt/sensor/porch/state").json["temperature_C"] == 15.2
    porch = next(sensor for sensor in api(gateway, "sensors")["sensors"]
                 if sensor["key"] == "porch")
    assert porch["receivers"] == {"attic/radio": 10, "shed/radio": 15, "garage/radio": 20}
    assert api(gateway, "status")["sensors"]["counters"]["repeats"] == 4

    receivers.pop("garage").kill()
    subscriber.wait("radio2mqtt/receiver/garage/availability", lambda m: m.text == "offline")
    transmit({"model": THERMOMETER[0], **VALUES, "temperature_C": 15.3})
    subscriber.wait("radio2mqtt/sensor/porch/state", lambda m: m.json["temperature_C"] > 15.2)
    wait_for(lambda: api(gateway, "status")["sensors"]["counters"]["repeats"] == 5)
    assert len(subscriber.on("radio2mqtt/sensor/bell/event")) == 1


def test_a_receiver_passes_on_samples_and_alerts(start_gateway, subscriber, program, tmp_path):
    wait_input(start_gateway(GATEWAY).wait_connected(), state="ok")
    header = warning()["header"]
    (tmp_path / "a_433.92M_250k.cu8").write_bytes(simulate(program, *THERMOMETER))
    (tmp_path / "a.wav").write_bytes(simulate(program, "--alert", header))
    inputs = [{"type": "file", "path": tmp_path / name} for name in ("a_433.92M_250k.cu8", "a.wav")]
    start_gateway({"name": "attic", "role": "receiver", "inputs": inputs}, name="attic").wait()
    assert subscriber.wait("radio2mqtt/sensor/porch/state").json["humidity"] == 62
    assert subscriber.wait("radio2mqtt/alert/event").json["header"] == header


def test_a_gateway_that_was_away_gets_the_alerts_in_force_once(start_gateway, subscriber):
    now = datetime.now(timezone.utc)
    receiver = start_gateway({"name": "attic", "role": "receiver", "inputs": HOUSE["inputs"]},
                             name="attic").wait_connected()
    last_year = warning("FFW") | {"time": (now - timedelta(days=365)).isoformat()}
    subscriber.publish("radio2mqtt/receiver/gone/status", {"heard_alerts": [last_year]}, True)
    receiver.send(warning("SVR", now - timedelta(hours=7)), warning("TOR", now))
    subscriber.wait("radio2mqtt/receiver/attic/status", lambda m: len(m.json["heard_alerts"]) == 2)
    gateway = start_gateway(GATEWAY)
    subscriber.wait("radio2mqtt/alert/event")
    wait_input(gateway.stop().start(), alerts=1)
    gateway.stop()
    subscriber.sync()
    assert [m.json["event"] for m in subscriber.on("radio2mqtt/alert/event")] == ["TOR"]


def test_two_gateways_that_take_every_topic_form_no_loop(start_gateway, subscriber):
    gateways = [start_gateway({"inputs": [{"type": "mqtt", "topic": "#"}], "sensors": SENSORS,
                               "mqtt": {"base_topic": base}}, name=base).wait_connected()
                for base in ("radio2mqtt", "barn")]
    for gateway in gateways:
        wait_input(gateway, state="ok")
    for number in 224, 225, 226:  # an echo of one would come before the answer to the next
        subscriber.publish("rtl_433/pi/events", {"model": THERMOMETER[0], **VALUES, "id": number})
        for base in "radio2mqtt", "barn":
            subscriber.wait(f"{base}/heard/mqtt", lambda m: m.json["id"] == number)
    for gateway in gateways:
        wait_input(gateway, transmissions=3, malformed=0)


def test_a_retained_or_broken_event_is_not_taken(start_gateway, subscriber):
    subscriber.publish("rtl_433/pi/events", {"model": "Generic-Remote", "id": 4321}, retain=True)
    gateway = start_gateway({"inputs": [{"type": "mqtt", "topic": "rtl_433/#"}]}).wait_connected()
    wait_input(gateway, state="ok")
    subscriber.publish("rtl_433/pi/events", '{"model": "cut sh')
    subscriber.publish("rtl_433/pi/devices/Acme-Pond/007/temperature_F", "68.0")
    subscriber.publish("rtl_433/pi/events", FOREIGN)
    assert wait_heard(subscriber, {"model": "Acme-Pond"})["receiver"] == "pi"
    wait_input(gateway, transmissions=1, malformed=1)
    gateway.wait_log("a message on rtl_433/pi/events is skipped")


@pytest.mark.parametrize("way", ["mqtt", "file", "stdin"])
def test_rtl_433_events_become_sensors(start_gateway, subscriber, tmp_path, way):
    (tmp_path / "events.jsonl").write_text(json.dumps(FOREIGN) + "\n")
    keys = {"mqtt": {"topic": "rtl_433/+/events"}, "file": {"path": tmp_path / "events.jsonl"},
            "stdin": {}}
    gateway = start_gateway({"inputs": [{"type": way, **keys[way]}],
                             "sensors": {"pond": {"model": "Acme-Pond", "id": "007"}}})
    if way == "mqtt":
        wait_input(gateway, state="ok")
        subscriber.publish("rtl_433/pi/events", FOREIGN)
    elif way == "stdin":
        gateway.send(FOREIGN)
    else:
        gateway.wait()
    state = subscriber.wait("radio2mqtt/sensor/pond/state").json
    assert state.items() >= {"temperature_C": 20, "wind_avg_m_s": 2, "rain_mm": 25.4,
                             "turbidity": 41}.items() and "mic" not in state
    subscriber.wait("homeassistant/device/+/config", lambda m: "turbidity" in m.text)
