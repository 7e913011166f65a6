#!/usr/bin/python3
"""Measures the running gateway: its memory, and how soon a door's change reaches the broker.

Usage: bench/gateway.py [PROGRAM]    (default: build/radio2mqtt)
"""

import re
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests/e2e"))
from hardware import RtlTcpServer  # noqa: E402
from harness import Broker, Gateway  # noqa: E402

MOST_RESIDENT_MB = 40
MOST_GROWTH_MB = 2
MOST_DELAY_MS = 300

RATE_HZ = 250000
BLOCK_BYTES = 16384  # 33 ms, about what a dongle hands over at once
CHANGES = 6
WEATHER = ["Oregon-THGR810", "Oregon-WGR800", "Oregon-PCR800", "Fineoffset-WH2", "Nexus-TH",
           "Acurite-Tower", "Fineoffset-WH65B", "DSC-Security"]
# Model, frequency, and the values that say closed and open.
DOORS = [
    ("DSC-Security", "433.92M", "closed=1", "closed=0"),
    ("Honeywell-Security", "344.94M", "contact_open=0", "contact_open=1"),
    ("Interlogix-Security", "319.5M", "subtype=contact switch1=CLOSED",
     "subtype=contact switch1=OPEN"),
    ("Kerui-Security", "433.92M", "cmd=7", "cmd=14"),
]


def output_of(program: Path, *arguments: str, given: bytes = b"") -> bytes:
    return subprocess.run([program, *arguments], input=given, check=True,
                          stdout=subprocess.PIPE).stdout


def peak_resident_mb(gateway: Gateway) -> float:
    """Of a replay. The kernel's own account at the end would include the forking Python's."""
    status, peak_kb = Path(f"/proc/{gateway.process.pid}/status"), 0
    while found := re.search(r"VmHWM:\s+(\d+)", status.read_text()):
        peak_kb = int(found[1])
        time.sleep(0.005)
    gateway.wait()
    return peak_kb / 1024


def measure_memory(program: Path, folder: Path, broker: Broker, rate_hz: int, pause: str) -> bool:
    samples = output_of(program, "simulate", "-s", str(rate_hz), "--pause", pause, *WEATHER)
    recording, peaks = folder / f"garden_433.92M_{rate_hz // 1000}k.cu8", []
    for copies in 1, 10:
        with recording.open("wb") as file:
            file.writelines([samples] * copies)
        config = {"inputs": [{"type": "file", "path": recording}]}
        gateway = Gateway(program, folder / f"memory{rate_hz}x{copies}", broker.url, config)
        peaks.append(peak_resident_mb(gateway.start()))
        print(f"memory at {rate_hz / 1000:4.0f} kS/s, {copies * len(samples) / 2 / rate_hz:4.0f} s:"
              f" {peaks[-1]:5.1f} MB resident at most")
    recording.unlink()
    return max(peaks) <= MOST_RESIDENT_MB and peaks[1] - peaks[0] <= MOST_GROWTH_MB


def signal_end_s(samples: bytes) -> float:
    """When the carrier is last on, in a signal far above its noise."""
    pairs = np.frombuffer(samples, np.uint8).reshape(-1, 2) - 127.5
    level = np.hypot(pairs[:, 0], pairs[:, 1])
    return float(np.flatnonzero(level > level.max() / 2)[-1]) / RATE_HZ


def trusted_copies(program: Path, reading: list[str]) -> tuple[int, float]:
    """The fewest copies that `decode` accepts, and when the last of them ends."""
    for copies in range(1, 9):
        samples = output_of(program, "simulate", "--snr", "40", "--repeats", str(copies), *reading)
        if output_of(program, "decode", "-s", str(RATE_HZ), "-", given=samples):
            return copies, signal_end_s(samples)
    raise SystemExit(f"{reading[0]} is not read at all")


def play(server: RtlTcpServer, samples: bytes) -> float:
    """Sends each block when its last sample would have been taken. Returns when they began."""
    start_s = time.monotonic()
    for at in range(0, len(samples), BLOCK_BYTES):
        block = samples[at:at + BLOCK_BYTES]
        time.sleep(max(0, start_s + (at + len(block)) / 2 / RATE_HZ - time.monotonic()))
        server.client.sendall(block)
    return start_s


def measure_delay(program: Path, folder: Path, broker: Broker, door: tuple[str, ...]) -> bool:
    model, frequency, *values = door
    readings = [[model, *value.split()] for value in values]
    signals = [output_of(program, "simulate", *reading) for reading in readings]
    trusted = [trusted_copies(program, reading) for reading in readings]
    last_s = signal_end_s(output_of(program, "simulate", "--snr", "40", *readings[0]))
    noise = signals[0][:BLOCK_BYTES]
    server, subscriber = RtlTcpServer().start(), broker.subscribe("radio2mqtt/sensor/door/state")
    subscriber.clear()
    config = {"inputs": [server.input | {"frequency": frequency}],
              "sensors": {"door": {"model": model}}}
    gateway = Gateway(program, folder / model, broker.url, config).start()
    try:
        server.accept()
        gateway.wait_connected()
        play(server, noise * 30)
        starts_s = [play(server, signals[i % 2] + noise * (30 + i)) for i in range(CHANGES)]
        states = [(m.received_s, m.json["contact_open"]) for m in subscriber.messages]
    finally:
        gateway.kill()
        server.stop()
    delays_ms = []
    for i, start_s in enumerate(starts_s):
        arrival_s = min((at for at, is_open in states if at > start_s and is_open == i % 2),
                        default=float("inf"))
        delays_ms.append(1000 * (arrival_s - start_s - trusted[i % 2][1]))
    print(f"delay of {model:20} median {statistics.median(delays_ms):4.0f} ms, "
          f"worst {max(delays_ms):4.0f} ms after copy {trusted[0][0]}; "
          f"the copies go on for {1000 * (last_s - trusted[0][1]):.0f} ms")
    return max(delays_ms) <= MOST_DELAY_MS


def main() -> int:
    program = Path(sys.argv[1] if len(sys.argv) > 1 else ROOT / "build/radio2mqtt").resolve()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        broker = Broker(folder / "broker").start()
        try:
            results = [measure_memory(program, folder, broker, RATE_HZ, "3s"),
                       measure_memory(program, folder, broker, 2400000, "300ms")]
            results += [measure_delay(program, folder, broker, door) for door in DOORS]
        finally:
            broker.stop()
    print(f"{'met' if all(results) else 'MISSED'}: {MOST_RESIDENT_MB} MB, the same for ten times "
          f"the length, and {MOST_DELAY_MS} ms")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
