"""The SIP extension, between Kamailio and baresip."""

import json
import subprocess
import sys

import numpy as np
import pytest
from harness import free_port, wait_for
from peers import LINES, Pbx, Phone, header, hear, sound_of, wait_status

TONE_HZ, TONE_LEVEL = 700, 4000
# A radio that plays a file of 24 kS/s round and round, in real time.
RADIO = """
import sys, time
sound, due = open(sys.argv[1], "rb").read(), time.monotonic()
while True:
    for at in range(0, len(sound), 4800):
        sys.stdout.buffer.write(sound[at:at + 4800])
        sys.stdout.buffer.flush()
        due += 0.1
        time.sleep(max(due - time.monotonic(), 0))
"""


@pytest.fixture
def pbx(tmp_path):
    made = Pbx(tmp_path)
    yield made.start()
    made.stop()


@pytest.fixture
def make_phone(tmp_path, pbx):
    phones = []

    def make(extension, codec="PCMU"):
        phones.append(Phone(tmp_path / extension, pbx, extension, codec))
        return phones[-1]

    yield make
    for phone in phones:
        phone.stop()


@pytest.fixture
def start_radio(pbx, start_gateway, tmp_path):
    def start(sound, **sip):
        (tmp_path / "air.pcm").write_bytes(sound)
        command = [sys.executable, "-c", RADIO, tmp_path / "air.pcm"]
        inputs = [{"type": "command", "name": "fm", "command": command}]
        gateway = start_gateway({"inputs": inputs, "alerts": {"sip": pbx.login | sip}})
        gateway.wait_log("registered as 5284")
        return gateway

    return start


def tone():
    return (TONE_LEVEL * np.sin(np.arange(24000) * 2 * np.pi * TONE_HZ / 24000)).astype("<i2").data


def tone_level(phone):
    """The amplitude in the latest quarter of a second, if that holds the tone and nothing else."""
    samples = phone.heard()[-2000:].astype(float)
    if len(samples) < 2000:
        return 0
    level = 2 * abs(np.mean(samples * np.exp(-2j * np.pi * TONE_HZ / 8000 * np.arange(2000))))
    return level if level ** 2 / 2 > 0.995 * np.mean(samples ** 2) else 0


def test_callers_hear_the_radio_in_either_codec_with_the_gain(pbx, make_phone, start_radio):
    start_radio(tone(), gain_db=6, max_calls=2, input="fm")
    phones = {"PCMU": make_phone("11", "PCMU"), "PCMA": make_phone("12", "PCMA")}
    for phone in phones.values():
        phone.command("dial 5284")
    for codec, phone in phones.items():
        phone.wait_log(f"Set audio decoder: {codec}")
        assert wait_for(lambda: tone_level(phone)) == pytest.approx(2 * TONE_LEVEL, rel=0.03)


def test_a_header_survives_the_telephone(program, pbx, make_phone, start_radio):
    sent = header()
    start_radio(sound_of(program, sent)[:2 * 24000 * 7], codec="pcma")
    phone = make_phone("11", "PCMU,PCMA")
    phone.command("dial 5284")
    phone.wait_log("Set audio decoder: PCMA")

    def decoded():
        wait_for(lambda count=len(phone.heard()): len(phone.heard()) > count + 16000)
        lines = subprocess.run([program, "decode", "--input-format", "pcm", "-s", "8000", "-"],
                               input=phone.heard().tobytes(), capture_output=True, check=True)
        return sent in [json.loads(line).get("header") for line in lines.stdout.splitlines()]

    wait_for(decoded, "the header in the call")


def test_a_second_caller_is_busy_until_the_first_hangs_up(pbx, make_phone, start_radio):
    gateway = start_radio(tone())
    first, second = make_phone("11"), make_phone("12")
    first.command("dial 5284")
    first.wait_log("Call established")
    second.command("dial 5284")
    second.wait_log("session closed: 486")
    first.command("hangup")
    first.wait_log(r"SIP/2.0 200 OK\n(.+\n)*?CSeq: \d+ BYE")
    second.command("dial 5284")
    wait_for(lambda: tone_level(second))
    gateway.stop()
    second.wait_log("BYE sip:12")


@pytest.mark.parametrize("calls_from, outcome", [({}, "session closed: 403"),
                                                 ({"calls_from": "anyone"}, "Call established")])
def test_a_direct_call_is_refused_unless_allowed(make_phone, start_radio, calls_from, outcome):
    address = f"127.0.0.1:{free_port()}"
    start_radio(tone(), listen=address, **calls_from)
    phone = make_phone("11")
    phone.command(f"dial sip:5284@{address}")
    phone.wait_log(outcome)


def test_a_message_waits_for_its_telephone_and_stays_text(pbx, make_phone, start_gateway, tmp_path):
    (tmp_path / "names.json").write_text(json.dumps({"Bulletins": [["TOR", "Run\r\n\r\nTo: x"]]}))
    gateway = start_gateway({"inputs": LINES, "alerts": {
        "sip": pbx.login, "database": tmp_path / "names.json",
        "forwarders": [{"type": "sip", "to": "11"},
                       {"type": "sip", "to": "11", "format": "piwxrx"}],
    }})
    sent = header()
    hear(gateway, sent)
    gateway.wait_log("answered 404 Not Found", count=2)
    phone = make_phone("11")
    gateway.wait_log("delivered TOR", count=2)
    assert "Run    To: x for Wood County, OH, until" in phone.log
    assert f"appname=PiWxRx;msgtype=NOAA;contents={sent}" in phone.log


def test_a_wrong_password_is_named(pbx, start_gateway):
    login = pbx.login | {"password": "guess"}
    gateway = start_gateway({"inputs": LINES, "alerts": {"sip": login}})
    status = wait_status(gateway, lambda alerts: alerts["sip"]["error"])["sip"]
    assert "refused the login" in status["error"] and not status["registered"]
    assert "registered" not in pbx.log


def test_it_registers_when_a_pbx_that_was_down_comes_up(pbx, start_gateway):
    pbx.stop()
    gateway = start_gateway({"inputs": LINES, "alerts": {"sip": pbx.login}})
    gateway.wait_log("SIP: no answer through 127.0.0.1")
    pbx.start()
    gateway.wait_log("registered as 5284")
