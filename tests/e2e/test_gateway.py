"""The running gateway, from a recording or a live input to the broker."""

import json

import pytest
from hardware import THERMOMETER, RtlTcpServer, simulate
from harness import wait_for
from harness.house import HOUSE, ask, door, hear, porch, press, warning

PORCH = "radio2mqtt/sensor/porch"
PORCH_CONFIG = "homeassistant/device/radio2mqtt-sensor-porch/config"
BRIDGE_CONFIG = "homeassistant/device/radio2mqtt-bridge/config"
SILENCE = bytes([127, 128, 128, 127]) * 500000


def replay_of(tmp_path, **recordings):
    """A configuration that replays lists of (minute, reading)."""
    for name, lines in recordings.items():
        (tmp_path / f"{name}.jsonl").write_text("".join(
            json.dumps({"time": f"2026-03-01T{12 + minute // 60}:{minute % 60:02}:00Z"} | reading)
            + "\n" for minute, reading in lines))
    inputs = [{"name": name, "type": "file", "path": f"../{name}.jsonl"} for name in recordings]
    return HOUSE | {"inputs": inputs, "interval": "60s"}


@pytest.mark.parametrize("source", ["real capture", "simulated"])
def test_a_signal_over_rtl_tcp_reaches_home_assistant(request, program, start_gateway, broker,
                                                      subscriber, source):
    if source == "real capture":
        folder = request.getfixturevalue("shared") / "corpus/iq"
        samples = (folder / "oregon-thgr810-2_250k.cu8").read_bytes()
    else:
        samples = simulate(program, *THERMOMETER)
    server = RtlTcpServer().start()
    request.addfinalizer(server.stop)
    sensors = {"porch": HOUSE["sensors"]["porch"] | {"area": "Garden"}}
    gateway = start_gateway({"inputs": [server.input | {"name": "shed"}], "sensors": sensors})
    server.accept()
    gateway.wait_connected()
    server.client.sendall(samples + SILENCE)

    state = subscriber.wait(f"{PORCH}/state").json
    assert state.items() >= {"temperature_C": 15.2, "humidity": 62, "battery_ok": 1}.items()
    heard = subscriber.wait("radio2mqtt/heard/shed").json
    assert heard.items() >= porch().items() and heard["time"].endswith("Z")
    config = subscriber.wait(PORCH_CONFIG, lambda m: "humidity" in m.json["components"]).json
    assert config["device"].items() >= {"name": "Porch", "suggested_area": "Garden",
                                        "via_device": "radio2mqtt-bridge"}.items()
    assert config["components"]["temperature_C"].items() >= {
        "device_class": "temperature", "unit_of_measurement": "°C", "state_class": "measurement",
        "state_topic": f"{PORCH}/state", "unique_id": "radio2mqtt-sensor-porch-temperature_C",
    }.items()
    subscriber.wait(f"{PORCH}/availability", lambda m: m.text == "online")
    retained = broker.retained()
    assert config["availability_mode"] == "all"
    assert [retained[entry["topic"]].text for entry in config["availability"]] == ["online"] * 2
    assert retained.keys() >= {PORCH_CONFIG, BRIDGE_CONFIG, f"{PORCH}/state"}
    assert "radio2mqtt/heard/shed" not in retained

    gateway.stop()
    subscriber.sync()
    assert len(subscriber.on(f"{PORCH}/state")) == len(subscriber.on("radio2mqtt/heard/#")) == 1


def test_sigterm_publishes_what_is_pending(start_gateway, broker):
    gateway = start_gateway(HOUSE | {"interval": "24h"}).wait_connected()
    hear(gateway, porch(15.0), porch(16.0))
    gateway.stop()
    retained = broker.retained()
    assert retained[f"{PORCH}/state"].json["temperature_C"] > 15.0
    assert retained["radio2mqtt/bridge/availability"].text == "offline"


def test_a_replay_merges_recordings_by_time_and_drops_nothing(start_gateway, subscriber, tmp_path):
    config = replay_of(tmp_path, even=[(minute, door(True)) for minute in range(0, 600, 2)],
                       odd=[(minute, door(False)) for minute in range(1, 600, 2)],
                       late=[(600, press(3))])
    start_gateway(config).wait()
    subscriber.sync()
    states = [m.json for m in subscriber.on("radio2mqtt/sensor/door/state")]
    assert [state["contact_open"] for state in states] == [1, 0] * 300
    assert states[-1]["last_seen"] == "2026-03-01T21:59:00Z"
    assert len(subscriber.on("radio2mqtt/heard/+")) == 601
    assert len(subscriber.on("radio2mqtt/sensor/bell/event")) == 1


def test_a_recording_begins_at_its_start(program, start_gateway, broker, tmp_path):
    (tmp_path / "porch.ook").write_bytes(simulate(program, "--format", "ook", *THERMOMETER))
    recording = {"type": "file", "path": "../porch.ook", "start": "2020-05-04T03:02:00Z"}
    gateway = start_gateway(HOUSE | {"inputs": [recording]}, arguments=["--print"]).wait()
    assert broker.retained()[f"{PORCH}/state"].json["last_seen"].startswith("2020-05-04T03:02:0")
    assert json.loads(gateway.output)["temperature_C"] == 15.2


def test_an_older_replay_changes_no_state(start_gateway, broker, tmp_path):
    start_gateway(replay_of(tmp_path, new=[(30, porch(15.0))])).wait()
    start_gateway(replay_of(tmp_path, old=[(10, porch(14.0))])).wait()
    assert broker.retained()[f"{PORCH}/state"].json["temperature_C"] == 15.0


def test_a_replay_of_a_missing_file_fails_and_says_which(start_gateway):
    gateway = start_gateway({"inputs": [{"type": "file", "path": "gone_433.92M_250k.cu8"}]})
    assert gateway.wait(expect=1).log.count("gone_433.92M_250k.cu8") == 1


def test_a_state_dir_in_use_is_refused(start_gateway, broker):
    first = start_gateway(HOUSE).wait_connected()
    second = start_gateway(HOUSE | {"state_dir": first.state_dir}, "second").wait(expect=1)
    assert "in use by another gateway" in second.log
    assert "connected" not in second.log
    wait_for(lambda: ask(first, "status")["healthy"], "the first gateway to be healthy")


def test_sighup_reloads_and_a_bad_file_changes_nothing(start_gateway, subscriber):
    gateway = start_gateway(HOUSE).wait_connected()
    hear(gateway, porch())
    gateway.reload("sensors:\n  porch: {model: Oregon-THGR810, nmae: Veranda}\n")
    gateway.wait_log(r"old settings stay in force: .*radio2mqtt.yaml:2: .*nmae.*name")
    assert "nmae" in " ".join(subscriber.request("status")["result"]["problems"])
    hear(gateway, door(True))
    subscriber.wait("radio2mqtt/sensor/door/state")

    sensors = HOUSE["sensors"] | {"porch": HOUSE["sensors"]["porch"] | {"name": "Veranda"}}
    gateway.reload(HOUSE | {"sensors": sensors})
    subscriber.wait(PORCH_CONFIG, lambda m: m.json["device"]["name"] == "Veranda")
    assert subscriber.request("status")["result"]["problems"] == []


def test_the_birth_message_brings_discovery_and_states_but_no_event(start_gateway, subscriber):
    gateway = start_gateway(HOUSE | {"interval": "24h"})
    gateway.send(door(True), press(1), warning())
    subscriber.wait("radio2mqtt/sensor/bell/event")
    subscriber.wait("radio2mqtt/alert/event")
    subscriber.clear()
    subscriber.publish("homeassistant/status", "online")
    subscriber.wait("radio2mqtt/sensor/door/state")
    topics = [m.topic for m in subscriber.messages]
    assert topics.index(BRIDGE_CONFIG) < \
        topics.index("homeassistant/device/radio2mqtt-sensor-door/config") < \
        topics.index("radio2mqtt/sensor/door/state")
    assert subscriber.request("status")["result"]["homeassistant"]["status"] == "online"
    assert not [m for m in subscriber.messages if m.topic.endswith("/event")]


def test_requests_are_answered_and_a_retained_one_is_not(start_gateway, broker, subscriber):
    subscriber.publish("radio2mqtt/bridge/request/permit_join", "ON", retain=True)
    gateway = start_gateway(HOUSE | {"sensors": {}, "adopt": "manual"}).wait_connected()
    hear(gateway, porch())
    assert not subscriber.request("status")["result"]["sensors"]["permit_join"]

    which = {"model": "Oregon-THGR810", "channel": 2, "id": 224}
    response = subscriber.request("adopt", which | {"new_key": "porch", "transaction": 7})
    assert response["ok"] and response["transaction"] == 7
    assert subscriber.wait(f"{PORCH}/state").json["temperature_C"] == 15.2
    assert subscriber.request("rename", {"key": "porch", "name": "Stoop"})["ok"]
    subscriber.wait(PORCH_CONFIG, lambda m: m.json["device"]["name"] == "Stoop")

    for verb, payload, words in [("adopt", "{oops", "not valid JSON"), ("adpot", "", "adopt"),
                                 ("forget", "nobody", "nobody"), ("rename", b"\xff\x00", "")]:
        response = subscriber.request(verb, payload)
        assert not response["ok"] and words in response["error"]

    assert subscriber.request("forget", "porch")["ok"]
    assert not [topic for topic in broker.retained() if "porch" in topic]


def test_a_receiver_publishes_only_under_its_own_name(start_gateway, subscriber):
    receiver = start_gateway({"role": "receiver", "name": "garden/shed", "inputs": HOUSE["inputs"]})
    receiver.wait_connected().send(porch(), warning())
    root = "radio2mqtt/receiver/garden_shed"
    subscriber.wait(f"{root}/heard/feed", count=2)
    assert subscriber.wait(f"{root}/status").json["role"] == "receiver"
    receiver.stop()
    subscriber.sync()
    assert [m.text for m in subscriber.on(f"{root}/availability")] == ["online", "offline"]
    assert {m.topic for m in subscriber.messages} == {
        f"{root}/availability", f"{root}/status", f"{root}/heard/feed"}
    assert not receiver.state_dir.exists()


def test_topics_and_unique_ids_follow_the_settings(start_gateway, broker, tmp_path):
    config = replay_of(tmp_path, day=[(0, porch())])
    start_gateway(config | {"mqtt": {"base_topic": "home/radio"},
                            "homeassistant": {"discovery_prefix": "ha"}}).wait()
    retained = broker.retained()
    assert {topic.split("/")[0] for topic in retained} == {"home", "ha"}
    for message in (m for topic, m in retained.items() if topic.startswith("ha/")):
        assert all(component["unique_id"].startswith("home_radio")
                   for component in message.json["components"].values())


def test_discovery_and_heard_can_be_left_out(start_gateway, subscriber, tmp_path):
    start_gateway(replay_of(tmp_path, day=[(0, porch())]) | {
        "mqtt": {"publish_heard": False}, "homeassistant": {"discovery": False}}).wait()
    subscriber.wait(f"{PORCH}/state")
    subscriber.sync()
    assert not subscriber.on("homeassistant/#") and not subscriber.on("radio2mqtt/heard/#")


def test_simulated_sensors_stay_out_of_the_real_state_and_files(start_gateway, subscriber):
    config = HOUSE | {"outputs": [{"type": "csv", "sensor": "porch", "path": "readings.csv"}]}
    gateway = start_gateway(config, arguments=["--simulate"])
    subscriber.wait("radio2mqtt/sensor/+/state")
    gateway.stop()
    assert [path.name for path in gateway.state_dir.iterdir()] == ["simulated"]
    assert not list(gateway.folder.glob("*.csv")) and not subscriber.on(f"{PORCH}/state")
