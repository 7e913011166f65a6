"""100 times kill -9, at random moments."""

import json
import random
import shutil
import sqlite3
import time
from contextlib import closing

from harness import Clock, wait_for
from harness.house import ask
from harness.replay import listing, rain_gauge, thermometer
from peers import EVENT, LINES, WebServer, header, hear

KILLS = 100
TIP_MM = 0.25
RAIN = "radio2mqtt/sensor/rain/state"


def stored_alerts(gateway, scratch):
    """Checks copies of the databases, so that recovering them is left to the gateway."""
    shutil.rmtree(scratch, ignore_errors=True)
    if not gateway.state_dir.exists():
        return set()
    shutil.copytree(gateway.state_dir, scratch)
    ids = set()
    for path in scratch.glob("*.db"):
        with closing(sqlite3.connect(path)) as database:
            assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
            if database.execute("SELECT 1 FROM sqlite_master WHERE name = 'alerts'").fetchall():
                ids |= {id for id, in database.execute("SELECT id FROM alerts")}
    return ids


def wait_messages(subscriber, count, most_s):
    """Counting messages spreads the kills over the gateway's work, however busy the machine is."""
    wanted, deadline_s = len(subscriber.messages) + count, time.monotonic() + most_s
    while len(subscriber.messages) < wanted and time.monotonic() < deadline_s:
        time.sleep(0.0002)


def granted(subscriber, verb):
    responses = [m.json for m in subscriber.on(f"radio2mqtt/bridge/response/{verb}")]
    return [response["transaction"] for response in responses if response["ok"]]


def assert_remembers(gateway, subscriber):
    """Whatever was confirmed holds. What was not may have been done all the same."""
    assert all("status 503" in problem for problem in ask(gateway, "status")["problems"])
    sensors = {sensor["key"]: sensor for sensor in ask(gateway, "sensors")["sensors"]}
    assert int(sensors["porch"]["id"]) >= max(granted(subscriber, "replace"), default=0)
    assert {f"bell{number}" for number in granted(subscriber, "adopt") if number} <= sensors.keys()
    ids = [(sensor["model"], sensor["id"]) for sensor in sensors.values()]
    assert len(ids) == len(set(ids))


def start_listening(gateway, subscriber):
    """Returns once it takes requests: it says that it is online only after it has subscribed."""
    subscriber.sync()
    before = len(subscriber.messages)
    gateway.start()
    wait_for(lambda: ("radio2mqtt/bridge/availability", "online") in (
        (m.topic, m.text) for m in subscriber.messages[before:]), "the gateway")


def make_work(gateway, subscriber, number, chance):
    def request(verb, transaction, **arguments):
        return lambda: subscriber.publish(f"radio2mqtt/bridge/request/{verb}",
                                          arguments | {"transaction": transaction})

    steps = [
        lambda: gateway.send(rain_gauge(10 + number * TIP_MM)),
        lambda: hear(gateway, header("SVR", f"039{number:03}")),
        request("adopt", number, model="Generic-Remote", id=number, new_key=f"bell{number}"),
        request("replace", number, key="porch", **{"with": f"nexus_th_1_{number}"}),
    ]
    gateway.send(thermometer(number))
    chance.shuffle(steps)
    return steps


def test_nothing_is_lost_or_counted_twice(start_gateway, subscriber, build, tmp_path):
    chance, clock, owed = random.Random(9), Clock(build, tmp_path), set()
    with WebServer() as web:
        gateway = start_gateway({
            "inputs": LINES, "interval": "1s", "homeassistant": {"discovery": False},
            "sensors": {"porch": listing(thermometer(0)), "rain": listing(rain_gauge(0))},
            "alerts": {"forwarders": [{"type": "http", "url": f"{web.url}/hook"}]},
        }, env=clock.env)
        wait_for(lambda: (gateway.state_dir / "alerts.db").exists(), "a half-made database")
        gateway.kill()
        began_s = time.monotonic()
        start_listening(gateway, subscriber)
        start_s = time.monotonic() - began_s
        gateway.send(thermometer(0), rain_gauge(10))
        subscriber.wait(RAIN)

        for number in range(1, KILLS + 1):
            gateway.kill()
            owed |= stored_alerts(gateway, tmp_path / "copy")
            web.status = chance.choice([200, 503, 503])
            clock.let_pass(10)
            if chance.random() < 0.3:
                gateway.start().send(rain_gauge(10 + number * TIP_MM))
                time.sleep(chance.uniform(0, start_s))
                continue
            start_listening(gateway, subscriber)
            assert_remembers(gateway, subscriber)
            for step in make_work(gateway, subscriber, number, chance):
                step()
            if chance.random() < 0.5:
                clock.let_pass(2)  # ends the interval, so that the total goes out
            wait_messages(subscriber, chance.randrange(12), 0.3)
            time.sleep(chance.uniform(0, 0.002))

        gateway.kill()
        owed |= stored_alerts(gateway, tmp_path / "copy")
        web.status = 200
        start_listening(gateway, subscriber)
        assert_remembers(gateway, subscriber)
        gateway.send(rain_gauge(10 + KILLS * TIP_MM))
        subscriber.wait(RAIN, lambda m: m.json["rain_total_mm"] == KILLS * TIP_MM)

        def events():
            return [m.json for m in subscriber.on(EVENT)]

        def posts():
            return [json.loads(request.body) for request in web.on("/hook") if request.body]

        def is_delivered():
            clock.let_pass(1)
            return {a["id"] for a in events()} == {a["id"] for a in posts()} == owed

        wait_for(is_delivered, "every alert at the broker and at the web server")

    states = [m.json for m in subscriber.on(RAIN)]
    totals = [state["rain_total_mm"] for state in states]
    assert totals == sorted(totals) == [state["rain_mm"] - 10 for state in states]
    assert len({(alert["id"], alert["header"]) for alert in events() + posts()}) == len(owed)
    assert min(len(owed), len(set(totals)), len(granted(subscriber, "replace"))) >= 5
