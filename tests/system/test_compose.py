"""What can be tried of docker/compose.yaml with no engine."""

import json

import pytest
import yaml
from rig import REPOSITORY
from rig.roots import APT_INSTALL

DOCKER = REPOSITORY / "docker"


@pytest.mark.needs("python")
def test_the_optional_broker_takes_only_its_login(roots, start, tmp_path):
    """With Debian's Mosquitto in place of the image's."""
    service = yaml.safe_load((DOCKER / "compose.yaml").read_text())["services"]["mosquitto"]
    (tmp_path / "data").mkdir()
    broker = start(roots["python"], service["command"],
                   env=dict(zip(service["environment"], ["radio", "s3cret $word"])),
                   volumes={"/mosquitto/setup": DOCKER / "mosquitto",
                            "/mosquitto/data": tmp_path / "data"})
    broker.wait_log(" running")
    publish = ["mosquitto_pub", "-t", "topic", "-m", "text"]
    roots["python"].run(*publish, "-u", "radio", "-P", "s3cret $word")
    assert "not authorised" in roots["python"].run(*publish, expect=None)
    broker.stop()


@pytest.mark.long
def test_compose_accepts_the_file(roots, create):
    root = create(roots["base"])
    root.shell(f"{APT_INSTALL} docker-compose", online=True)
    services = json.loads(root.shell("""
        cp -r /given /docker; cd /docker; cp example.env .env
        docker-compose --profile broker config --format json
        """, volumes={"/given": DOCKER}))["services"]
    assert services["radio2mqtt"]["group_add"] == ["46"]
    assert services["mosquitto"]["environment"]["RADIO2MQTT_MQTT_USERNAME"] == "radio"
