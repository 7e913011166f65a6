"""A small house whose readings and alerts a test writes to the gateway's standard input."""

import json
import urllib.request
from datetime import datetime, timezone

from .waiting import wait_for

HOUSE = {
    "interval": "1s",
    "inputs": [{"name": "feed", "type": "stdin", "format": "jsonl"}],
    "sensors": {
        "porch": {"model": "Oregon-THGR810", "channel": 2, "id": 224, "name": "Porch"},
        "gauge": {"model": "Oregon-PCR800", "channel": 0, "id": 45},
        "door": {"model": "DSC-Security", "id": 2405997},
        "bell": {"model": "Generic-Remote", "id": 4660},
    },
    "alerts": {"locations": ["039173"]},
}


def porch(temperature_C=15.2):
    return {"model": "Oregon-THGR810", "channel": 2, "id": 224, "battery_ok": 1,
            "temperature_C": temperature_C, "humidity": 62}


def gauge(rain_mm):
    return {"model": "Oregon-PCR800", "channel": 0, "id": 45, "battery_ok": 1, "rain_mm": rain_mm}


def door(is_open):
    return {"model": "DSC-Security", "id": 2405997, "closed": int(not is_open), "battery_ok": 1}


def press(button):
    return {"model": "Generic-Remote", "id": 4660, "cmd": button}


def warning(event="TOR", issued=None):
    """Is in force for six hours."""
    issued = issued or datetime.now(timezone.utc)
    return {"model": "SAME", "header": f"ZCZC-WXR-{event}-039173+0600-{issued:%j%H%M}-KCLE/NWS-"}


def ask(gateway, route):
    """What the gateway's HTTP API says, which needs no broker."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(f"{gateway.url}api/{route}") as response:
        return json.load(response)


def hear(gateway, *readings):
    """Sends readings, and returns once the gateway has taken them."""
    def taken():
        return ask(gateway, "status")["counters"]["transmissions"]

    wanted = taken() + len(readings)
    gateway.send(*readings)
    wait_for(lambda: taken() >= wanted, "the readings to be taken")
