"""Each kind of input stalls, vanishes and returns 100 times, and nothing leaks."""

import contextlib
import itertools
import os
import termios
import time
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path

from hardware import (Board, GpioKernel, RtlTcpServer, UsbBus, api, firmware_line, preloaded,
                      wait_heard, wait_input)
from harness import wait_for

TIMES = 100
WARM_UP = 10
STALL = {"stall_timeout": "80ms"}
SAMPLES = b"\x7f\x80\x81\x7e" * 2048
# Lets freed memory and stack frames be used again at once, so that only what is held is resident.
NO_QUARANTINE = (":quarantine_size_mb=0:thread_local_quarantine_size_kb=0"
                 ":detect_stack_use_after_return=0")
# Room for inputs that are closed at the moment of counting. A leak gives 90 times its size.
MOST_GROWTH = 8, 24, 4096


def held_by(gateway):
    """Threads, descriptors and kilobytes."""
    process = Path(f"/proc/{gateway.process.pid}")
    return [len(os.listdir(process / part)) for part in ("task", "fd")] + [gateway.resident_kb]


def assert_no_leak(gateway, before):
    """LeakSanitizer looks for single bytes when the gateway stops."""
    growth = [now - then for now, then in zip(held_by(gateway), before)]
    assert all(grown < most for grown, most in zip(growth, MOST_GROWTH)), growth


def healths(gateway):
    return [status["healthy"] for status in api(gateway, "status")["inputs"]]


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

    def await_opening(self):
        wait_for(lambda: self.board.speed == termios.B115200, "the port to be opened")
        self.board.speed = termios.B2400
        self.feed()
        time.sleep(0.03)  # lets it work, which spares a wait; nothing depends on that

    def fail(self):
        self.await_opening()
        self.board.unplug()
        self.board.plug_in()
        self.await_opening()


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

    numbers = itertools.count()

    def fail_and_recover(index, times):
        for _ in range(times):
            devices[index].fail()
        wait_for(lambda: devices[index].feed() or healths(gateway)[index], f"input {index} to work")

    def fail_all(times):
        """Each at its own pace, while standard input carries on."""
        with ThreadPoolExecutor(len(devices)) as pool:
            runs = [pool.submit(fail_and_recover, index, times) for index in range(len(devices))]
            while wait(runs, timeout=0.3).not_done:
                reading = {"model": "Steady", "id": 1, "count": next(numbers)}
                gateway.send(reading)
                wait_heard(subscriber, reading)
        for run in runs:
            run.result()

    fail_all(WARM_UP)
    before = held_by(gateway)
    fail_all(TIMES - WARM_UP)
    assert_no_leak(gateway, before)
    reopens = [status["reopens"] for status in api(gateway, "status")["inputs"][:-1]]
    assert min(reopens) >= 1.5 * TIMES, reopens
    assert gateway.stop().log.count("error: ") < 30 * len(devices)


def test_subscriptions_lose_their_broker_and_return(start_gateway, broker):
    """A client waits seconds between tries, so 25 inputs share the 100 losses."""
    inputs = [{"type": "mqtt", "topic": f"rtl_433/{number}/events"} for number in range(25)]
    options = os.environ.get("ASAN_OPTIONS", "") + NO_QUARANTINE
    gateway = start_gateway({"inputs": inputs, "mqtt": {"keepalive": "3s"}},
                            env={"ASAN_OPTIONS": options}).wait_connected()
    wait_for(lambda: all(healths(gateway)), "every input to work")
    before = held_by(gateway)
    for fail, mend in [(broker.stop, broker.start)] * 3 + [(broker.pause, broker.resume)]:
        fail()
        wait_for(lambda: not any(healths(gateway)), "every input to notice")
        mend()
        wait_for(lambda: all(healths(gateway)), "every input to work")
    assert_no_leak(gateway, before)
    broker.subscribe().publish("rtl_433/24/events", {"model": "Steady", "id": 1})
    wait_input(gateway, index=24, transmissions=1)
