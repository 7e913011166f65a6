"""Fixtures for every end-to-end test."""

import os
import subprocess
from pathlib import Path

import pytest
from harness import Broker, Gateway
from harness.replay import Replayer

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


@pytest.fixture
def make_broker(tmp_path):
    """Makes a Broker with the given options, and does not start it."""
    brokers = []

    def make(**options):
        brokers.append(Broker(tmp_path / f"broker{len(brokers)}", **options))
        return brokers[-1]

    yield make
    for made in brokers:
        made.stop()


@pytest.fixture
def broker(make_broker):
    return make_broker().start()


@pytest.fixture
def subscriber(broker):
    """Hears every topic."""
    return broker.subscribe()


@pytest.fixture
def start_gateway(program, tmp_path, broker):
    """Starts a Gateway. Those of one name share a folder, and so their state.

    One that still runs after the test must stop cleanly.
    """
    gateways = []

    def start(config, name="gateway", broker=broker, **options):
        gateways.append(Gateway(program, tmp_path / name, broker.url, config, **options))
        return gateways[-1].start()

    yield start
    try:
        for gateway in gateways:
            print(f"--- the log of {gateway.folder.name}\n{gateway.log[-6000:]}")
            if gateway.process.poll() is None:
                gateway.stop()
            assert "Sanitizer" not in gateway.log and "runtime error" not in gateway.log
    finally:
        for gateway in gateways:
            gateway.kill()


@pytest.fixture
def replay(start_gateway, subscriber, tmp_path):
    return Replayer(start_gateway, subscriber, tmp_path)


@pytest.fixture
def call(program, tmp_path):
    """Runs a command in tmp_path. Returns its output, or where it is to fail, its messages."""
    def run(*arguments, status=0):
        done = subprocess.run([program, *map(str, arguments)], cwd=tmp_path, capture_output=True,
                              text=True, timeout=300)
        assert done.returncode == status, done.stderr
        return done.stderr if status else done.stdout

    return run
