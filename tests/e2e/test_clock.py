"""A clock that starts in 1970 or jumps expires no sensor, loses no rain and silences no alert."""

from datetime import datetime

import pytest
from harness import Clock
from harness.house import HOUSE, ask, gauge, hear, porch, warning

TODAY = "2026-06-08T12:00:00+00:00"
EPOCH = "1970-01-01T00:00:30+00:00"
PORCH = "radio2mqtt/sensor/porch"


@pytest.fixture
def clock(build, tmp_path):
    return Clock(build, tmp_path)


def live(gateway, clock, rain_mm, minutes=5):
    """Some minutes, each with a tip of the gauge. Returns the gauge's count."""
    for _ in range(minutes):
        rain_mm += 0.25
        clock.let_pass(60)
        hear(gateway, porch(), gauge(rain_mm))
    return rain_mm


def wait_rain(subscriber, clock, total_mm):
    clock.let_pass(2)
    return subscriber.wait("radio2mqtt/sensor/gauge/state",
                           lambda m: m.json["rain_total_mm"] == total_mm).json


@pytest.mark.parametrize("before, after", [
    (EPOCH, TODAY),
    (TODAY, "2027-02-01T09:00:00+00:00"),
    (TODAY, "2026-06-05T03:00:00+00:00"),
    (TODAY, EPOCH),
], ids=["from 1970", "forward", "back", "to 1970"])
def test_a_jump_changes_nothing_but_the_time(start_gateway, subscriber, clock, before, after):
    true_time = datetime.fromisoformat(TODAY)
    clock.set(before)
    gateway = start_gateway(HOUSE, env=clock.env).wait_connected()
    rain_mm = live(gateway, clock, 100)
    gateway.send(warning("TOR", true_time))
    subscriber.wait("radio2mqtt/alert/event")

    clock.set(after)
    live(gateway, clock, rain_mm)
    state = wait_rain(subscriber, clock, 2.25)
    assert state["last_seen"][:10] == (before if after == EPOCH else after)[:10]
    assert [m.text for m in subscriber.on(f"{PORCH}/availability")][-1] == "online"
    assert "online offline" not in " ".join(m.text for m in subscriber.on(f"{PORCH}/availability"))

    gateway.send(warning("SVR", true_time))
    subscriber.wait("radio2mqtt/alert/event", lambda m: m.json["event"] == "SVR")
    assert {alert["event"] for alert in ask(gateway, "alerts")["alerts"]} == {"TOR", "SVR"}

    # A real silence is still noticed, and the warnings still end.
    subscriber.clear()
    clock.let_pass(7 * 3600)
    subscriber.wait(f"{PORCH}/availability", lambda m: m.text == "offline")
    subscriber.wait("radio2mqtt/alert/active", lambda m: not m.json["alerts"])


def test_a_restart_in_1970_keeps_the_rain(start_gateway, subscriber, clock):
    clock.set(TODAY)
    gateway = start_gateway(HOUSE, env=clock.env).wait_connected()
    rain_mm = live(gateway, clock, 100)
    gateway.stop()

    clock.set(EPOCH)
    gateway.start().wait_connected()
    rain_mm = live(gateway, clock, rain_mm)
    wait_rain(subscriber, clock, 2.25)
    clock.set("2026-06-08T12:15:00+00:00")
    live(gateway, clock, rain_mm)
    assert wait_rain(subscriber, clock, 3.5)["rain_today_mm"] == 3.5
