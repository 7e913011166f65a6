"""`radio2mqtt check`, and what it says of each kind of mistake."""

import os
import re
import subprocess
from pathlib import Path

import pytest

DOCS = Path(__file__).resolve().parents[2] / "docs"


@pytest.fixture
def check(program, tmp_path):
    def run(text, command="check", **variables):
        path = tmp_path / "house.yaml"
        path.write_text(text)
        env = {k: v for k, v in os.environ.items() if not k.startswith("RADIO2MQTT_")}
        return subprocess.run([program, command, "-c", path], capture_output=True, text=True,
                              env=env | variables, timeout=60)

    return run


@pytest.mark.parametrize("text, line, words", [
    ("name: a\nintervall: 5s\n", 2, "intervall: unknown key; did you mean 'interval'?"),
    ("mqtt:\n  url: mqtt://a\n  pasword: x\n", 3, "mqtt.pasword: unknown key; did you mean 'passw"),
    ("mqtt:\n  url: mqtt://a\nusername: x\n", 3, "indent it under 'mqtt'"),
    ("inputs:\n  - type: rtlsdr\n  - type: rtl_tpc\n", 3, "did you mean 'rtl_tcp'?"),
    ("inputs:\n  - frequency: 433.92\n", 2, "did you mean 433.92M?"),
    ("inputs: []\n", 1, "name an input"),
    ("role: reciever\n", 1, "did you mean 'receiver'?"),
    ("interval: soon\n", 1, "interval: expected a duration"),
    ("name: a\n\nname: b\n", 3, "given twice; the first is on line 1"),
    ("mqtt:\n  url: mqtt://a\n username: b\n", 3, "check the indentation"),
    ("mqtt:\n  url: http://a\n", 2, "mqtt.url: the address must start with mqtt://"),
    ("mqtt:\n  url: mqtt://me:hunter2@a\n", 2, "as username and password"),
    ("mqtt:\n  base_topic: radio/#\n", 2, "mqtt.base_topic"),
    ("mqtt:\n  url: mqtts://a\n  ca_file: gone.pem\n", 3, "gone.pem: No such file"),
    ("mqtt:\n  username: a\n  password: ${NO_SUCH_NAME}\n", 3, "NO_SUCH_NAME is not set"),
    ("mqtt:\n  username: a\n  password: !secret hunter2\n", 3, "password_file"),
])
def test_a_mistake_gets_its_file_line_and_cure(check, tmp_path, text, line, words):
    result = check(text)
    assert (result.returncode, result.stdout) == (2, "")
    assert f"{tmp_path}/house.yaml:{line}: " in result.stderr and words in result.stderr
    assert "hunter2" not in result.stderr


def test_run_refuses_what_check_refuses(check):
    result = check("intervall: 5s\n", "run")
    assert result.returncode == 2 and "house.yaml:1: intervall" in result.stderr


def test_variables_fill_in_and_paths_start_at_the_file(check, tmp_path):
    result = check('name: "$$${WHO}-${UNSET_NAME:-pi}"\nstate_dir: memory\n', WHO="me",
                   RADIO2MQTT_NAME="loses", RADIO2MQTT_MQTT_URL="mqtts://nas",
                   RADIO2MQTT_FREQUENCY="433,92M, 868.3M", RADIO2MQTT_MQTT_USRNAME="a")
    assert result.returncode == 0
    for words in "$me-pi (gateway)", "mqtts://nas:8883", "433.92, 868.3 MHz", f"{tmp_path}/memory":
        assert words in result.stdout
    assert "did you mean RADIO2MQTT_MQTT_USERNAME?" in result.stderr
    assert not (tmp_path / "memory").exists()


def test_the_state_dir_follows_systemd_and_xdg(check):
    assert "state_dir:  /a\n" in check("", STATE_DIRECTORY="/a:/b", XDG_STATE_HOME="/c").stdout
    assert " /c/radio2mqtt\n" in check("", STATE_DIRECTORY="", XDG_STATE_HOME="/c").stdout


def test_the_examples_in_the_manual_are_valid(check):
    examples = re.findall(r"```yaml\n(.*?)```", (DOCS / "configuration.md").read_text(), re.S)
    assert examples
    for example in examples:
        result = check(example, MQTT_PASSWORD="secret")
        assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("command", ["run", "check"])
def test_help_shows_an_example_and_wrong_usage_is_2(program, command):
    text = subprocess.run([program, command, "--help"], check=True, capture_output=True).stdout
    assert f"  radio2mqtt {command} -c " in text.decode().split("Example")[1]
    for arguments in ["--nonsense"], ["-c"], ["house.yaml"], ["-c", "/nonexistent/house.yaml"]:
        result = subprocess.run([program, command, *arguments], capture_output=True, text=True)
        assert result.returncode == 2 and arguments[-1] in result.stderr
