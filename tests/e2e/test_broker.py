"""Reaching a broker in each way, and outlasting one that is late, refuses, restarts or hangs."""

import re
import signal
import socket

import pytest
from hardware import preloaded
from harness import TIMEOUT_S, Authority, Clock, free_port, wait_for
from harness.house import HOUSE, ask, door, hear, porch, press, warning

AVAILABILITY = "radio2mqtt/bridge/availability"
PORCH_CONFIG = "homeassistant/device/radio2mqtt-sensor-porch/config"
PORCH_STATE = "radio2mqtt/sensor/porch/state"
PRESSES = "radio2mqtt/sensor/bell/event"


@pytest.fixture
def authority(tmp_path):
    return Authority(tmp_path / "authority")


def wait_online(subscriber):
    subscriber.wait(AVAILABILITY, lambda m: m.text == "online")


def wait_failure(gateway, words):
    gateway.wait_log(f"the broker at .*{words}")
    status = ask(gateway, "status")
    assert not status["healthy"] and not status["broker"]["connected"]
    assert status["broker"]["connects"] == 0


@pytest.mark.parametrize("has_tls", [False, True])
@pytest.mark.parametrize("websockets", [False, True])
def test_each_transport_carries_a_login_and_a_state(make_broker, start_gateway, authority, has_tls,
                                                    websockets):
    broker = make_broker(users={"radio": "pa$s wörd"}, websockets=websockets,
                         tls=authority.issue("localhost") if has_tls else None).start()
    subscriber = broker.subscribe()
    mqtt = {"username": "radio", "password": "${SECRET}"}
    mqtt |= {"ca_file": authority.certificate} if has_tls else {}
    # Old versions of paho would send even loopback through a proxy.
    nowhere = f"http://127.0.0.1:{free_port()}"
    env = {"SECRET": "pa$s wörd", "http_proxy": nowhere, "https_proxy": nowhere}
    gateway = start_gateway(HOUSE | {"mqtt": mqtt}, broker=broker, env=env)
    gateway.send(porch())
    assert subscriber.wait(PORCH_STATE).json["temperature_C"] == 15.2
    assert "wörd" not in gateway.log + "".join(m.text for m in subscriber.messages)


def test_it_exits_cleanly_though_pahos_threads_end_late(make_broker, start_gateway, authority,
                                                        build):
    broker = make_broker(websockets=True, tls=authority.issue("localhost")).start()
    gateway = start_gateway(HOUSE | {"mqtt": {"ca_file": authority.certificate}}, broker=broker,
                            env=preloaded(build / "libstandin_late_threads.so"))
    gateway.wait_connected().stop()
    assert "2 threads ended late" in gateway.log


def test_a_certificate_for_another_host_is_refused(make_broker, start_gateway, authority):
    broker = make_broker(tls=authority.issue("elsewhere.example")).start()
    mqtt = {"ca_file": authority.certificate}
    wait_failure(start_gateway(HOUSE | {"mqtt": mqtt}, broker=broker), "host name localhost")
    start_gateway(HOUSE | {"mqtt": {"insecure": True}}, "lax", broker).wait_connected()


def test_a_certificate_of_an_unknown_authority_is_refused(make_broker, start_gateway, authority):
    broker = make_broker(tls=authority.issue("localhost")).start()
    wait_failure(start_gateway(HOUSE, broker=broker), "not trusted.*ca_file")


def test_a_client_certificate_is_shown(make_broker, start_gateway, authority):
    broker = make_broker(tls=authority.issue("localhost"), client_ca=authority.certificate).start()
    certificate, key = authority.issue("gateway")
    mqtt = {"ca_file": authority.certificate, "cert_file": certificate, "key_file": key}
    start_gateway(HOUSE | {"mqtt": mqtt}, broker=broker).wait_connected()


def test_a_refused_login_is_named_and_tried_again(make_broker, start_gateway):
    strict = make_broker(users={"radio": "old"}).start()
    gateway = start_gateway(HOUSE | {"mqtt": {"username": "radio", "password": "new"}},
                            broker=strict)
    wait_failure(gateway, "refused the login")
    strict.stop()
    strict.set_password("radio", "new")
    wait_online(strict.start().subscribe())


def test_a_replay_that_is_refused_fails(make_broker, start_gateway, tmp_path):
    (tmp_path / "none.jsonl").touch()
    gateway = start_gateway({"inputs": [{"type": "file", "path": "../none.jsonl"}]},
                            broker=make_broker(users={"radio": "secret"}).start())
    assert "give a username and password" in gateway.wait(expect=1).log


def test_a_late_broker_gets_all_that_was_heard(make_broker, start_gateway):
    broker = make_broker()
    gateway = start_gateway(HOUSE, broker=broker)
    wait_failure(gateway, "check that the broker runs")
    hear(gateway, porch())
    subscriber = broker.start().subscribe()
    wait_online(subscriber)
    assert subscriber.wait(PORCH_CONFIG).json["device"]["name"] == "Porch"
    assert subscriber.wait(PORCH_STATE).json["temperature_C"] == 15.2


def test_the_will_says_offline(start_gateway, broker, subscriber):
    gateway = start_gateway(HOUSE)
    wait_online(subscriber)
    gateway.kill()
    subscriber.wait(AVAILABILITY, lambda m: m.text == "offline")
    assert broker.retained()[AVAILABILITY].text == "offline"


def test_machines_of_one_name_have_their_own_client_ids(start_gateway, broker):
    for name in "one", "two":
        start_gateway(HOUSE | {"name": "pi", "mqtt": {"base_topic": name}}, name).wait_connected()
    ids = re.findall(r" as (radio2mqtt-\w+)", broker.log)
    assert len(ids) == len(set(ids)) == 2


def test_a_restarted_broker_gets_its_retained_messages_again(start_gateway, broker, subscriber):
    gateway = start_gateway(HOUSE)
    gateway.send(porch(), door(True), press(1), warning())
    subscriber.wait(PRESSES)
    subscriber.wait("radio2mqtt/alert/active", lambda m: m.json["warning"])
    wait_for(lambda: not ask(gateway, "status")["broker"]["pending"])
    before = broker.retained()
    broker.stop()
    subscriber = broker.start().subscribe()
    wait_online(subscriber)
    wait_for(lambda: broker.retained().keys() == before.keys(), "every retained topic")
    after = broker.retained()
    assert after[PORCH_CONFIG].text == before[PORCH_CONFIG].text
    assert after["radio2mqtt/sensor/door/state"].json["contact_open"] == 1
    assert after["radio2mqtt/alert/active"].json["warning"]
    assert subscriber.request("status")["result"]["broker"]["connects"] == 2
    assert not subscriber.on(PRESSES)


def fresh_presses(gateway, subscriber):
    """Presses once more, and returns the buttons of all the events that came."""
    gateway.send(press(15))
    subscriber.wait(PRESSES, lambda m: m.json["cmd"] == 15)
    return [m.json["cmd"] for m in subscriber.on(PRESSES)]


def test_an_hour_without_the_broker_loses_no_state_or_alert(start_gateway, broker, build, tmp_path):
    clock = Clock(build, tmp_path)
    gateway = start_gateway(HOUSE, env=clock.env).wait_connected()
    broker.stop()
    gateway.wait_log("the connection was lost")
    for minute in range(60):
        hear(gateway, porch(10 + minute / 10), door(minute % 2), press(1 + minute % 8))
        if minute == 20:
            gateway.send(warning(issued=clock.now()))
        clock.let_pass(60)
    gateway.process.send_signal(signal.SIGSTOP)  # so that the subscriber is there first
    subscriber = broker.start().subscribe()
    gateway.process.send_signal(signal.SIGCONT)

    wait_online(subscriber)
    assert subscriber.wait("radio2mqtt/alert/event").json["event"] == "TOR"
    assert subscriber.wait("radio2mqtt/alert/active").json["warning"]
    assert subscriber.wait(PORCH_CONFIG)
    subscriber.wait(PORCH_STATE, lambda m: m.json["temperature_C"] == 15.9)
    assert {m.json["contact_open"] for m in subscriber.on("radio2mqtt/sensor/door/state")} == {1}
    assert fresh_presses(gateway, subscriber) == [15]
    assert len(subscriber.on("radio2mqtt/alert/event")) == 1
    assert subscriber.request("status")["result"]["broker"]["dropped"] >= 60


def test_a_broker_that_hangs_gets_no_stale_press(start_gateway, broker, subscriber):
    gateway = start_gateway(HOUSE | {"mqtt": {"keepalive": "2s"}})
    assert fresh_presses(gateway, subscriber) == [15]
    subscriber.clear()
    wait_for(lambda: not ask(gateway, "status")["broker"]["pending"])
    broker.pause()
    hear(gateway, press(1), porch(16.0))
    gateway.send(warning())
    gateway.wait_log("stopped answering|connection was lost")
    gateway.wait_log("no broker answers")
    assert not ask(gateway, "status")["healthy"]
    broker.resume()

    gateway.wait_connected(2)
    assert subscriber.wait("radio2mqtt/alert/event").json["event"] == "TOR"
    assert subscriber.wait(PORCH_STATE).json["temperature_C"] == 16.0
    assert fresh_presses(gateway, subscriber) == [15]
    # The will of the old connection may come after the new one's "online".
    wait_for(lambda: broker.retained()[AVAILABILITY].text == "online", "online")


def test_an_answer_that_comes_after_giving_up_is_no_dead_end(start_gateway, broker, subscriber,
                                                             build, tmp_path):
    clock = Clock(build, tmp_path)
    broker.pause()
    gateway = start_gateway(HOUSE, env=clock.env)
    hear(gateway, porch())
    clock.let_pass(60)
    hear(gateway, door(True))  # wakes the client, which finds its time up
    gateway.wait_log("no broker answers")
    broker.resume()
    wait_online(subscriber)


def test_what_waits_for_a_hung_broker_is_bounded(start_gateway, broker):
    gateway = start_gateway(HOUSE).wait_connected()
    broker.pause()
    filler = {"model": "Filler", "id": 1} | {f"field_{i}_{'x' * 16}": i for i in range(16)}
    hear(gateway, *(filler | {"count": i} for i in range(4000)))
    status = ask(gateway, "status")["broker"]
    assert status["pending"] < 2500 and status["dropped"] > 1500
    gateway.stop()  # and a hung broker does not keep it from stopping


def test_a_port_that_accepts_and_says_nothing_does_not_keep_it_from_stopping(start_gateway):
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.settimeout(TIMEOUT_S)
        url = f"mqtts://127.0.0.1:{server.getsockname()[1]}"
        gateway = start_gateway(HOUSE | {"mqtt": {"url": url}})
        with server.accept()[0]:
            hear(gateway, porch())
            gateway.stop()
