"""The Home Assistant add-on, built as the Supervisor builds it and started against a stand-in."""

import http.client
import json
import re
import subprocess

import pytest
import yaml
from harness import TIMEOUT_S, wait_for
from rig import REPOSITORY, buildah
from rig.supervisor import SUPERVISOR_ADDRESS, TOKEN, Supervisor

pytestmark = pytest.mark.needs("addon")

MANIFEST = yaml.safe_load((REPOSITORY / "config.yaml").read_text())
LOGIN = {"username": "radio", "password": "s3cret $word"}


@pytest.fixture
def supervisor(broker):
    started = Supervisor()
    started.mqtt = {"host": "127.0.0.1", "port": broker.port, "ssl": False, "protocol": "3.1.1",
                    "addon": "core_mosquitto", **LOGIN}
    yield started
    started.stop()


@pytest.fixture
def start_addon(roots, create, start, tmp_path):
    def start_addon(file=None, **options):
        assert options.keys() <= MANIFEST["schema"].keys()
        volumes = {"/data": tmp_path / "data", "/config": tmp_path / "config"}
        for folder in volumes.values():
            folder.mkdir()
        (tmp_path / "data/options.json").write_text(json.dumps(MANIFEST["options"] | options))
        if file:
            (tmp_path / "config/radio2mqtt.yaml").write_text(json.dumps(file))
        return start(create(roots["addon"], f"--add-host=supervisor:{SUPERVISOR_ADDRESS}"),
                     buildah.inspect(roots["addon"])["Docker"]["config"]["Cmd"],
                     volumes=volumes, env={"SUPERVISOR_TOKEN": TOKEN})

    return start_addon


def ask(path, source=SUPERVISOR_ADDRESS, method="GET", body=None):
    """As ingress does. Returns the status and the text."""
    connection = http.client.HTTPConnection("127.0.0.1", MANIFEST["ingress_port"], TIMEOUT_S,
                                            (source, 0))
    connection.request(method, path, body, {
        "Host": "home.example.org", "X-Ingress-Path": "/api/hassio_ingress/abc",
        "X-Forwarded-For": "127.0.0.9", "Content-Type": "application/json"})
    answer = connection.getresponse()
    return answer.status, answer.read().decode()


def test_the_manifest_keeps_the_supervisors_rules():
    files = subprocess.check_output(["git", "-c", "safe.directory=*", "ls-files"], cwd=REPOSITORY,
                                    text=True).split()
    # Any file of such a name is taken for an add-on.
    assert [f for f in files if re.search(r"(^|/)config\.(yaml|yml|json)$", f)] == ["config.yaml"]
    assert yaml.safe_load((REPOSITORY / "repository.yaml").read_text())["name"]
    assert {"name", "version", "slug", "description", "arch"} <= MANIFEST.keys()
    assert "image" not in MANIFEST and set(MANIFEST["arch"]) == {"aarch64", "amd64"}
    assert "BUILD_FROM" not in (REPOSITORY / "Dockerfile").read_text()
    # The Supervisor offers an update only when this number changes.
    assert f"VERSION {MANIFEST['version']} " in (REPOSITORY / "CMakeLists.txt").read_text()
    for key, kind in MANIFEST["schema"].items():
        kind = kind[0] if isinstance(kind, list) else kind
        assert re.fullmatch(r"(str|bool|password|port|int|(int|list|match|device)\(.+\))\??", kind)
        assert kind.endswith("?") != (key in MANIFEST["options"]), key
    labels = yaml.safe_load((REPOSITORY / "translations/en.yaml").read_text())
    assert labels["configuration"].keys() == MANIFEST["schema"].keys()


def test_it_waits_for_the_supervisors_broker_and_serves_ingress(start_addon, supervisor, broker,
                                                                tmp_path):
    service, supervisor.mqtt = supervisor.mqtt, None
    addon = start_addon(alert_locations=["039173", "039095"])
    addon.wait_log("Waiting for an MQTT broker")
    supervisor.mqtt = service | {"port": str(service["port"])}
    subscriber = broker.subscribe()
    discovery = subscriber.wait("homeassistant/device/radio2mqtt-bridge/config").json
    assert "alert" in discovery["components"]

    status, page = ask("/")
    assert status == 200 and not re.search(r'(src|href)="/', page)
    assert ask("/api/request/permit_join", method="POST", body="{}")[0] == 200
    assert ask("/", source="127.0.0.9")[0] == 403
    addon.stop()
    assert list((tmp_path / "data/state").glob("*.db")) and LOGIN["password"] not in addon.log


def test_it_stops_while_it_waits(start_addon, supervisor):
    supervisor.mqtt = None
    addon = start_addon()
    addon.wait_log("Waiting for an MQTT broker")
    addon.stop()


@pytest.mark.parametrize("options, expected", [
    ({"dongle_serial": "absent", "frequency": "weather", "gain": "30"},
     {"type": "rtlsdr", "frequency_hz": 162487500}),
    ({"input": "rtl_tcp", "rtl_tcp_host": "127.0.0.1", "rtl_tcp_port": 9, "frequency": "868.3M"},
     {"type": "rtl_tcp", "frequency_hz": 868300000}),
    ({"input": "serial", "serial_port": "/data/no-port"}, {"type": "serial"}),
    ({"input": "gpio", "gpio_line": 1023, "interval": "5m", "altitude": 120}, {"type": "gpio"}),
], ids=["rtlsdr", "rtl_tcp", "serial", "gpio"])
def test_options_give_the_input_and_a_broker(start_addon, supervisor, broker, options, expected):
    addon = start_addon(mqtt_url=broker.url, mqtt_username=LOGIN["username"],
                        mqtt_password=LOGIN["password"], **options)
    (found,) = broker.subscribe().wait("radio2mqtt/bridge/status").json["inputs"]
    assert found.items() >= expected.items() and supervisor.requests == 0
    addon.stop()


def test_a_missing_option_is_named(start_addon):
    addon = start_addon(input="gpio")
    addon.wait(expect=2)
    assert "needs the option gpio_line" in addon.log


def test_a_file_gives_inputs_and_sensors(start_addon, supervisor, broker):
    addon = start_addon({"mqtt": {"base_topic": "attic"}, "inputs": [{"type": "simulator"}]})
    assert broker.subscribe().wait("attic/heard/simulator").json["model"]
    addon.stop()


def test_the_supervisors_login_does_not_go_to_the_files_broker(start_addon, supervisor, broker):
    addon = start_addon({"mqtt": {"url": broker.url}})
    wait_for(lambda: "not authorised" in broker.log, "the broker to refuse a client with no login")
    assert supervisor.requests == 0
    addon.stop()
