"""Readings with times of their own, and a gateway that replays them to a real broker."""

import json
from datetime import datetime, timedelta

START = "2026-03-10T12:00:00+00:00"


def timed(reading, seconds, start=START):
    time = datetime.fromisoformat(start) + timedelta(seconds=seconds)
    return reading | {"time": time.isoformat()}


def series(readings, first_s=0, period_s=60, start=START):
    return [timed(r, first_s + i * period_s, start) for i, r in enumerate(readings)]


def thermometer(id=10, temperature_C=20.0, **more):
    return {"model": "Nexus-TH", "channel": 1, "id": id, "battery_ok": 1,
            "temperature_C": temperature_C, "humidity": 50} | more


def rain_gauge(rain_mm, id=7):
    return {"model": "AlectoV1-Rain", "channel": 0, "id": id, "battery_ok": 1, "rain_mm": rain_mm}


def listing(reading, **more):
    return {key: reading[key] for key in ("model", "channel", "id") if key in reading} | more


class Replayer:
    """Each call is one run of the same gateway. The queries are about the latest run."""

    def __init__(self, start_gateway, subscriber, folder):
        self._start_gateway, self._subscriber, self._folder = start_gateway, subscriber, folder
        self.gateway = None

    def __call__(self, readings, env=None, **config):
        """`readings` is a list, or a dict of lists by the name of their input."""
        inputs = []
        for name, lines in (readings if isinstance(readings, dict) else {"air": readings}).items():
            path = self._folder / f"{name}.jsonl"
            lines = sorted(lines, key=lambda line: datetime.fromisoformat(line["time"]))
            path.write_text("".join(json.dumps(line) + "\n" for line in lines))
            inputs.append({"name": name, "type": "file", "path": path})
        self._subscriber.clear()
        config = {"inputs": inputs, "mqtt": {"publish_heard": False}} | config
        self.gateway = self._start_gateway(config, env=env).wait()
        self._subscriber.sync()
        return self

    def states(self, key, kind="sensor"):
        return [m.json for m in self._subscriber.on(f"radio2mqtt/{kind}/{key}/state") if m.text]

    def values(self, key, field):
        return [state[field] for state in self.states(key)]

    def availability(self, key):
        return [m.text for m in self._subscriber.on(f"radio2mqtt/sensor/{key}/availability")]

    def events(self, key):
        return [m.json for m in self._subscriber.on(f"radio2mqtt/sensor/{key}/event")]

    @property
    def keys(self):
        return {m.topic.split("/")[2] for m in self._subscriber.on("radio2mqtt/sensor/#")}

    @property
    def status(self):
        return self._subscriber.on("radio2mqtt/bridge/status")[-1].json["sensors"]

    @property
    def counters(self):
        return self.status["counters"]
