"""Awkward names, from the user and from the air, stay text wherever they go."""

import csv
import json
import sqlite3
from contextlib import closing
from urllib.parse import parse_qsl, quote, urlsplit
from xml.etree import ElementTree

import jinja2
from hardware import THERMOMETER, simulate
from harness import wait_for
from harness.house import ask, hear
from peers import EVENT, MailServer, Pbx, Phone, WebServer, header
from visitor import Client

# Short enough for every place, and with no line break, which names in the configuration refuse.
NAME = "../é/+#\"'{{7*7}}%s&<;--"
BROKEN = NAME + "\r\nBcc: x"
FEED = {"name": NAME, "type": "stdin", "format": "jsonl"}


def templates_in(value, key=""):
    if isinstance(value, dict):
        return [text for key, item in value.items() for text in templates_in(item, key)]
    if isinstance(value, list):
        return [text for item in value for text in templates_in(item, key)]
    return [value] if key.endswith("template") else []


def test_topics_discovery_the_store_and_exports(start_gateway, subscriber):
    gateway = start_gateway({
        "name": NAME, "state_dir": NAME[3:] + "?mode=ro", "inputs": [FEED], "interval": "1s",
        "sensors": {"own": {"model": NAME, "id": NAME, "name": BROKEN, "area": BROKEN}},
        "stations": {"all": {"name": BROKEN, "sensors": ["own"]}},
        "outputs": [{"type": "csv", "sensor": "own", "path": "own.csv"}],
    })
    subscriber.wait("radio2mqtt/bridge/availability")
    assert subscriber.request("permit_join", "ON")["ok"]
    values = {"temperature_C": 20, BROKEN: 3}
    hear(gateway, {"model": NAME, "id": NAME} | values,
         {"model": BROKEN, "id": BROKEN, "channel": BROKEN} | values)
    assert subscriber.wait("radio2mqtt/heard/.._é___\"'{{7*7}}%s&<;--").json["model"] == NAME
    stranger, = {sensor["key"] for sensor in ask(gateway, "sensors")["sensors"]} - {"own"}
    assert subscriber.request("rename", {"key": stranger, "name": BROKEN})["ok"]

    for kind, key in ("sensor", "own"), ("sensor", stranger), ("station", "all"):
        state = subscriber.wait(f"radio2mqtt/{kind}/{key}/state").json
        config = subscriber.wait(f"homeassistant/device/radio2mqtt-{kind}-{key}/config",
                                 lambda m: m.json["device"]["name"] == BROKEN).json
        shown = [jinja2.Template(text).render(value_json=state) for text in templates_in(config)]
        assert "20" in shown
    for message in subscriber.on("homeassistant/#"):
        assert len(message.topic.split("/")) == 4
        assert not any("7*7" in text for text in templates_in(message.json))

    client = Client(gateway.url)
    metrics = client.get("/metrics").text.splitlines()
    assert all(line.startswith(("# ", "radio2mqtt_")) for line in metrics)
    export = client.get(f"/api/history.csv?key={quote(stranger)}&range=day")
    assert export.status == 200 and "Bcc" not in export.headers
    assert client.get(f"/api/history?key={quote(BROKEN)}").status == 404
    gateway.stop()
    with (gateway.folder / "own.csv").open(newline="") as file:
        assert next(csv.DictReader(file))["temperature_C"] == "20"
    with closing(sqlite3.connect(gateway.folder / (NAME[3:] + "?mode=ro") / "sensors.db")) as store:
        assert store.execute("SELECT count(*) FROM sensors").fetchone() == (2,)
    remembered = {sensor["key"]: sensor for sensor in ask(gateway.start(), "sensors")["sensors"]}
    assert [remembered[stranger][key] for key in ("name", "model", "id")] == [BROKEN] * 3
    assert "\nBcc" not in gateway.log


def test_a_receiver_and_its_captures(start_gateway, subscriber, program, tmp_path):
    (tmp_path / "a_433.92M_250k.cu8").write_bytes(simulate(program, *THERMOMETER))
    gateway = start_gateway({
        "name": NAME, "role": "receiver", "capture": {"mode": "all", "folder": "captures"},
        "inputs": [{"name": NAME, "type": "file", "path": "../a_433.92M_250k.cu8"}]}).wait()
    subscriber.wait("radio2mqtt/receiver/+/heard/+")
    folder, = (gateway.folder / "captures").iterdir()
    assert folder.name.startswith("%2E%2E%2Fé") and list(folder.glob("*.cu8"))


def test_mail_urls_soap_and_sip(start_gateway, subscriber, tmp_path, request):
    pbx = Pbx(tmp_path).start()
    request.addfinalizer(pbx.stop)
    phone = Phone(tmp_path / "phone", pbx, "11")
    request.addfinalizer(phone.stop)
    (tmp_path / "names.json").write_text(json.dumps({"Bulletins": [["TOR", BROKEN]]}))
    one_line, station = NAME + "  Bcc: x", "'&<#/{{\""
    with MailServer() as mail, WebServer() as web:
        gateway = start_gateway({"inputs": [FEED], "alerts": {
            "database": "../names.json", "sip": pbx.login, "forwarders": [
                mail.forwarder | {"name": NAME, "subject": "@B @O", "format": "html", "body": "@B"},
                {"type": "http", "url": f"{web.url}/query", "format": "piwxrx"},
                {"type": "soap", "url": f"{web.url}/soap"},
                {"type": "sip", "to": "11", "body": "@B @O"}]}})
        gateway.send({"model": "SAME", "header": header(station=station)})
        message, query, soap = mail.wait(), web.wait("/query"), web.wait("/soap")
        gateway.wait_log("delivered TOR", count=4)
    assert message["Subject"] == f"{one_line} {station}" and "Bcc" not in message
    assert ElementTree.fromstring(f"<p>{message.get_content()}</p>").text.strip() == one_line
    wanted = {"Bulletin": one_line, "Originator": station}.items()
    assert dict(parse_qsl(urlsplit(query.path).query)).items() >= wanted
    assert {part.tag.split("}")[1]: part.text
            for part in ElementTree.fromstring(soap.body).iter()}.items() >= wanted
    wait_for(lambda: f"{one_line} {station}" in phone.log, "the message on the telephone")
    assert subscriber.wait(EVENT).json["station"] == station
    assert ask(gateway.stop().start(), "alerts")["alerts"][0]["event_name"] == one_line
