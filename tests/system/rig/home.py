"""Home Assistant, Mosquitto and the packaged gateway, wired together."""

import contextlib
import json
import os
import shutil
from pathlib import Path

from harness import Broker, Gateway

from . import REPOSITORY
from .buildah import Container
from .homeassistant import HomeAssistant

# The named build is quicker to try a change with, as no image has to be made.
OWN_BUILD = os.environ.get("RADIO2MQTT_BUILD")
NEEDS = ["python"] if OWN_BUILD else ["python", "image"]
FEED = [{"name": "feed", "type": "stdin", "format": "jsonl"}]


def launcher(root, path):
    """Writes a script that runs a root's program with that root's libraries, outside it."""
    (loader,) = root.glob("usr/lib/*-linux-gnu/ld-linux-*")
    path.write_text(f'#!/bin/sh\nexec "{loader}" --library-path "{loader.parent}" '
                    f'"{root}/usr/bin/radio2mqtt" "$@"\n')
    path.chmod(0o755)
    return path


class Home(contextlib.ExitStack):
    def __init__(self, roots, folder):
        super().__init__()
        self._folder = folder
        self.broker = Broker(folder / "broker").start()
        self.callback(self.broker.stop)
        self.subscriber = self.broker.subscribe()
        self.assistant = HomeAssistant(roots["python"], folder / "homeassistant")
        self.callback(self.assistant.kill)
        shutil.copytree(REPOSITORY / "homeassistant/blueprints",
                        self.assistant.folder / "blueprints/automation/radio2mqtt")
        self.assistant.start().add_broker(self.broker.port)
        self.subscriber.wait("homeassistant/status")
        if OWN_BUILD:
            self.program = Path(OWN_BUILD).resolve() / "radio2mqtt"
        else:
            container = Container.create(roots["image"], "test-gateway")
            self.callback(container.remove)
            self.program = launcher(container.mount(), folder / "radio2mqtt")

    def start_assistant_again(self):
        self.subscriber.clear()
        self.assistant.start()
        self.subscriber.wait("homeassistant/status", lambda message: message.text == "online")

    def start_gateway(self, config):
        """Its readings are those given to send()."""
        self._config = config | {"inputs": FEED, "interval": "1s"}
        self.gateway = Gateway(self.program, self._folder / "gateway", self.broker.url,
                               self._config)
        self.callback(self.gateway.kill)
        return self.gateway.start().wait_connected()

    def replay(self, readings):
        """Gives the gateway a past: it stops, replays timed readings, and starts again."""
        past = self.gateway.stop().folder / "past.jsonl"
        past.write_text("".join(json.dumps(reading) + "\n" for reading in readings))
        self.gateway.write_config(self._config | {"inputs": [{"type": "file", "path": past}]})
        self.gateway.start().wait()
        self.gateway.write_config(self._config)
        self.gateway.start().wait_connected()
