"""Runs radio2mqtt and rtl_433 on a recording."""

import json
import os
import re
import resource
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

Reading = dict[str, Any]

# Of rtl_433's level options, these hear the weakest signals.
TUNED = ["-Y", "autolevel", "-Y", "magest", "-Y", "minlevel=-30"]
NOT_MEASURED = {"offset_s", "repeats", "snr_db", "sequence_num"}


def run(command: Sequence[str | Path], **environment: str) -> subprocess.CompletedProcess[bytes]:
    return subprocess.run(command, capture_output=True, env=os.environ | environment, check=True)


def cpu_s(command: Sequence[str | Path]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    run(command)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def agrees(heard: Reading, sent: Reading) -> bool:
    """No value differs, though a frame that was missed may leave some out."""
    return all(sent.get(key, value) == value for key, value in heard.items()
               if key not in NOT_MEASURED)


@dataclass
class Programs:
    radio2mqtt: Path

    def decode_command(self, path: Path) -> list[str | Path]:
        return [self.radio2mqtt, "decode", path]

    def peer_command(self, path: Path) -> list[str | Path]:
        return ["rtl_433", "-c", "0", "-F", "json", "-r", path]

    def ours(self, path: Path) -> list[Reading]:
        return [json.loads(line) for line in run(self.decode_command(path)).stdout.splitlines()]

    def peer(self, path: Path, options: Sequence[str] = ()) -> list[Reading]:
        lines = run([*self.peer_command(path), *options]).stdout.splitlines()
        readings = [json.loads(line) for line in lines if line.startswith(b"{")]
        return [reading | {"offset_s": float(reading["time"].strip("@s"))} for reading in readings]

    def tuned_peer(self, path: Path) -> list[Reading]:
        return self.peer(path, TUNED)

    def simulate(self, model: str) -> bytes:
        return run([self.radio2mqtt, "simulate", "--snr", "28", "--offset", "5k", model]).stdout

    def resident_mb(self, command: Sequence[str | Path]) -> float:
        return int(run(["/usr/bin/time", "-f", "%M", *command]).stderr.split()[-1]) / 1024

    def allocations(self, path: Path) -> int:
        """As glibc's own profiler counts them."""
        report = run(self.decode_command(path), LD_PRELOAD="libmemusage.so").stderr.decode()
        report = re.sub(r"\x1b\[[0-9;]*m", "", report)
        return sum(int(count) for count in re.findall(r"alloc\|\s*(\d+)", report))
