#!/usr/bin/python3
"""What a noisy pin costs the running gateway: reading, threads and decoding together.

Usage: bench/pin_live.py [SECONDS], after building radio2mqtt and standin_gpio in build/.
The kernel is a stand-in, so the cost of its interrupts is not in the figure.
"""

import importlib
import os
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests/e2e"))
hardware, harness = importlib.import_module("hardware"), importlib.import_module("harness")

EDGES_A_SECOND = 20000
EDGES_AT_ONCE = 20
MOST_CORE_SHARE = 0.05


def processor_s(pid: int) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def measure(folder: Path, broker_url: str, seconds: int) -> bool:
    kernel = hardware.GpioKernel(ROOT / "build", folder / "gpio")
    records = kernel.events(hardware.pin_noise(EDGES_A_SECOND * seconds // 2, 1e6 / EDGES_A_SECOND))
    gateway = harness.Gateway(ROOT / "build/radio2mqtt", folder / "gateway", broker_url,
                              {"inputs": [{"type": "gpio", "line": 17}]}, kernel.env).start()
    try:
        gateway.wait_connected()
        kernel.wait_granted()
        used_s, start_s = processor_s(gateway.process.pid), time.monotonic()
        for first in range(0, len(records), EDGES_AT_ONCE):
            time.sleep(max(start_s + first / EDGES_A_SECOND - time.monotonic(), 0))
            kernel.write(records[first:first + EDGES_AT_ONCE])
        elapsed_s = time.monotonic() - start_s
        share = (processor_s(gateway.process.pid) - used_s) / elapsed_s
        status = hardware.wait_input(gateway, lambda now: now["edges"] > 0.99 * len(records))
    finally:
        gateway.kill()
    print(f"running gateway, {len(records) / elapsed_s:.0f} edges a second for {seconds} s: "
          f"{100 * share:.2f} % of a core, {status['dropped']} edges dropped, "
          f"{status['transmissions']} false readings")
    return bool(share < MOST_CORE_SHARE and not status["transmissions"])


def main() -> int:
    with tempfile.TemporaryDirectory() as name:
        broker = harness.Broker(Path(name) / "broker").start()
        try:
            seconds = int(sys.argv[1]) if len(sys.argv) > 1 else 20
            return 0 if measure(Path(name), broker.url, seconds) else 1
        finally:
            broker.stop()


if __name__ == "__main__":
    sys.exit(main())
