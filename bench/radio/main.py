#!/usr/bin/python3
"""Measures the radio path for sensors beside rtl_433. docs/performance.md gives the methods."""

import argparse
import tempfile
from pathlib import Path

import numpy as np

import cost
import hearing
from programs import Programs
from signals import panel

BUILD = Path(__file__).resolve().parents[2] / "build"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("measure", choices=["sensitivity", "collisions", "noise", "cpu", "memory"])
    parser.add_argument("--recordings", type=Path, help="a folder of *_250k.cu8; else simulated")
    parser.add_argument("--minutes", type=int, default=60, help="of noise")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    programs, rng = Programs(BUILD / "radio2mqtt"), np.random.default_rng(options.seed)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if options.measure == "noise":
            hearing.false_readings(programs, rng, folder, options.minutes)
            return
        sent = panel(programs, options.recordings, folder)
        if options.measure == "sensitivity":
            hearing.sensitivity(programs, sent, rng, folder, BUILD / "sensitivity.png")
        else:
            measures = {"collisions": hearing.collisions, "cpu": cost.processor,
                        "memory": cost.memory}
            measures[options.measure](programs, sent, rng, folder)


if __name__ == "__main__":
    main()
