"""Discovery for every model, held to the rules by which Home Assistant reads it."""

import json
import re
import subprocess
from datetime import datetime

import jinja2
import pytest
from harness import Broker, Gateway
from harness.house import HOUSE, warning

ROOT_KEYS = {"device", "origin", "components", "availability", "availability_mode"}
DEVICE_KEYS = {"identifiers", "name", "manufacturer", "model", "sw_version", "serial_number",
               "suggested_area", "via_device"}
MEASUREMENT, TOTAL = {"measurement"}, {"total_increasing", None}
# The units and state classes that Home Assistant allows with each class, of those we might send.
SENSOR_CLASSES = {
    "temperature": ({"°C"}, MEASUREMENT),
    **dict.fromkeys(["humidity", "moisture", "battery"], ({"%"}, MEASUREMENT)),
    **dict.fromkeys(["atmospheric_pressure", "pressure"], ({"hPa", "kPa"}, MEASUREMENT)),
    **dict.fromkeys(["pm1", "pm25", "pm10"], ({"\u00b5g/m³"}, MEASUREMENT)),
    "wind_speed": ({"m/s"}, MEASUREMENT),
    "wind_direction": ({"°"}, {"measurement_angle"}),
    "precipitation": ({"mm"}, TOTAL),
    "precipitation_intensity": ({"mm/h"}, MEASUREMENT),
    "illuminance": ({"lx"}, MEASUREMENT),
    "irradiance": ({"W/m²"}, MEASUREMENT),
    "voltage": ({"V", "mV"}, MEASUREMENT),
    "current": ({"A"}, MEASUREMENT),
    "power": ({"W"}, MEASUREMENT),
    "energy": ({"kWh"}, TOTAL),
    "signal_strength": ({"dB"}, MEASUREMENT),
    "distance": ({"km", "cm"}, MEASUREMENT),
    "carbon_dioxide": ({"ppm"}, MEASUREMENT),
    "duration": ({"s", "min", "h", "d"}, MEASUREMENT),
    "timestamp": ({None}, {None}),
}
BINARY_CLASSES = {None, "battery", "opening", "motion", "moisture", "tamper", "smoke", "vibration",
                  "safety", "problem", "plug"}
TEMPLATES = jinja2.Environment(undefined=jinja2.StrictUndefined)


@pytest.fixture(scope="module")
def home(program, tmp_path_factory):
    """Replays a transmission of each model and an alert. Gives {key: config}, and all messages."""
    def output(*arguments, **options):
        return subprocess.run([program, *arguments], check=True, stdout=subprocess.PIPE,
                              **options).stdout

    folder = tmp_path_factory.mktemp("home")
    models = [json.loads(line) for line in output("protocols").splitlines()]
    names = [model["model"] for model in models if "twin_of" not in model]
    (folder / "all.ook").write_bytes(output("simulate", "--format", "ook", *names))
    lines = [json.loads(line) for line in output("decode", folder / "all.ook").splitlines()]
    sensors = {line["model"]: {key: line[key] for key in ("model", "id", "channel") if key in line}
               for line in lines}
    assert sensors.keys() == set(names)
    (folder / "alert.jsonl").write_text(json.dumps(warning()) + "\n")
    config = {
        "inputs": [{"type": "file", "path": path} for path in ("all.ook", "alert.jsonl")],
        "sensors": {re.sub(r"\W", "_", name).lower(): sensor for name, sensor in sensors.items()},
        "stations": {"garden": {"sensors": ["oregon_thgr810", "oregon_wgr800", "oregon_pcr800"]}},
        "alerts": HOUSE["alerts"], "altitude": 120,
    }
    broker = Broker(folder / "broker").start()
    gateway = Gateway(program, folder, broker.url, config)
    try:
        subscriber = broker.subscribe()
        gateway.start().wait()
        subscriber.sync()
        configs = {topic.split("/")[2]: message.json
                   for topic, message in broker.retained("homeassistant/#").items()}
    finally:
        gateway.kill()
        broker.stop()
    assert len(configs) == len(names) + 2
    return configs, {message.topic: message for message in subscriber.messages}


def components(home, platform=None):
    return [component for config in home[0].values() for component in config["components"].values()
            if platform in (None, component["platform"])]


def render(home, component, template="value_template"):
    return TEMPLATES.from_string(component[template]).render(
        value_json=home[1][component["state_topic"]].json)


def test_no_device_has_a_key_that_would_discard_it(home):
    configs, messages = home
    for name, config in configs.items():
        assert re.fullmatch(r"[\w-]+", name, re.ASCII)
        assert config.keys() == ROOT_KEYS and config["device"].keys() <= DEVICE_KEYS
        assert config["origin"].keys() == {"name", "sw_version"} and config["components"]
        assert config["device"].get("via_device", name) == "radio2mqtt-bridge"
        assert all(entry["topic"] in messages for entry in config["availability"])
        labels = [component["name"] for component in config["components"].values()]
        assert len(labels) == len(set(labels)), name
    ids = [component["unique_id"] for component in components(home)]
    assert len(ids) == len(set(ids))


def test_each_sensor_has_a_unit_and_a_value_that_fit_its_class(home):
    for sensor in components(home, "sensor"):
        value, unit = render(home, sensor), sensor.get("unit_of_measurement")
        assert len(value) <= 255 and sensor.get("entity_category") != "config"
        if "device_class" in sensor:
            units, state_classes = SENSOR_CLASSES[sensor["device_class"]]
            assert unit in units and sensor.get("state_class") in state_classes, sensor
        if value != "None" and sensor.get("device_class") == "timestamp":
            assert datetime.fromisoformat(value).tzinfo
        elif value != "None" and (unit or "state_class" in sensor):
            assert re.fullmatch(r"-?[\d.]+(e[+-]?\d+)?", value), sensor


def test_each_binary_sensor_is_on_or_off(home):
    for sensor in components(home, "binary_sensor"):
        assert sensor.get("device_class") in BINARY_CLASSES
        assert sensor.get("entity_category") != "config"
        known = sensor.get("payload_on", "ON"), sensor.get("payload_off", "OFF"), "None"
        assert render(home, sensor) in known, sensor


def test_each_event_has_a_listed_type(home):
    for event in components(home, "event"):
        if event["state_topic"] in home[1]:
            assert home[1][event["state_topic"]].json["event_type"] in event["event_types"]
        assert event.get("device_class") != "doorbell" or "ring" in event["event_types"]


@pytest.mark.parametrize("device, key, expected", [
    ("sensor-oregon_thgr810", "battery_ok",
     {"device_class": "battery", "payload_on": "0", "entity_category": "diagnostic"}),
    ("sensor-oregon_thgr810", "snr_db", {"entity_category": "diagnostic"}),
    ("sensor-oregon_pcr800", "rain_total_mm", {"state_class": "total_increasing"}),
    ("sensor-dsc_security", "contact_open", {"device_class": "opening", "payload_on": "1"}),
    ("sensor-honeywell_security", "contact_open", {"platform": "binary_sensor"}),
    ("sensor-govee_water", "leak", {"platform": "binary_sensor", "device_class": "moisture"}),
    ("sensor-efergy_e2ct", "current_A", {"device_class": "current"}),
    ("sensor-generic_remote", "event", {"platform": "event", "device_class": "button"}),
    ("sensor-honeywell_activlink", "event", {"device_class": "doorbell"}),
    ("station-garden", "wind_dir_deg", {"state_topic": "radio2mqtt/station/garden/state"}),
    ("bridge", "permit_join", {"command_topic": "radio2mqtt/bridge/request/permit_join"}),
    ("bridge", "warning", {"device_class": "safety"}),
])
def test_an_entity_is_what_its_user_expects(home, device, key, expected):
    assert home[0][f"radio2mqtt-{device}"]["components"][key].items() >= expected.items()


def test_the_gateway_shows_its_switch_counters_and_alert(home):
    entities = home[0]["radio2mqtt-bridge"]["components"]
    values = {key: render(home, c) for key, c in entities.items() if "value_template" in c}
    assert values.items() >= {"permit_join": "OFF", "problem": "OFF", "warning": "ON",
                              "sensors": str(len(home[0]) - 2), "dropped": "0"}.items()
    assert "Tornado" in values["headline"]
    attributes = json.loads(render(home, entities["headline"], "json_attributes_template"))
    assert (attributes["event"], attributes["count"]) == ("TOR", 1)


def test_the_switch_follows_its_commands(start_gateway, subscriber):
    start_gateway(HOUSE).wait_connected()
    for command in "ON", "OFF":
        subscriber.clear()
        subscriber.publish("radio2mqtt/bridge/request/permit_join", command)
        subscriber.wait("radio2mqtt/bridge/status",
                        lambda m: m.json["sensors"]["permit_join"] == (command == "ON"))
