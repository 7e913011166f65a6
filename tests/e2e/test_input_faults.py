"""Each kind of input stalls, vanishes and returns 100 times, and nothing leaks."""

import contextlib
import os
import termios
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from hardware import (Board, GpioKernel, RtlTcpServer, UsbBus, api, firmware_line, preloaded,
                      wait_heard, wait_input)
from harness import wait_for

TIMES = 100
WARM_UP = 10
STALL = {"stall_timeout": "80ms"}
SAMPLES = b"\x7f\x80\x81\x7e" * 2048
# Lets freed memory be used again at once, so that what is resident shows what is held.
NO_QUARANTINE = ":quarantine_size_mb=0:thread_local_quarantine_size_kb=0"
MOST_GROWTH_KB = 4096  # an input that was never freed would be ten times this


def held_by(gateway):
    """Threads and descriptors, once every input works."""
    wait_for(lambda: all(status["healthy"] for status in api(gateway, "status")["inputs"]),
             "every input to work")
    process = Path(f"/proc/{gateway.process.pid}")
    return [len(os.listdir(process / part)) for part in ("task", "fd")]


def assert_no_leak(gateway, before, before_kb):
    """LeakSanitizer looks for single bytes when the gateway stops."""
    wait_for(lambda: all(now <= then for now, then in zip(held_by(gateway), before)),
             f"at most {before} threads and descriptors")
    assert gateway.resident_kb - before_kb < MOST_GROWTH_KB


def wait_more(count):
    before = count()
    wait_for(lambda: count() > before, "the input to go on")


class Faulty:
    """fail() is a stall, a return, a vanishing and a return; feed() is a sign of life."""

    def feed(self):
        pass


class FaultyDongle(Faulty):
    def __init__(self, bus):
        self.dongle, self.input = bus.plug_in(), {"type": "rtlsdr"}

    def flow(self):
        self.dongle.play(SAMPLES)
        wait_for(lambda: not (self.dongle.folder / "433920000.cu8").exists(), "samples to flow")

    def fail(self):
        self.dongle.stall()
        wait_more(lambda: len(self.dongle.calls("open")))
        self.dongle.resume()
        self.flow()
        self.dongle.unplug()
        self.dongle.plug_in()
        self.flow()


class FaultyServer(Faulty):
    def __init__(self):
        self.server = RtlTcpServer().start()
        self.input = self.server.input

    def feed(self):
        try:
            self.server.client.sendall(SAMPLES)
        except (AttributeError, OSError):
            self.server.accept()

    def fail(self):
        for stalls in True, False:
            self.server.accept()
            with contextlib.suppress(OSError):
                self.server.client.sendall(SAMPLES)
                while stalls and self.server.client.recv(4096):
                    pass


class FaultyPin(Faulty):
    def __init__(self, kernel):
        self.kernel, self.input = kernel, {"type": "gpio", "line": 17}

    def feed(self):
        self.kernel.play([300, -900])

    def fail(self):
        wait_more(self.kernel.grant_count)
        self.feed()
        wait_for(self.kernel.is_drained, "the edges to be read")
        self.kernel.vanish()
        self.kernel.connect()
        self.feed()
        wait_for(self.kernel.is_drained, "the edges to be read")


class FaultyBoard(Faulty):
    def __init__(self, board):
        self.board, self.input = board, board.input

    def feed(self):
        self.board.send(firmware_line(0, [-30000]))

    def fail(self):
        self.board.speed = termios.B2400
        wait_for(lambda: self.board.speed != termios.B2400, "the port to be opened again")
        self.feed()
        wait_for(self.board.is_drained, "the line to be read")
        self.board.unplug()
        self.board.plug_in()
        self.feed()
        wait_for(self.board.is_drained, "the line to be read")


class FaultyCommand(Faulty):
    """Sounds for a moment, then in turn hangs and ends, until the file `steady` exists."""

    SCRIPT = """echo >> starts
        while [ -e steady ]; do head -c 4800 /dev/zero; sleep 0.02; done
        head -c 9600 /dev/zero
        if [ -e hung ]; then rm hung; else : > hung; exec sleep 60; fi"""

    def __init__(self, folder):
        folder.mkdir()
        self.folder = folder
        self.input = {"type": "command", "command": f"cd '{folder}'\n{self.SCRIPT}"}
        (folder / "starts").touch()

    def feed(self):
        (self.folder / "steady").touch()

    def fail(self):
        (self.folder / "steady").unlink(missing_ok=True)
        before = (self.folder / "starts").stat().st_size
        wait_for(lambda: (self.folder / "starts").stat().st_size >= before + 2, "two more starts")


class FaultyCard(Faulty):
    input = {"type": "alsa", "device": "null", "sample_rate": 8000}

    def __init__(self, folder):
        folder.mkdir()
        self.folder = folder
        for name in "card", "opens", "reads", "losses":
            (folder / name).touch()

    def size(self, name):
        return (self.folder / name).stat().st_size

    def fail(self):
        (self.folder / "stall").touch()
        wait_more(lambda: self.size("opens"))
        (self.folder / "stall").unlink()
        wait_more(lambda: self.size("reads"))
        losses = self.size("losses")
        (self.folder / "card").unlink()
        gone_s = time.monotonic()  # a card that was just closed cannot notice
        wait_for(lambda: self.size("losses") > losses or time.monotonic() > gone_s + 0.2)
        (self.folder / "card").touch()
        wait_more(lambda: self.size("reads"))


@contextlib.contextmanager
def repeating(*steps):
    is_over = threading.Event()

    def repeat(step):
        while not is_over.wait(0.02):
            step()

    with ThreadPoolExecutor(len(steps)) as pool:
        futures = [pool.submit(repeat, step) for step in steps]
        try:
            yield
        finally:
            is_over.set()
    for future in futures:
        future.result()


def test_devices_stall_vanish_and_return(start_gateway, subscriber, build, tmp_path):
    bus, kernel = UsbBus(build, tmp_path / "usb"), GpioKernel(build, tmp_path / "gpio")
    board = FaultyBoard(Board(tmp_path / "by-id"))
    devices = [FaultyDongle(bus), FaultyServer(), FaultyPin(kernel), board,
               FaultyCommand(tmp_path / "command"), FaultyCard(tmp_path / "sound")]
    env = bus.env | kernel.env | {"STANDIN_SOUND": tmp_path / "sound"}
    env |= preloaded(kernel.library, bus.library, build / "libstandin_sound.so")
    env["ASAN_OPTIONS"] += NO_QUARANTINE
    inputs = [device.input | STALL for device in devices] + [{"type": "stdin", "format": "jsonl"}]
    gateway = start_gateway({"inputs": inputs}, env=env).wait_connected()

    def carry_on(number):
        gateway.send({"model": "Steady", "id": 1, "count": number})
        wait_heard(subscriber, {"count": number})

    def fail_all(numbers):
        with ThreadPoolExecutor(len(devices)) as pool:
            for number in numbers:
                failures = [pool.submit(device.fail) for device in devices]
                carry_on(number)
                for failure in failures:
                    failure.result()

    fail_all(range(WARM_UP))
    with repeating(*(device.feed for device in devices)):
        before, before_kb = held_by(gateway), gateway.resident_kb
    fail_all(range(WARM_UP, TIMES))
    with repeating(*(device.feed for device in devices)):
        assert_no_leak(gateway, before, before_kb)
    for index in range(len(devices)):
        wait_input(gateway, lambda status: status["reopens"] >= 1.5 * TIMES, index)
    assert gateway.stop().log.count("error: ") < 30 * len(devices)


def test_subscriptions_lose_their_broker_and_return(start_gateway, broker):
    """A client waits seconds between tries, so 25 inputs share the 100 losses."""
    inputs = [{"type": "mqtt", "topic": f"rtl_433/{number}/events"} for number in range(25)]
    options = os.environ.get("ASAN_OPTIONS", "") + NO_QUARANTINE
    gateway = start_gateway({"inputs": inputs, "mqtt": {"keepalive": "2s"}},
                            env={"ASAN_OPTIONS": options}).wait_connected()
    before, before_kb = held_by(gateway), gateway.resident_kb
    for fail, mend in [(broker.stop, broker.start)] * 3 + [(broker.pause, broker.resume)]:
        fail()
        wait_for(lambda: not any(status["healthy"] for status in api(gateway, "status")["inputs"]),
                 "every input to notice")
        mend()
        held_by(gateway)
    assert_no_leak(gateway, before, before_kb)
    broker.subscribe().publish("rtl_433/24/events", {"model": "Steady", "id": 1})
    wait_input(gateway, index=24, transmissions=1)
