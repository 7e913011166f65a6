"""Fixtures for every end-to-end test."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def build():
    """The build under test. scripts/test names the one with sanitizers."""
    return Path(os.environ.get("RADIO2MQTT_BUILD", ROOT / "build")).resolve()


@pytest.fixture(scope="session")
def program(build):
    return build / "radio2mqtt"


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared"
    if not (folder / "corpus").is_dir():
        pytest.skip("../shared is absent")
    return folder
