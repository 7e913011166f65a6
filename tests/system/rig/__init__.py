"""Debian roots, and the programs that the system tests run in them."""

import os
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[3]
CACHE = Path(os.environ["RADIO2MQTT_ROOTS"])  # from scripts/test-system
ONLINE = ["nsenter", f"--net={CACHE}/run/outer-network"]  # goes before a command that downloads
