"""Signals to play, and how to see what the gateway made of them."""

import json
import os
import random
import subprocess
import urllib.request

from harness import TIMEOUT_S, wait_for

HEADER = "ZCZC-WXR-TOR-039173+0030-1591829-KCLE/NWS-"
VALUES = {"id": 224, "channel": 2, "temperature_C": 15.2, "humidity": 62}
THERMOMETER = ["Oregon-THGR810", *(f"{key}={value}" for key, value in VALUES.items())]


def assert_thermometer(line):
    assert line.items() >= {"model": THERMOMETER[0], **VALUES}.items()


def simulate(program, *arguments):
    return subprocess.run([program, "simulate", *arguments], check=True,
                          stdout=subprocess.PIPE).stdout


def levels_of(ook):
    """Microseconds, negative for a gap."""
    pairs = [line.split() for line in ook.decode().splitlines() if line[:1].isdigit()]
    return [level for mark, gap in pairs for level in (int(mark), -int(gap)) if level]


def thermometer_of(program, **changes):
    """Its levels, with other values."""
    words = [f"{key}={value}" for key, value in (VALUES | changes).items()]
    return levels_of(simulate(program, "--format", "ook", THERMOMETER[0], *words))


def distorted(levels, stretch_us=0, is_inverted=False, glitch_every=0):
    """As a cheap module gives them, after the gap in which its gain recovers."""
    result = [-2000]
    for index, level in enumerate(levels):
        level, sign = level + stretch_us, 1 if level > 0 else -1
        has_glitch = glitch_every and index % glitch_every == glitch_every - 1
        result += [level // 2, -30 * sign, level // 2 - 30 * sign] if has_glitch else [level]
    return [-level if is_inverted else level for level in result + [-2000]]


def pin_noise(count, mean_us, seed=1):
    """So many pulses of an idle module."""
    source = random.Random(seed)
    return [sign * (1 + int(source.expovariate(1 / mean_us)))
            for _ in range(count) for sign in (1, -1)]


def real_pin_captures(shared):
    """The Oregon sensors as a module's pin gave them: (levels, what must be read)."""
    folder = shared / "corpus/pulses"
    cases = [json.loads(line) for line in (folder / "manifest.jsonl").read_text().splitlines()]
    names = "oregon_wgr800.ook", "oregon_thgn800.ook", "oregon_pcr800.ook"
    return [(levels_of((folder / case["file"]).read_bytes()),
             {key: value for key, value in case["expect"][0].items() if "_in" not in key})
            for case in cases if case["file"] in names]


def preloaded(*libraries):
    """The environment that puts stand-ins before the real libraries."""
    options = os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
    return {"LD_PRELOAD": " ".join(map(str, libraries)), "ASAN_OPTIONS": options}


def wait_heard(subscriber, expected, name="+", count=1):
    return subscriber.wait(f"radio2mqtt/heard/{name}", lambda m: m.json.items() >= expected.items(),
                           count).json


def api(gateway, route):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(f"{gateway.url}api/{route}", timeout=TIMEOUT_S) as response:
        return json.load(response)


def wait_input(gateway, where=lambda status: True, index=0, **expected):
    """Returns an input's status once it fits."""
    seen = {}

    def fits():
        seen.clear()
        seen.update(api(gateway, "status")["inputs"][index])
        return seen.items() >= expected.items() and where(seen)

    try:
        wait_for(fits, f"an input with {expected}")
    except AssertionError as error:
        raise AssertionError(f"{error}; it is {seen}") from None
    return seen
