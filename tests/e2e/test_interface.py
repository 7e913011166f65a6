"""The public names are kept for good. interface/names.txt lists them, and may only grow.

To list new ones there: PIN_NAMES=1 scripts/test -k test_interface
"""

import json
import os
import re
import subprocess
import textwrap
import time
from pathlib import Path

from hardware import THERMOMETER, simulate
from harness import TIMEOUT_S
from harness.house import HOUSE, door, gauge, hear, porch, press, warning
from visitor import Client

INTERFACE = Path(__file__).parent / "interface"
ROUTES = ["healthz", "api/status", "api/sensors", "api/candidates", "api/decisions", "api/alerts",
          "api/access", "api/history?key=porch&range=day", "api/spectrum?input=simulator"]
CHANGES = ["tune", "capture", "settings", *(f"request/{verb}" for verb in (
    "adopt", "ignore", "unignore", "rename", "replace", "forget", "permit_join", "test_alert"))]
# Their members are named by the user or by the air, or are pinned in another place.
OPEN = {"state", "receivers", "choices", "values", "wraps_at", "finding", "active"}


def output_of(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def fields_of(value, path=""):
    if isinstance(value, list):
        return {field for item in value for field in fields_of(item, path)}
    if not isinstance(value, dict) or path.rpartition(".")[2] in OPEN:
        return set()
    return {field for key, item in value.items()
            for field in {f"{path}.{key}"[1:]} | fields_of(item, f"{path}.{key}")}


def pinned():
    """A place stands at the margin, and its names are indented below it."""
    blocks = re.findall(r"(?m)^(\S.*)\n((?: .*\n)*)", (INTERFACE / "names.txt").read_text())
    return {place: set(names.split()) for place, names in blocks}


def pin(found):
    old = pinned()
    (INTERFACE / "names.txt").write_text("".join(
        place + "\n" + "".join(f"  {line}\n" for line in textwrap.wrap(
            " ".join(sorted(old.get(place, set()) | found.get(place, set()))), 98,
            break_on_hyphens=False)) for place in sorted(old | found)))


def assert_kept(find, *kinds):
    """Some names appear only after a while, so it looks until it has seen them all."""
    if os.environ.get("PIN_NAMES"):
        pin(find())
    missing = {place: names for place, names in pinned().items() if place.split()[0] in kinds}
    assert {place.split()[0] for place in missing} == set(kinds)
    deadline_s = time.monotonic() + TIMEOUT_S
    while missing:
        found = find()
        missing = {place: lost for place, names in missing.items()
                   if (lost := names - found.get(place, set()))}
        assert not missing or time.monotonic() < deadline_s, missing
        time.sleep(0.3)


def test_commands_flags_and_models(program, tmp_path):
    found = {}
    for command in re.findall(r"(?m)^  (\w+)  ", output_of(program, "--help")):
        text = output_of(program, command, "--help")
        options = re.findall(r"(?m)^ +(?:(-\w), )?(--[\w-]+)", text)
        found[f"command {command}"] = {flag for flags in options for flag in flags if flag}
    models = [json.loads(line) for line in output_of(program, "protocols").splitlines()]
    found["output protocols"] = fields_of(models)
    for model in models:
        found[f"model {model['model']}"] = set(model["fields"])
    (tmp_path / "a.cu8").write_bytes(simulate(program, *THERMOMETER))
    (tmp_path / "a.jsonl").write_text(json.dumps(warning()))
    lines = output_of(program, "decode", tmp_path / "a.cu8", tmp_path / "a.jsonl").splitlines()
    found["output decode"] = fields_of([json.loads(line) for line in lines])
    assert_kept(lambda: found, "command", "model", "output")


def test_configuration_keys_and_variables(program):
    variables = (
        "NAME=pi ROLE=gateway LOG_LEVEL=info STATE_DIR=state INTERVAL=1m ADOPT=auto ALTITUDE=1 "
        "MQTT_URL=mqtts://a MQTT_USERNAME=a MQTT_PASSWORD=a MQTT_PASSWORD_FILE=secret.txt "
        "MQTT_CA_FILE=secret.txt MQTT_BASE_TOPIC=a DISCOVERY_PREFIX=a WEB_LISTEN=off "
        "WEB_PASSWORD=a WEB_PASSWORD_FILE=secret.txt WEB_INGRESS=false ALERT_LOCATIONS=039173 "
        "INPUT_TYPE=rtlsdr INPUT_HOST=a INPUT_PORT=1 INPUT_SERIAL=1 INPUT_LINE=1 FREQUENCY=433M "
        "BAND=433 SAMPLE_RATE=250k GAIN=1 PPM=1 CONFIG=every_key.yaml")
    env = dict(f"RADIO2MQTT_{pair}".split("=") for pair in variables.split())
    result = subprocess.run([program, "check"], cwd=INTERFACE, env=env, capture_output=True,
                            text=True)
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.startswith("every_key.yaml is valid.")


def test_topics_unique_ids_and_routes(start_gateway, subscriber):
    receiver = start_gateway({"name": "shed", "role": "receiver", "inputs": HOUSE["inputs"]},
                             name="receiver").wait_connected()
    gateway = start_gateway(HOUSE | {
        "inputs": HOUSE["inputs"] + [{"type": "simulator"}], "altitude": 100,
        "stations": {"garden": {"sensors": ["porch", "gauge"]}},
        "outputs": [{"type": "csv", "sensor": "porch", "path": "porch.csv"}],
        "alerts": {"forwarders": [{"type": "console"}]}})
    subscriber.wait("radio2mqtt/bridge/availability")
    client = Client(gateway.url)
    receiver.send(porch())
    hear(gateway, *(reading | {"snr_db": 20} for reading in (
        porch(), gauge(10), door(True), press(2), porch() | {"channel": 9, "id": 1})))
    gateway.send(warning())
    assert subscriber.request("ignore", {"model": "Acme", "transaction": 1})["ok"]
    assert not subscriber.request("ignore", "nobody")["ok"]
    for leaf in "sensor/bell/event", "station/garden/state", "alert/event", "receiver/+/heard/+":
        subscriber.wait(f"radio2mqtt/{leaf}")
    assert {client.get(f"/api/{route}").status for route in CHANGES} == {405}
    assert client.get("/api/history.csv?key=porch&range=week").text.startswith("\ufefftime,")
    assert "recording" in client.get("/api/recording?id=a").json["error"]

    def find():
        found = {}
        for message in list(subscriber.messages):
            if message.topic.startswith("homeassistant/"):
                found.setdefault(f"discovery {message.topic}", set()).update(
                    part.get("unique_id") for part in message.json["components"].values())
            elif "/request/" not in message.topic and "simulator" not in message.topic:
                is_json = message.text.startswith("{")
                found.setdefault(f"topic {message.topic}", set()).update(
                    fields_of(message.json) if is_json else {message.text})
        for route in ROUTES:
            found[f"route /{route}"] = fields_of(client.get(f"/{route}").json)
        found["route /metrics"] = set(re.findall(r"# TYPE (\w+)", client.get("/metrics").text))
        return found

    assert_kept(find, "discovery", "route", "topic")
