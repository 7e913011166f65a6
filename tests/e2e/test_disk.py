"""A real disk that is full or read-only: a small tmpfs, which only the gateway can see."""

import subprocess

import pytest
from harness import Clock, wait_for
from harness.house import HOUSE, ask, gauge, hear, porch, warning
from visitor import Client


class Disk:
    def __init__(self, folder):
        folder.mkdir()
        self.folder = folder
        self._holder = subprocess.Popen(
            ["unshare", "--map-root-user", "--mount", "sh", "-c",
             'mount -t tmpfs -o size=4m disk "$0" && echo mounted && exec cat', folder],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.is_mounted = bool(self._holder.stdout.readline())
        self.enter = f"nsenter --target {self._holder.pid} --user --mount --preserve-credentials"

    def _run(self, script):
        subprocess.run([*self.enter.split(), "sh", "-c", script, self.folder], check=True)

    def fill(self):
        self._run('! cat /dev/zero >> "$0/ballast" 2> /dev/null')

    def protect(self):
        self._run('mount -o remount,bind,ro "$0"')

    def mend(self):
        self._run('mount -o remount,bind,rw "$0" && rm -f "$0/ballast"')

    def close(self):
        self._holder.communicate()


@pytest.fixture
def disk(tmp_path):
    made = Disk(tmp_path / "disk")
    if not made.is_mounted:
        pytest.skip("this machine allows no private mount")
    yield made
    made.close()


@pytest.fixture
def program(build, disk, tmp_path):
    path = tmp_path / "on-disk"
    path.write_text(f'#!/bin/sh\nexec {disk.enter} "{build}/radio2mqtt" "$@"\n')
    path.chmod(0o755)
    return path


class House:
    def __init__(self, start_gateway, subscriber, disk, clock):
        self.gateway, self._subscriber, self._clock = None, subscriber, clock
        self._start = lambda: start_gateway(HOUSE | {
            "state_dir": disk.folder / "state",
            "outputs": [{"type": "file", "sensor": "porch", "path": disk.folder / "porch.txt"}],
        }, env=clock.env)

    def start(self):
        self._subscriber.clear()
        self.gateway = self._start().wait_connected()

    def assert_flows(self, rain_mm, total_mm, event):
        self._clock.let_pass(60)
        hear(self.gateway, porch(15 + rain_mm / 10), gauge(rain_mm))
        self.gateway.send(warning(event))
        self._subscriber.wait("radio2mqtt/sensor/gauge/state", lambda m: (
            m.json["rain_mm"], m.json["rain_total_mm"]) == (rain_mm, total_mm))
        self._subscriber.wait("radio2mqtt/alert/event", lambda m: m.json["event"] == event)

    def wait_problems(self, where):
        def fits():
            self._clock.let_pass(5)  # a write that failed is tried again after a while
            self.gateway.send(porch())
            return where(" ".join(ask(self.gateway, "status")["problems"]).lower())

        wait_for(fits, "the right problems")

    def assert_says(self, cause):
        self.wait_problems(lambda text: cause in text and all(
            name in text for name in ("sensors.db", "alerts.db", "porch.txt")))
        self._subscriber.wait("radio2mqtt/bridge/status",
                              lambda m: cause in " ".join(m.json["problems"]).lower())
        health = Client(self.gateway.url).get("/healthz")
        assert (health.status, health.json["level"]) == (200, "warn")
        assert cause in health.json["summary"].lower()

    def assert_saves_again(self, rain_mm, total_mm, events):
        self.wait_problems(lambda text: not text)
        self.gateway.kill()
        self.start()
        assert sorted(alert["event"] for alert in ask(self.gateway, "alerts")["alerts"]) == events
        self.assert_flows(rain_mm, total_mm, "EWW")


@pytest.fixture
def house(start_gateway, subscriber, disk, build, tmp_path):
    return House(start_gateway, subscriber, disk, Clock(build, tmp_path))


def test_the_disk_fills_while_it_runs(house, disk):
    house.start()
    house.assert_flows(10, 0, "TOR")
    disk.fill()
    house.assert_flows(11, 1, "SVR")
    house.assert_says("disk is full")
    disk.mend()
    house.assert_saves_again(12, 2, ["SVR", "TOR"])


FAULTS = pytest.mark.parametrize("spoil, cause", [(Disk.fill, "disk is full"),
                                                  (Disk.protect, "read-only")])


@FAULTS
@pytest.mark.parametrize("end", ["stop", "kill"])
def test_it_starts_on_a_bad_disk_with_what_it_knew(house, disk, spoil, cause, end):
    house.start()
    house.assert_flows(10, 0, "TOR")
    house.assert_flows(11, 1, "FFW")
    getattr(house.gateway, end)()
    spoil(disk)
    house.start()
    house.assert_flows(12, 2, "SVR")
    house.assert_says(cause)
    disk.mend()
    house.assert_saves_again(13, 3, ["FFW", "SVR", "TOR"])


@FAULTS
def test_its_first_start_is_on_a_bad_disk(house, disk, spoil, cause):
    spoil(disk)
    house.start()
    house.assert_flows(10, 0, "TOR")
    house.assert_flows(11, 1, "SVR")
    house.assert_says(cause)
    disk.mend()
    house.assert_saves_again(12, 2, ["SVR", "TOR"])
