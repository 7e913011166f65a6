"""The image of docker/Dockerfile, run as an engine would run it."""

import json
import shutil
import socket
import struct
import threading
import time

import pytest
from harness import free_port, wait_for
from rig import REPOSITORY, buildah

pytestmark = pytest.mark.needs("image")

STATE = "/var/lib/radio2mqtt"
USER = 8433
THERMOMETER = ["Oregon-THGR810", "id=224", "channel=2", "temperature_C=15.2"]


@pytest.fixture(scope="module")
def settings(roots):
    return buildah.inspect(roots["image"])["Docker"]["config"]


@pytest.fixture
def container(roots, create):
    return create(roots["image"])


@pytest.fixture
def volume(tmp_path):
    (tmp_path / "state").mkdir()
    shutil.chown(tmp_path / "state", USER, USER)
    return tmp_path / "state"


@pytest.fixture
def rtl_tcp():
    """Serves samples over and over at a dongle's pace. Returns the port."""
    servers = []

    def serve(server, samples):
        with server.accept()[0] as client:
            client.sendall(b"RTL0" + struct.pack(">II", 5, 29))
            try:
                while True:
                    for at in range(0, len(samples), 50000):
                        client.sendall(samples[at:at + 50000])
                        time.sleep(0.1)
            except ConnectionError:
                pass

    def start(samples):
        servers.append(socket.create_server(("127.0.0.1", free_port())))
        threading.Thread(target=serve, args=(servers[-1], samples), daemon=True).start()
        return servers[-1].getsockname()[1]

    yield start
    for server in servers:
        server.close()


def test_it_is_not_root_and_holds_no_compiler(roots, settings, container):
    assert container.run("id").startswith(f"uid={USER}(radio2mqtt)")
    assert "46(plugdev)" in container.run("id", user="radio2mqtt")
    assert list(settings["Volumes"]) == [STATE]
    container.shell(f"touch {STATE}/writable; ! command -v cc; ! test -e /source")
    # The library holds the name only if it knows that dongle.
    container.shell("grep -q 'Blog V4' /usr/lib/*/librtlsdr.so.0")


def test_a_mounted_volume_is_the_one_that_every_run_sees(container, volume):
    """The tests below rest on this. Left to itself, buildah misses it in about one run of four."""
    for _ in range(24):
        container.run("sh", "-c", f"echo >>{STATE}/runs",
                      volumes={STATE: volume, "/run/secrets/mqtt": REPOSITORY / "README.md"})
    assert (volume / "runs").read_text() == "\n" * 24


def test_variables_alone_bring_a_sensor_to_the_broker(settings, container, start, broker, volume,
                                                      rtl_tcp, tmp_path):
    container.run("radio2mqtt", "simulate", "-o", f"{STATE}/sent.cu8", *THERMOMETER, *THERMOMETER,
                  volumes={STATE: volume})  # twice, for the pause between them
    (tmp_path / "password").write_text("s3cret $word\n")
    env = {
        "RADIO2MQTT_MQTT_URL": broker.url,
        "RADIO2MQTT_MQTT_USERNAME": "radio",
        "RADIO2MQTT_MQTT_PASSWORD_FILE": "/run/secrets/mqtt",
        "RADIO2MQTT_FREQUENCY": "433.92M",
        "RADIO2MQTT_INPUT_TYPE": "rtl_tcp",
        "RADIO2MQTT_INPUT_HOST": "127.0.0.1",
        "RADIO2MQTT_INPUT_PORT": rtl_tcp((volume / "sent.cu8").read_bytes()),
    }
    options = {"env": env, "volumes": {STATE: volume, "/run/secrets/mqtt": tmp_path / "password"}}
    check = settings["Healthcheck"]["Test"][1:]
    health = ["sh", "-c", '"$@" >/dev/null 2>&1; echo $?', "sh", *check]
    subscriber = broker.subscribe()
    assert container.run(*health, **options) == "1\n"

    gateway = start(container, settings["Entrypoint"] + settings["Cmd"], **options)
    heard = subscriber.wait("radio2mqtt/heard/+").json
    assert subscriber.request("adopt", {"model": heard["model"], "channel": 2, "id": 224,
                                        "new_key": "porch"})["ok"]
    assert subscriber.wait("radio2mqtt/sensor/porch/state").json["temperature_C"] == 15.2
    wait_for(lambda: container.run(*health, **options) == "0\n", "health")
    gateway.stop()
    assert broker.retained()["radio2mqtt/bridge/availability"].text == "offline"

    # The volume remembers the sensor. With no samples, the container is unhealthy.
    subscriber.clear()
    subscriber.publish("homeassistant/device/radio2mqtt-sensor-porch/config", retain=True)
    env["RADIO2MQTT_INPUT_PORT"] = free_port()
    gateway = start(container, settings["Entrypoint"] + settings["Cmd"], **options)
    subscriber.wait("homeassistant/device/radio2mqtt-sensor-porch/config", lambda m: m.text)
    assert "503" in container.run(*check, expect=1, **options)
    gateway.stop()


def test_a_mounted_file_replays_a_real_capture(settings, container, start, broker, volume, shared,
                                               tmp_path):
    cases = map(json.loads, (shared / "corpus/iq/manifest.jsonl").read_text().splitlines())
    case = next(c for c in cases if c["expect"] and c["expect"][0]["model"] == "Oregon-THGR810")
    expected = case["expect"][0]
    shutil.copyfile(shared / "corpus/iq" / case["file"], volume / "capture_433.92M_250k.cu8")
    (tmp_path / "radio2mqtt.yaml").write_text(json.dumps({
        "mqtt": {"url": broker.url, "username": "radio", "password": "${SECRET}"},
        "inputs": [{"type": "file", "path": f"{STATE}/capture_433.92M_250k.cu8"}],
        "sensors": {"porch": {key: expected[key] for key in ("model", "channel", "id")}},
    }))
    start(container, settings["Entrypoint"] + settings["Cmd"], env={"SECRET": "s3cret $word"},
          volumes={STATE: volume, "/etc/radio2mqtt/radio2mqtt.yaml": tmp_path / "radio2mqtt.yaml"}
          ).wait()
    state = broker.retained()["radio2mqtt/sensor/porch/state"].json
    assert [state[key] for key in ("temperature_C", "humidity")] == [
        expected[key] for key in ("temperature_C", "humidity")]


def test_the_example_variables_are_valid_for_any_user(container):
    lines = (REPOSITORY / "docker/example.env").read_text().splitlines()
    env = dict(line.split("=", 1) for line in lines if line and not line.startswith("#"))
    summary = container.run("radio2mqtt", "check", env=env, user="99:100", expect=None)
    assert "is valid" in summary and "mqtt://mosquitto:1883" in summary and "warning" not in summary
