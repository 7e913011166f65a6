"""scripts/run, as a new user starts it. It uses the optimised build."""

import os
import re
import signal
import socket
import subprocess
from pathlib import Path

import pytest
from hardware import THERMOMETER, UsbBus, simulate
from harness import TIMEOUT_S, Subscriber, wait_for

SCRIPT = Path(__file__).resolve().parents[2] / "scripts/run"
STATES = "radio2mqtt/sensor/+/state"


class Session:
    def __init__(self, folder, arguments, env):
        self._path = folder / "terminal"
        with self._path.open("w") as terminal:
            self.process = subprocess.Popen([SCRIPT, *arguments], cwd=folder, env=env,
                                            stdin=subprocess.DEVNULL, stdout=terminal,
                                            stderr=terminal, start_new_session=True)

    @property
    def text(self):
        return self._path.read_text()

    def wait(self, pattern):
        def found():
            assert self.process.poll() is None, self.text
            return re.search(pattern, self.text)

        return wait_for(found, pattern, 5 * TIMEOUT_S)  # it may have to build

    def private_port(self):
        return int(self.wait(r"private Mosquitto runs at mqtt://127.0.0.1:(\d+)")[1])

    def press_ctrl_c(self):
        os.killpg(self.process.pid, signal.SIGINT)
        assert self.process.wait(TIMEOUT_S) == 0, self.text


@pytest.fixture
def usb(build, tmp_path):
    """Has no dongle, whatever this machine has."""
    return UsbBus(build, tmp_path / "usb")


@pytest.fixture
def start(tmp_path, usb):
    sessions = []

    def start_session(*arguments, **variables):
        env = {k: v for k, v in os.environ.items() if not k.startswith("RADIO2MQTT_")}
        env |= usb.env | variables | {"XDG_STATE_HOME": tmp_path / "xdg",
                                      "RADIO2MQTT_WEB_LISTEN": "127.0.0.1:0"}
        sessions.append(Session(tmp_path, arguments, env))
        return sessions[-1]

    yield start_session
    for session in sessions:
        print(session.text)
        session.process.kill()
        session.process.wait()


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def test_with_nothing_set_up_it_shows_simulated_sensors(start, tmp_path):
    session = start()
    port = session.private_port()
    subscriber = Subscriber(port)
    subscriber.wait(STATES, lambda m: "temperature_C" in m.json)
    subscriber.wait("homeassistant/device/+/config", lambda m: "humidity" in m.json["components"])
    subscriber.close()
    for words in "No RTL-SDR dongle", "Next: plug in", "the page is at http", "Oregon-THGR810":
        session.wait(words)
    session.press_ctrl_c()
    assert not is_listening(port) and not (tmp_path / "xdg").exists()
    assert "warning" not in session.text


@pytest.mark.parametrize("named_in", ["file", "variable"])
def test_simulated_readings_stay_away_from_a_named_broker(start, broker, tmp_path, named_in):
    (tmp_path / "house.yaml").write_text(f"mqtt: {{url: '{broker.url}'}}\n")
    session = start("-c", "house.yaml") if named_in == "file" else start(
        RADIO2MQTT_MQTT_URL=broker.url)
    port = session.private_port()
    session.wait("(?s)--publish-simulated.*connected to the broker")
    session.process.kill()  # which must leave nothing running either
    wait_for(lambda: not is_listening(port), "the private broker's end")
    assert "New connection" not in broker.log


def test_simulated_readings_go_there_when_asked(start, broker, subscriber):
    session = start("--publish-simulated", RADIO2MQTT_MQTT_URL=broker.url)
    session.wait("connected to the broker")
    subscriber.wait(STATES)
    session.press_ctrl_c()
    assert "private Mosquitto" not in session.text
    assert broker.retained()["radio2mqtt/bridge/availability"].text == "offline"


def test_a_dongle_is_heard_on_the_named_broker(start, usb, program, broker, subscriber):
    dongle = usb.plug_in()
    session = start(RADIO2MQTT_MQTT_URL=broker.url)
    session.wait("connected to the broker")
    dongle.play(simulate(program, *THERMOMETER))
    assert subscriber.wait("radio2mqtt/heard/rtlsdr").json["temperature_C"] == 15.2
    session.press_ctrl_c()
    assert "simulated" not in session.text and "Next: in Home Assistant" in session.text


def test_a_mistake_in_the_file_ends_it(start, tmp_path):
    (tmp_path / "house.yaml").write_text("mqqt: {}\n")
    session = start("-c", "house.yaml")
    assert session.process.wait(5 * TIMEOUT_S) == 2 and "did you mean 'mqtt'" in session.text
