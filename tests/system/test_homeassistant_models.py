"""Every model, with all its fields, in the real Home Assistant."""

import json
import subprocess

import pytest
from harness import wait_for
from rig.home import NEEDS, Home

pytestmark = pytest.mark.needs(*NEEDS)

# What Home Assistant must show, with metric units: domain, device class, unit, state class.
SHOWN = {
    "temperature_C": ("sensor", "temperature", "°C", "measurement"),
    "humidity": ("sensor", "humidity", "%", "measurement"),
    "moisture": ("sensor", "moisture", "%", "measurement"),
    "pressure_hPa": ("sensor", "atmospheric_pressure", "hPa", "measurement"),
    "wind_avg_m_s": ("sensor", "wind_speed", "km/h", "measurement"),
    "wind_max_m_s": ("sensor", "wind_speed", "km/h", "measurement"),
    "wind_dir_deg": ("sensor", "wind_direction", "°", "measurement_angle"),
    "rain_total_mm": ("sensor", "precipitation", "mm", "total_increasing"),
    "rain_rate_mm_h": ("sensor", "precipitation_intensity", "mm/h", "measurement"),
    "light_lux": ("sensor", "illuminance", "lx", "measurement"),
    "pm2_5_ug_m3": ("sensor", "pm25", "μg/m³", "measurement"),
    "co2_ppm": ("sensor", "carbon_dioxide", "ppm", "measurement"),
    "energy_total_kWh": ("sensor", "energy", "kWh", "total_increasing"),
    "battery_pct": ("sensor", "battery", "%", "measurement"),
    "last_seen": ("sensor", "timestamp", None, None),
    "battery_ok": ("binary_sensor", "battery", None, None),
    "contact_open": ("binary_sensor", "opening", None, None),
    "leak": ("binary_sensor", "moisture", None, None),
}


def readings_of_every_model(program):
    """A simulated signal of each, decoded. Fields of its other messages take others' values."""
    def run(*words, given=b""):
        return subprocess.run([program, *words], input=given, check=True,
                              stdout=subprocess.PIPE).stdout

    readings, values = {}, {}
    models = [json.loads(line) for line in run("protocols", "--format", "json").splitlines()]
    for name in (model["model"] for model in models):
        pulses = run("simulate", "--format", "ook", name)
        lines = run("decode", "--input-format", "ook", "--prefer", name, "-", given=pulses)
        readings[name] = json.loads(lines.splitlines()[0])
        assert readings[name]["model"] == name
        values |= readings[name]
    return [{key: values.get(key, 1) for key in model["fields"] if key not in ("id", "channel")}
            | readings[model["model"]] for model in models]


@pytest.fixture(scope="module")
def home(roots, tmp_path_factory):
    with Home(roots, tmp_path_factory.mktemp("models")) as home:
        home.readings = readings_of_every_model(home.program)
        home.start_gateway({"altitude": 120, "sensors": {
            f"s{number}": {k: reading[k] for k in ("model", "channel", "id") if k in reading}
            | {"offline_after": "never", "clear_after": "never"}
            for number, reading in enumerate(home.readings)}})
        home.gateway.send(*home.readings)
        for number in range(len(home.readings)):
            home.subscriber.wait(f"radio2mqtt/sensor/s{number}/state")
        yield home


def components(home):
    retained = home.broker.retained("homeassistant/device/+/config").values()
    return {component["unique_id"]: (key, component) for message in retained
            for key, component in message.json["components"].items()}


@pytest.fixture(scope="module")
def shown(home):
    """(field, its value on MQTT, Home Assistant's state) of each entity, hidden ones too."""
    assistant = home.assistant
    wait_for(lambda: assistant.entities().keys() == components(home).keys(), "every entity")
    for entry in assistant.entities().values():
        if entry["disabled_by"]:
            assistant.ask("config/entity_registry/update", entity_id=entry["entity_id"],
                          disabled_by=None)
    assistant.call("homeassistant.reload_config_entry", entry_id=assistant.mqtt_entry)
    entities = assistant.entities()
    fields = {id: pair for id, pair in components(home).items()
              if pair[1]["state_topic"].endswith("/state")}

    def settled():
        published, states = home.broker.retained("radio2mqtt/sensor/+/state"), assistant.states()
        rows = [(key, published[component["state_topic"]].json[key],
                 states.get(entities[id]["entity_id"])) for id, (key, component) in fields.items()]
        return all(state and state["state"] != "unavailable"
                   and (state["state"] == "unknown") == (value is None)
                   for _, value, state in rows) and rows

    return wait_for(settled, "every entity to have its value")


def test_every_model_is_a_device_behind_the_gateway(home, shown):
    devices = home.assistant.devices()
    gateway = devices.pop("radio2mqtt-bridge")
    assert len(home.readings) > 100
    assert sorted(d["model"] for d in devices.values()) == sorted(r["model"] for r in home.readings)
    assert {device["via_device_id"] for device in devices.values()} == {gateway["id"]}


def test_entities_show_the_published_values(shown):
    for key, value, state in shown:
        if value is None:
            continue
        if state["entity_id"].startswith("binary_sensor."):
            # A battery entity is on when the battery is low.
            assert (state["state"] == "on") == (bool(value) != (key == "battery_ok")), state
        elif key == "last_seen":
            assert state["state"][:19] == value[:19], state
        elif isinstance(value, str):
            assert state["state"] == value, state
        else:
            factor = 3.6 if key.endswith("_m_s") else 1
            assert float(state["state"]) == pytest.approx(value * factor, abs=0.01), state


@pytest.mark.parametrize("field", SHOWN)
def test_entities_have_the_right_class_and_unit(shown, field):
    names = "device_class", "unit_of_measurement", "state_class"
    assert {(state["entity_id"].split(".")[0], *map(state["attributes"].get, names))
            for key, _, state in shown if key == field} == {SHOWN[field]}


def test_the_log_has_no_warning(home, shown):
    assert home.assistant.complaints() == []


def test_a_wrong_unit_would_show_in_the_log(home, shown):
    home.subscriber.publish("homeassistant/sensor/wrong/config", {
        "state_topic": "wrong", "device_class": "illuminance", "unit_of_measurement": "lux"},
        retain=True)
    wait_for(lambda: any("lux" in line for line in home.assistant.complaints()), "a complaint")
