"""Alerts to give a gateway."""

import subprocess
import time

from harness import wait_for
from harness.house import ask

EVENT, ACTIVE = "radio2mqtt/alert/event", "radio2mqtt/alert/active"
LINES = [{"type": "stdin", "format": "jsonl"}]  # the inputs for hear()


def header(event="TOR", places="039173", station="KCLE/NWS"):
    """Of an alert that is issued now."""
    return f"ZCZC-WXR-{event}-{places}+0030-{time.strftime('%j%H%M', time.gmtime())}-{station}-"


def hear(gateway, *headers):
    gateway.send(*({"model": "SAME", "header": text} for text in headers))


def sound_of(program, text, *options):
    """A whole message, as 16-bit PCM unless the options of `simulate` say otherwise."""
    return subprocess.run([program, "simulate", "--alert", text, "--format", "pcm", *options],
                          check=True, capture_output=True).stdout


def wait_status(gateway, where):
    """Returns the `alerts` of the gateway's status, once they fit."""
    return wait_for(lambda: where(alerts := ask(gateway, "status")["alerts"]) and alerts)
