"""The life of config/house.yaml in the real Home Assistant, with the blueprints and dashboard."""

import itertools
import re
from datetime import datetime, timedelta, timezone

import pytest
import yaml
from harness import wait_for
from harness.house import door, gauge, hear, porch, press, warning
from rig import REPOSITORY
from rig.home import NEEDS, Home

pytestmark = pytest.mark.needs(*NEEDS)

TEMPERATURE, ALERT = "sensor.porch_temperature", "event.radio2mqtt_weather_alert"
WIND = {"model": "Oregon-WGR800", "channel": 0, "id": 114, "battery_ok": 1, "wind_avg_m_s": 2.5,
        "wind_max_m_s": 5, "wind_dir_deg": 90}
ANNOUNCER = "automation.weather_warning"
NUMBERS = itertools.count(1)


def thermometer(channel, id=50, **values):
    return {"model": "Nexus-TH", "channel": channel, "id": id, "battery_ok": 1,
            "temperature_C": 20.5, "humidity": 40} | values


def from_blueprint(name, **inputs):
    return {"id": name, "alias": name,
            "use_blueprint": {"path": f"radio2mqtt/{name}.yaml", "input": inputs}}


def notifier(title, message, **trigger):
    return {"alias": title, "mode": "queued", "triggers": trigger, "actions": {
        "action": "persistent_notification.create",
        "data": {"title": title, "message": "{{ %s }}" % message}}}


@pytest.fixture(scope="module")
def house(roots, tmp_path_factory):
    config = yaml.safe_load((REPOSITORY / "config/house.yaml").read_text())
    config["sensors"] |= {
        "attic": {"model": "Nexus-TH", "channel": 1, "id": 50, "offline_after": "3s"},
        "cellar": {"model": "Nexus-TH", "channel": 2, "id": 50},
        "lawn": {"model": "Nexus-TH", "channel": 3, "id": 50},
    }
    for sensor in config["sensors"].values():
        sensor.setdefault("offline_after", "never")
    with Home(roots, tmp_path_factory.mktemp("house")) as home:
        hear(home.start_gateway(config), porch(), WIND, gauge(100), door(False), press(1),
             thermometer(3, temperature_C=3.5))
        home.assistant.wait_state("sensor.lawn_temperature", "3.5")
        home.assistant.wait_state(ALERT, "unknown")
        home.assistant.wait_state("event.bell_button", lambda state: state != "unavailable")
        home.subscriber.wait("radio2mqtt/sensor/bell/event")  # a new device's first one is held
        home.assistant.set_automations([
            from_blueprint("weather_warning"),
            from_blueprint("weather_warning", classes=["statement"], notify=[], voice="tts.absent",
                           speakers=["media_player.absent"]) | {"id": "voice", "alias": "voice"},
            from_blueprint("frost", thermometer="sensor.lawn_temperature"),
            from_blueprint("sensor_care",
                           gateway=home.assistant.devices()["radio2mqtt-bridge"]["id"]),
            notifier("Bell", "trigger.to_state.attributes.cmd", trigger="state",
                     entity_id="event.bell_button", not_from="unavailable", not_to="unavailable"),
            notifier("Spoken", "trigger.event.data.service_data.message", trigger="event",
                     event_type="call_service", event_data={"domain": "tts"}),
        ])
        yield home


@pytest.fixture
def home(house):
    settle(house)
    house.assistant.call("persistent_notification.dismiss_all")
    yield house
    assert house.assistant.complaints() == []


def settle(home):
    """Returns once all that the gateway heard before has gone through Home Assistant."""
    is_open = next(NUMBERS) % 2 == 1
    hear(home.gateway, door(is_open))
    home.assistant.wait_state("binary_sensor.back_door_contact", "on" if is_open else "off")


def notifications(home, count):
    """All of them, once there are so many and any further one has had time to come."""
    wait_for(lambda: len(home.assistant.notifications()) >= count, f"{count} notifications")
    settle(home)
    return home.assistant.notifications()


def entity_ids(home):
    return {id: entry["entity_id"] for id, entry in home.assistant.entities().items()}


def restart_gateway(home):
    home.gateway.stop()
    home.assistant.wait_state(TEMPERATURE, "unavailable")
    home.gateway.start().wait_connected()
    home.assistant.wait_state(TEMPERATURE, "15.2")


def test_the_dashboard_names_only_entities_that_exist(home):
    text = (REPOSITORY / "homeassistant/dashboard.yaml").read_text()
    named = set(re.findall(r"\b(?:binary_sensor|sensor|switch|button)\.\w+", text))
    assert len(named) > 10
    wait_for(lambda: named <= home.assistant.states().keys(), f"the entities {named}")
    home.assistant.ask("lovelace/config/save", config=yaml.safe_load(text))


def test_sensors_and_the_station_show_what_was_heard(home):
    for entity, value in {TEMPERATURE: 15.2, "sensor.porch_humidity": 62, "sensor.wind_gust": 18,
                          "sensor.garden_temperature": 15.2, "sensor.rain_rain_total": 0}.items():
        state = home.assistant.wait_state(entity, lambda s: s not in ("unknown", "unavailable"))
        assert float(state["state"]) == pytest.approx(value)
    home.assistant.wait_state("binary_sensor.porch_battery", "off")
    assert home.assistant.devices()["radio2mqtt-sensor-porch"]["area_id"] == "garden"


def test_the_switch_permits_joining(home):
    for state in "on", "off":
        home.assistant.call(f"switch.turn_{state}", entity_id="switch.radio2mqtt_permit_join")
        home.assistant.wait_state("switch.radio2mqtt_permit_join", state)


def test_one_press_is_one_event_and_no_restart_repeats_it(home):
    hear(home.gateway, press(7), press(7), press(7))
    assert notifications(home, 1) == [("Bell", "7")]
    restart_gateway(home)
    assert notifications(home, 1) == [("Bell", "7")]


def test_a_silent_sensor_turns_unavailable_and_comes_back(home):
    hear(home.gateway, thermometer(1))
    home.assistant.wait_state("sensor.attic_last_seen", lambda state: state.startswith("20"))
    home.assistant.wait_state("sensor.attic_temperature", "unavailable")
    home.assistant.wait_state(TEMPERATURE, "15.2")
    wait_for(lambda: hear(home.gateway, thermometer(1)) or
             home.assistant.states()["sensor.attic_temperature"]["state"] == "20.5", "its return")


def test_a_battery_swap_keeps_the_entities(home):
    def reports(minutes_ago, **values):
        return [thermometer(2, time=(now - timedelta(minutes=minutes)).isoformat(), **values)
                for minutes in minutes_ago]

    now = datetime.now(timezone.utc)
    home.replay(reports(range(14, 8, -1)))
    home.assistant.wait_state("sensor.cellar_last_seen", lambda state: state.startswith("20"))
    before = entity_ids(home)
    home.replay(reports(range(5, -1, -1), id=77, temperature_C=21))
    home.assistant.wait_state("sensor.cellar_temperature", "21")
    assert entity_ids(home) == before
    assert "id 77" in home.assistant.devices()["radio2mqtt-sensor-cellar"]["serial_number"]


def test_the_care_blueprint_names_low_and_silent_sensors(home):
    hear(home.gateway, thermometer(1), WIND | {"battery_ok": 0})
    home.assistant.wait_state("binary_sensor.wind_battery", "on")
    home.assistant.wait_state("sensor.attic_temperature", "unavailable")
    home.assistant.call("automation.trigger", entity_id="automation.sensor_care")
    assert notifications(home, 1) == [
        ("Radio sensors need care", "Low battery: Wind. Silent: Attic.")]


def test_the_frost_blueprint_warns_once_in_a_cold_spell(home):
    def cool_to(*temperatures):
        for value in temperatures:
            hear(home.gateway, thermometer(3, temperature_C=value))
            home.assistant.wait_state("sensor.lawn_temperature", str(value))

    cool_to(1.5)
    assert notifications(home, 1) == [("Frost", "Lawn Temperature is 1.5 °C.")]
    home.assistant.call("persistent_notification.dismiss_all")
    cool_to(2.5, 1.8, 4.1)
    assert notifications(home, 0) == []
    cool_to(1.9, 4.2)
    assert notifications(home, 1) == [("Frost", "Lawn Temperature is 1.9 °C.")]


def test_the_alert_blueprint_fires_once(home):
    tornado = warning("TOR", datetime.now(timezone.utc))
    home.gateway.send(warning("SVA"), tornado, tornado)
    ((title, message),) = notifications(home, 1)
    assert title == "Tornado Warning for Wood County, OH" and message.startswith(title + ", until")
    home.assistant.wait_state("binary_sensor.radio2mqtt_weather_warning", "on")
    restart_gateway(home)
    home.gateway.send(tornado)
    assert notifications(home, 1) == [(title, message)]


def test_alerts_that_come_together_are_each_announced(home):
    home.gateway.send(warning("SVR"), warning("HUW"), warning("EWW"))
    assert sorted(title.split()[0] for title, _ in notifications(home, 3)) == [
        "Extreme", "Hurricane", "Severe"]


def test_the_test_button_is_announced_and_spoken(home):
    home.assistant.expected.append("tts.absent")
    home.assistant.call("button.press", entity_id="button.radio2mqtt_send_a_test_alert")
    shown = notifications(home, 2)
    assert len(shown) == 2 and "There is no danger" in dict(shown)["Spoken"]


def test_entities_survive_a_restart_of_home_assistant_and_nothing_fires(home):
    before = entity_ids(home)
    home.assistant.stop()
    home.start_assistant_again()
    home.assistant.wait_state(TEMPERATURE, "15.2")
    assert entity_ids(home) == before
    wait_for(lambda: not home.assistant.states()[ANNOUNCER]["attributes"]["current"],
             "the blueprint to look for a missed alert")
    assert notifications(home, 0) == []


def test_a_warning_that_came_while_home_assistant_was_down_is_announced(home):
    home.assistant.stop()
    home.gateway.send(warning("FFW"))
    home.subscriber.wait("radio2mqtt/alert/active", lambda message: "FFW" in message.text)
    home.start_assistant_again()
    assert [title for title, _ in notifications(home, 1)] == [
        "Flash Flood Warning for Wood County, OH"]


def test_entities_survive_a_broker_that_forgets_everything(home):
    home.assistant.expected.append("MQTT server")
    home.broker.stop()
    home.assistant.wait_state(TEMPERATURE, "unavailable")
    home.broker.start()
    home.assistant.wait_state(TEMPERATURE, "15.2")
    assert notifications(home, 0) == []
