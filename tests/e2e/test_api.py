"""The HTTP routes of the running gateway."""

import base64
import csv
import io
import re
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest
from hardware import THERMOMETER, UsbBus, simulate
from harness import free_port, wait_for
from visitor import SENSORS, Client, replay_garden

STDIN = [{"name": "feed", "type": "stdin", "format": "jsonl"}]
DEBUG = {"log_level": "debug"}


@pytest.fixture
def serve(start_gateway):
    def start(config={}, **options):
        gateway = start_gateway({"inputs": STDIN} | config, **options)
        return gateway, Client(gateway.url)

    return start


def test_health_follows_the_dongle_and_the_broker(serve, broker, build, tmp_path):
    bus = UsbBus(build, tmp_path / "usb")
    dongle = bus.plug_in()
    _, client = serve({"inputs": [{"type": "rtlsdr"}]}, env=bus.env)

    def expect(status, words):
        def fits():
            health = client.get("/healthz")
            return health.status == status and words in health.json["summary"]

        wait_for(fits, f"{status} and {words!r} at /healthz")

    expect(200, "All is well")
    broker.stop()
    expect(503, "The broker at")
    broker.start()
    expect(200, "All is well")
    dongle.unplug()
    expect(503, "dongle")


def test_sensors_are_listed_heard_or_not_and_in_metrics(serve):
    gateway, client = serve({"sensors": SENSORS, "inputs": [STDIN[0] | {"name": "a-feed"}]})
    gateway.wait_connected().send(SENSORS["porch"] | {"temperature_C": -3.5, "humidity": 60})
    listed = client.wait("/api/sensors", lambda answer: any(s["state"] for s in answer["sensors"]))
    assert {sensor["key"]: sensor["available"] for sensor in listed["sensors"]} == {
        "porch": True, "mast": False, "gauge": False, "shed": False}

    response = client.get("/metrics")
    assert response.headers["Content-Type"].startswith("text/plain; version=0.0.4")
    samples = [line for line in response.text.splitlines() if not line.startswith("#")]
    for line in samples:
        assert re.fullmatch(r'radio2mqtt_\w+(\{(\w+="[^"]*",?)+\})? -?[\d.e+]+', line)
    assert len({line.rsplit(" ", 1)[0] for line in samples}) == len(samples)
    assert set(samples) >= {
        "radio2mqtt_healthy 1", "radio2mqtt_mqtt_connected 1", "radio2mqtt_sensors 4",
        "radio2mqtt_store_ok 1", "radio2mqtt_alerts_in_force 0",
        'radio2mqtt_input_transmissions_total{input="a-feed"} 1',
        'radio2mqtt_sensor_value{sensor="porch",field="temperature_C"} -3.5'}


def test_only_this_machine_and_this_site_may_make_a_change(serve):
    gateway, client = serve()
    for headers in [{"X-Forwarded-For": "192.0.2.7"}, {"Forwarded": "for=192.0.2.7"},
                    {"X-Ingress-Path": "/api/hassio_ingress/x"}, {"Host": "other.example"},
                    {"Origin": "http://other.example"}, {"Sec-Fetch-Site": "cross-site"}]:
        assert client.post("/api/settings", DEBUG, headers).status == 403, headers
    assert client.post("/api/settings", DEBUG, {"Content-Type": "text/plain"}).status == 415
    assert client.get("/api/settings?log_level=debug").status == 405
    assert client.get("/api/status", {"Host": "other.example"}).status == 403
    assert client.get("/api/status").json["log_level"] == "info"
    assert client.post("/api/settings", DEBUG, {"Origin": gateway.url.rstrip("/")}).status == 200
    assert client.get("/api/status").json["log_level"] == "debug"


def test_a_password_or_ingress_opens_the_way(serve):
    _, client = serve({"web": {"password": "sesame"}})
    basic = "Basic " + base64.b64encode(b"anyone:sesame").decode()
    for given, status in ("", 401), ("Bearer wrong", 401), ("Bearer sesame", 200), (basic, 200):
        headers = {"Authorization": given, "X-Forwarded-For": "192.0.2.7"}
        assert client.post("/api/settings", DEBUG, headers).status == status

    _, client = serve({"web": {"ingress": True, "ingress_peer": "127.0.0.1"}}, name="addon")
    headers = {"X-Ingress-Path": "/api/hassio_ingress/x", "Host": "home.example"}
    assert client.post("/api/settings", DEBUG, headers).status == 200
    assert client.post("/api/settings", DEBUG, headers | {"Origin": "null"}).status == 403


def test_a_wrong_request_is_told_why(serve):
    _, client = serve({"sensors": SENSORS})
    for response, status, words in [
        (client.get("/api/history?key=nobody"), 404, "nobody"),
        (client.get("/api/history?key=porch&range=decade"), 400, "day, week"),
        (client.get("/api/spectrum?input=%FF"), 404, "no input"),
        (client.get("/api/recording?id=../radio2mqtt.yaml"), 404, "recording"),
        (client.get("/../radio2mqtt.yaml"), 404, "no such"),
        (client.post("/api/settings", {"log_levle": "debug"}), 400, "log_level"),
        (client.post("/api/settings", {"sip_codec": "pcma"}), 400, "sip"),
        (client.post("/api/tune", {"input": "feed", "gain": 20}), 400, "tune"),
        (client.post("/api/tune", {"input": "feed", "frequency_hz": 433.92}), 400, "frequency_hz"),
        (client.post("/api/request/adopt", {"key": "nobody"}), 400, "nobody"),
        (client.post("/api/request/adopt", []), 400, "JSON object"),
        (client.request("POST", "/api/settings", None, {"Content-Length": "99999"}), 413, "16 KiB"),
    ]:
        assert (response.status, words in response.json["error"]) == (status, True), response.text


def test_no_secret_is_shown_or_logged(serve, make_broker):
    secrets = [f"secret-{number}-word" for number in range(7)]
    nowhere = f"127.0.0.1:{free_port()}"
    mail = {"server": f"smtp://{nowhere}", "to": "me@example.org", "username": "me"}
    gateway, client = serve({
        "log_level": "debug", "web": {"password": secrets[0]},
        "mqtt": {"username": "radio", "password": secrets[1]},
        "report": {"email": mail | {"password": secrets[2]}},
        "alerts": {
            "sip": {"server": nowhere, "listen": "127.0.0.1:0", "extension": "162",
                    "password": secrets[3]},
            "forwarders": [mail | {"type": "email", "password": secrets[4]},
                           {"type": "http", "url": f"http://{nowhere}/{secrets[5]}",
                            "token": secrets[6]}]},
    }, broker=make_broker(users={"radio": "another"}).start())
    login = {"Authorization": f"Bearer {secrets[0]}"}
    assert client.post("/api/request/test_alert", {}, login).status == 200
    assert client.post("/api/settings", {"sip_codec": "pcma", "audio_gain_db": 6}, login).json["ok"]
    status = client.wait("/api/status", lambda status: status["broker"]["error"] and all(
        forwarder["error"] for forwarder in status["alerts"]["forwarders"]))
    assert status["alerts"]["sip"].items() >= {"codec": "pcma", "gain_db": 6}.items()
    shown = "".join(client.get(path).text for path in
                    ("/", "/api/status", "/api/alerts", "/api/access", "/metrics", "/healthz"))
    shown += gateway.stop().log
    assert [secret for secret in secrets if secret in shown] == []


def test_an_export_holds_the_history_and_its_name_stays_text(serve, start_gateway, tmp_path):
    sensors = SENSORS | {"gauge": SENSORS["gauge"] | {"name": '=1+1, "rain"'}}
    replay_garden(start_gateway, tmp_path, days=2)
    _, client = serve({"sensors": sensors})
    response = client.get("/api/history.csv?key=gauge&range=week")
    assert response.headers["Content-Disposition"] == 'attachment; filename="gauge-week.csv"'
    rows = list(csv.DictReader(io.StringIO(response.body.decode("utf-8-sig"))))
    assert {row["name"] for row in rows} == {'\'=1+1, "rain"'}
    assert sum(int(row["transmissions"]) for row in rows) == 288
    assert sum(float(row["rain_total_mm_added"] or 0) for row in rows) == pytest.approx(6)


def test_slow_and_many_clients_cost_no_sample(serve, subscriber, program, build, tmp_path):
    bus = UsbBus(build, tmp_path / "usb")
    dongle = bus.plug_in()
    _, client = serve({"inputs": [{"name": "attic", "type": "rtlsdr"}]}, env=bus.env)
    client.wait("/healthz", lambda health: health["healthy"])
    assert client.get("/api/spectrum?input=attic").json["rows"] == []  # nobody was looking

    stuck = [socket.create_connection(client.address) for _ in range(200)]
    for number, connection in enumerate(stuck):
        connection.sendall(b"GET /chart.min.js HTTP/1.1\r\nHost: localhost\r\n\r\n" * 20
                           if number % 10 == 0 else b"GET /api/sta")
    dongle.play(simulate(program, *THERMOMETER))
    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(lambda _: client.get("/healthz").status, range(300))) == {200}
    subscriber.wait("radio2mqtt/heard/attic")
    assert client.get("/api/status").json["inputs"][0]["dropped"] == 0
    assert client.wait("/api/spectrum?input=attic", lambda spectrum: spectrum["rows"])
    for connection in stuck:
        connection.close()
