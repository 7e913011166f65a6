"""Requests, reloads and the store, against the live gateway."""

import sqlite3

import pytest
from harness import wait_for
from harness.house import ask, hear
from harness.replay import listing, rain_gauge, series, thermometer

LIVE = {"interval": "1s", "inputs": [{"name": "feed", "type": "stdin", "format": "jsonl"}]}
PORCH = {"porch": listing(thermometer())}
REMOTE = {"model": "Generic-Remote", "id": 4660, "cmd": 2}


@pytest.fixture
def start(start_gateway, subscriber):
    def start_live(**config):
        subscriber.clear()
        gateway = start_gateway(LIVE | config)
        subscriber.wait("radio2mqtt/bridge/availability", lambda m: m.text == "online")
        return gateway

    return start_live


def state(subscriber, key, **wanted):
    return subscriber.wait(f"radio2mqtt/sensor/{key}/state",
                           lambda m: m.text and wanted.items() <= m.json.items()).json


def sensors(gateway):
    return {sensor["key"]: sensor for sensor in ask(gateway, "sensors")["sensors"]}


def test_adopt_rename_and_forget(start, subscriber, broker):
    gateway = start()
    before = set(broker.retained())
    hear(gateway, thermometer())
    assert subscriber.request("adopt", {"key": "nexus_th_1_10", "new_key": "shed"})["ok"]
    state(subscriber, "shed", temperature_C=20)
    assert subscriber.request("rename", {"key": "shed", "name": "Bike \"shed\""})["ok"]
    subscriber.wait("homeassistant/device/+/config",
                    lambda m: m.json["device"]["name"] == "Bike \"shed\"")
    assert subscriber.request("forget", "shed")["ok"]
    wait_for(lambda: not [t for t in set(broker.retained()) - before if "shed" in t], "no topics")
    gateway.kill()
    assert sensors(start()) == {}


def test_a_bad_request_names_its_fault_and_changes_nothing(start, subscriber):
    gateway = start(sensors={"porch": listing(thermometer(), name="Porch")})
    hear(gateway, thermometer(), thermometer(11))
    before = sensors(gateway)
    for verb, payload, fault in [
        ("adopt", "nobody", "no sensor or candidate has the key"),
        ("adopt", {"key": "nexus_th_1_11", "new_key": "a/#"}, "only letters"),
        ("adopt", {"key": "nexus_th_1_11", "new_key": "PORCH"}, "is taken"),
        ("adopt", {"key": "nexus_th_1_11", "nmae": "x"}, "no \"nmae\""),
        ("rename", {"key": "porch", "name": "x"}, "the configuration lists porch"),
        ("ignore", "porch", "the configuration lists porch"),
        ("ignore", {}, "\"key\" is missing"),
        ("replace", {"key": "porch"}, "\"with\" is missing"),
        ("permit_join", "soon", "ON, OFF, or seconds"),
    ]:
        assert fault in subscriber.request(verb, payload)["error"]
    after = sensors(gateway)
    assert [(k, s["name"], s["id"]) for k, s in after.items()] == [("porch", "Porch", "10")]
    assert after.keys() == before.keys()


def test_permit_join_admits_a_remote_with_its_first_press_while_it_is_on(start, subscriber):
    gateway = start(adopt="manual")
    hear(gateway, thermometer())
    assert subscriber.request("permit_join", "ON")["result"]["seconds"] == 300
    hear(gateway, REMOTE, thermometer(10, 20.1))
    assert subscriber.wait("radio2mqtt/sensor/+/event").json["event_type"] == "press"
    subscriber.request("permit_join", "OFF")
    hear(gateway, REMOTE | {"id": 5})
    assert list(sensors(gateway)) == ["generic_remote_4660"]


def test_ignoring_lasts_until_it_is_taken_back(start, subscriber):
    rules = {"admit_transmissions": 1, "admit_span": "0s"}
    gateway = start(rules=rules)
    hear(gateway, thermometer())
    assert subscriber.request("ignore", {"model": "Nexus*"})["ok"]
    subscriber.wait("radio2mqtt/sensor/nexus_th_1_10/state", lambda m: not m.text)
    gateway.kill()
    gateway = start(rules=rules)
    hear(gateway, thermometer(10, 20.1), thermometer(11))
    assert sensors(gateway) == {}
    assert subscriber.request("unignore", {"model": "Nexus*"})["ok"]
    hear(gateway, thermometer(10, 20.2))
    assert list(sensors(gateway)) == ["nexus_th_1_10"]


def test_ignoring_a_name_with_wildcards_from_the_air_ignores_only_that(start, subscriber):
    gateway = start(rules={"admit_transmissions": 1, "admit_span": "0s"})
    hear(gateway, thermometer(), thermometer("*"))
    assert subscriber.request("ignore", "nexus_th_1")["ok"]
    assert list(sensors(gateway)) == ["nexus_th_1_10"]


def test_kill_9_loses_no_adoption_binding_or_published_rain(start, subscriber):
    config = {"sensors": PORCH}
    gateway = start(**config)
    hear(gateway, thermometer(), thermometer(77, 5.0), rain_gauge(10))
    assert subscriber.request("replace", {"key": "porch", "with": "nexus_th_1_77"})["ok"]
    gateway.kill()
    gateway = start(**config)
    hear(gateway, rain_gauge(10))
    subscriber.request("adopt", listing(rain_gauge(0), new_key="rain"))
    gateway.send(rain_gauge(10.75))
    state(subscriber, "rain", rain_total_mm=0.75)
    gateway.kill()
    gateway = start(**config)
    gateway.send(rain_gauge(11), thermometer(77, 6.0))
    state(subscriber, "rain", rain_total_mm=1)
    state(subscriber, "porch", temperature_C=6)


def test_sighup_reloads_sensors_and_a_bad_file_changes_nothing(start, subscriber):
    gateway = start()
    hear(gateway, thermometer())
    gateway.reload(LIVE | {"sensors": {"porch": PORCH["porch"] | {"calibrate": {"humidity": 5}}}})
    state(subscriber, "porch", humidity=55)
    gateway.reload(LIVE | {"sensors": {"porch": {"modle": "Nexus-TH"}}})
    gateway.wait_log("not reloaded")
    gateway.send(thermometer(humidity=52))
    state(subscriber, "porch", humidity=57)


def make_newer(path):
    database = sqlite3.connect(path)
    database.execute("PRAGMA user_version = 999")
    database.close()


def spoil_a_page(path):
    path.write_bytes(path.read_bytes()[:4096] + b"\xa5" * 4096 + path.read_bytes()[8192:])


def spoil_a_record(path):
    database = sqlite3.connect(path, isolation_level=None)
    database.execute("UPDATE sensors SET record = '{'")
    database.close()


@pytest.mark.parametrize("spoil, cause", [
    (make_newer, "newer release"), (spoil_a_page, "damaged"), (spoil_a_record, "damaged"),
    (lambda path: path.write_text("no database\n" * 500), "damaged"),
])
def test_a_damaged_or_newer_store_is_left_alone_while_readings_flow(replay, spoil, cause):
    path = replay(series([thermometer()]), sensors=PORCH).gateway.state_dir / "sensors.db"
    spoil(path)
    before = path.read_bytes()
    replay(series([thermometer(10, 21.0)], 60), sensors=PORCH)
    assert replay.values("porch", "temperature_C") == [21]
    assert cause in replay.status["store"]["problem"]
    assert path.read_bytes() == before


@pytest.mark.parametrize("config, fault", [
    ({"sensors": {"a/b": {"model": "x"}}}, "a key stands in topics"),
    ({"sensors": {"a": {"id": 1}}}, "model"),
    ({"sensors": {"a": None}}, "model"),
    ({"sensors": PORCH | {"b": PORCH["porch"]}}, "the same model, channel and id as \"porch\""),
    ({"sensors": {"a": {"model": "x", "calibrate": {"temperature": 1}}}}, "\"temperature_C\"?"),
    ({"sensors": {"a": {"model": "x", "calibrate": {"rain_mm": 1}}}}, "only a factor"),
    ({"sensors": PORCH, "stations": {"s": {"sensors": ["porh"]}}}, "did you mean \"porch\""),
    ({"ignore": [{"modle": "x"}]}, "model"),
    ({"rules": {"admit_transmission": 2}}, "admit_transmissions"),
    ({"outputs": [{"type": "csv", "path": "x", "station": "s"}]}, "there is no station"),
    ({"sensors": PORCH, "outputs": [{"type": "file", "sensor": "porch"}]}, "path"),
])
def test_a_wrong_setting_is_refused_with_its_cause(start_gateway, config, fault):
    assert fault in start_gateway(LIVE | config).wait(expect=2).log
