#!/usr/bin/python3
"""Measures how time and memory grow from a large but usual input to one ten times its size.

Usage: bench/limits.py [PROGRAM]    (default: build/radio2mqtt)
"""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Callable

ROOT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(ROOT / "tests/e2e"))
from harness import Broker  # noqa: E402
from harness.replay import listing, thermometer, timed  # noqa: E402

MOST_GROWTH = 20  # 10 is in step, and 100 is the square
TRIES = 3


class Cases:
    """Each writes an input of the given size into the folder, and returns the arguments."""

    def __init__(self, program: Path, folder: Path, broker_url: str) -> None:
        self.program, self.folder, self.broker_url = program, folder, broker_url

    def write(self, name: str, content: str | bytes) -> str:
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    def signal(self, *options: str) -> bytes:
        return subprocess.run([self.program, "simulate", *options, "Nexus-TH"], check=True,
                              stdout=subprocess.PIPE).stdout

    def check(self, config: dict[str, Any]) -> list[str]:
        return ["check", "-c", self.write("c.yaml", json.dumps(config, indent=1))]

    def replay(self, readings: list[dict[str, Any]], config: dict[str, Any]) -> list[str]:
        self.write("air.jsonl", "".join(json.dumps(reading) + "\n" for reading in readings))
        return ["run", *self.check(config | {
            "inputs": [{"type": "file", "path": "air.jsonl"}], "web": "off",
            "state_dir": tempfile.mkdtemp(dir=self.folder),
            "mqtt": {"url": self.broker_url, "publish_heard": False}})[1:]]

    def listed_sensors(self, count: int) -> list[str]:
        return self.check({"sensors": {f"s{n}": listing(thermometer(n)) for n in range(count)}})

    def aliases(self, count: int) -> list[str]:
        return ["check", "-c", self.write("c.yaml", "sensors:\n  a: &a {model: A}\n" + "".join(
            f"  s{n}: {{<<: *a, id: {n}}}\n" for n in range(count)))]

    def names_in_a_database(self, count: int) -> list[str]:
        places = [[f"{n:06}", f"Place {n}"] for n in range(count)]
        name = self.write("n.json", json.dumps({"Locations": places}))
        return self.check({"alerts": {"database": name}})

    def sensors_heard(self, count: int) -> list[str]:
        return self.replay([timed(thermometer(n % count), 60 * n / count)
                            for n in range(20 * count)], {})

    def passing_strangers(self, count: int) -> list[str]:
        return self.replay([timed(thermometer(n), n) for n in range(count)], {})

    def days_of_a_sensor(self, count: int) -> list[str]:
        return self.replay([timed(thermometer(), 60 * n) for n in range(1440 * count)], {})

    def lines_of_json(self, count: int) -> list[str]:
        return ["decode", self.write("a.jsonl", (json.dumps(thermometer()) + "\n") * count)]

    def transmissions_as_pulses(self, count: int) -> list[str]:
        return ["decode", self.write("a.ook", self.signal("--format", "ook") * count)]

    def pulses_on_one_line(self, count: int) -> list[str]:
        head = self.signal("--format", "sub").split(b"RAW_Data:")[0]
        line = b"RAW_Data:" + b"".join(b" 500 -%d" % (900 + n * n % 1100) for n in range(count))
        return ["decode", self.write("a.sub", head + line)]

    def transmissions_as_samples(self, count: int) -> list[str]:
        return ["decode", self.write("a_433.92M_250k.cu8", self.signal() * count)]


def cost_of(cases: Cases, arguments: list[str]) -> tuple[float, float]:
    """Seconds of the processor, and the peak of resident megabytes."""
    command = ["/usr/bin/time", "-f", "%M", "-o", "peak", str(cases.program), *arguments]
    process = subprocess.Popen(command, cwd=cases.folder, stdout=subprocess.DEVNULL,
                               stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"radio2mqtt {' '.join(arguments)} failed")
    return usage.ru_utime + usage.ru_stime, int((cases.folder / "peak").read_text()) / 1024


def grows_in_step(cases: Cases, case: Callable[[int], list[str]], size: int) -> bool:
    (small_s, small_mb), (large_s, large_mb) = (
        min(cost_of(cases, case(count)) for _ in range(TRIES)) for count in (size, 10 * size))
    print(f"{case.__name__.replace('_', ' '):26}{size:7}{small_s:9.3f}{large_s:9.3f}"
          f"{large_s / small_s:8.1f}{small_mb:7.0f}{large_mb:9.0f}", flush=True)
    return large_s <= MOST_GROWTH * small_s and large_mb <= MOST_GROWTH * small_mb


def main() -> int:
    program = Path(sys.argv[1] if len(sys.argv) > 1 else ROOT / "build/radio2mqtt").resolve()
    print(f"{'':26}{'size':>7}{'s':>9}{'s at 10x':>9}{'growth':>8}{'MB':>7}{'at 10x':>9}")
    with tempfile.TemporaryDirectory() as name:
        broker = Broker(Path(name) / "broker").start()
        try:
            cases = Cases(program, Path(name), broker.url)
            results = [grows_in_step(cases, case, size) for case, size in [
                (cases.listed_sensors, 900), (cases.aliases, 900),
                (cases.names_in_a_database, 5000), (cases.sensors_heard, 100),
                (cases.passing_strangers, 2000), (cases.days_of_a_sensor, 1),
                (cases.lines_of_json, 10000), (cases.transmissions_as_pulses, 50),
                (cases.pulses_on_one_line, 9000), (cases.transmissions_as_samples, 5)]]
        finally:
            broker.stop()
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
