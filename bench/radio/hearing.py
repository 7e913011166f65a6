"""What each program reads of weak signals, of overlapping ones, and of no signal."""

import statistics
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from programs import Programs, Reading, agrees
from signals import RATE_HZ, Transmission, interference, noise, write_cu8

STEP_DB = 0.5
LEVELS_DB = np.arange(-18, 16 + STEP_DB, STEP_DB)
PAUSE = int(2.75 * RATE_HZ)  # longer than any gap between repeats
PAIRS = 40


def slots_heard(readings: list[Reading], sent: Transmission, slot: int) -> set[int]:
    """By model alone, since rtl_433 has other units. Our values are checked by count_wrong()."""
    return {int(reading["offset_s"] * RATE_HZ // slot) for reading in readings
            if reading["model"] == sent.readings[0]["model"]}


def count_wrong(readings: list[Reading], sent: list[Transmission]) -> int:
    known = [reading for transmission in sent for reading in transmission.readings]
    wrong = [heard for heard in readings if not any(agrees(heard, reading) for reading in known)]
    for reading in wrong:
        print("  wrong:", reading)
    return len(wrong)


def half_point_db(is_heard: NDArray[np.bool_]) -> float:
    return float(LEVELS_DB[-1] + STEP_DB / 2 - STEP_DB * is_heard.sum())


def plot(shares: dict[str, NDArray[np.float64]], models: int, path: Path) -> None:
    import matplotlib
    matplotlib.use("agg")
    from matplotlib import pyplot

    figure, axes = pyplot.subplots(figsize=(7, 3.6), dpi=110, layout="constrained")
    for (name, share), colour in zip(shares.items(), ["#0b6bcb", "#d9730d", "#8a8f98"]):
        axes.plot(LEVELS_DB, 100 * share, label=name, color=colour, linewidth=2)
    axes.set(xlabel="Carrier over the noise in 250 kHz (dB)", ylabel="Transmissions read (%)",
             title=f"{models} models, one transmission of each at each level", ylim=(0, 102))
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    axes.legend(frameon=False, loc="upper left")
    figure.savefig(path, metadata={"Software": None})


def sensitivity(programs: Programs, panel: list[Transmission], rng: Generator, folder: Path,
                plot_path: Path) -> None:
    decoders: dict[str, Callable[[Path], list[Reading]]] = {
        "radio2mqtt": programs.ours, "rtl_433, tuned": programs.tuned_peer,
        "rtl_433": programs.peer}
    heard = np.zeros((len(decoders), len(panel), len(LEVELS_DB)), bool)
    gains_db, wrong = [], 0
    print(f"{'SNR in dB at which half are read':32}" + "".join(f"{n:>16}" for n in decoders))
    for row, sent in enumerate(panel):
        slot = len(sent.samples) + PAUSE
        slots = noise(rng, len(LEVELS_DB) * slot).reshape(-1, slot)
        for samples, level_db in zip(slots, LEVELS_DB):
            samples[PAUSE // 2:][:len(sent.samples)] += sent.sent(level_db, sent.any_hz(rng))
        path = write_cu8(folder, slots.ravel())
        results = [decode(path) for decode in decoders.values()]
        for table, readings in zip(heard, results):
            table[row, sorted(slots_heard(readings, sent, slot))] = True
        points_db = [half_point_db(table[row]) for table in heard]
        print(f"{sent.readings[0]['model']:32}" + "".join(f"{db:16.1f}" for db in points_db))
        gains_db.append(min(points_db[1:]) - points_db[0])
        wrong += count_wrong(results[0], [sent])
    plot(dict(zip(decoders, heard.mean(axis=1))), len(panel), plot_path)
    print(f"median gain {statistics.median(gains_db):+.1f} dB over rtl_433 at its best, least "
          f"{min(gains_db):+.1f} dB, {wrong} wrong readings, {len(panel)} models; see {plot_path}")


def collisions(programs: Programs, panel: list[Transmission], rng: Generator, folder: Path) -> None:
    keyed = [transmission for transmission in panel if not transmission.is_fsk]
    slot = max(len(transmission.samples) for transmission in keyed) + PAUSE
    slots, sent = noise(rng, PAIRS * slot).reshape(-1, slot), []
    for number, samples in enumerate(slots):
        low_hz = rng.uniform(-90e3, 0)
        for pick, hz in zip(rng.choice(len(keyed), 2, replace=False),
                            [low_hz, low_hz + rng.uniform(20e3, 90e3)]):
            signal = keyed[pick].sent(rng.uniform(9, 15), hz)
            samples[PAUSE // 2 + rng.integers(RATE_HZ // 100):][:len(signal)] += signal
            sent.append((number, keyed[pick]))
    path = write_cu8(folder, slots.ravel())
    results = [programs.ours(path), programs.tuned_peer(path)]
    ours, peer = (sum(number in slots_heard(readings, one, slot) for number, one in sent)
                  for readings in results)
    print(f"{ours} of {len(sent)} overlapping transmissions read (rtl_433 {peer}), "
          f"{count_wrong(results[0], keyed)} wrong readings")


def false_readings(programs: Programs, rng: Generator, folder: Path, minutes: int) -> None:
    ours = peer = 0
    for _ in range(minutes):
        path = write_cu8(folder, np.concatenate([interference(rng, 10) for _ in range(6)]))
        ours += count_wrong(programs.ours(path), [])
        peer += len(programs.tuned_peer(path))
    print(f"{ours} readings in {minutes} minutes of interference (rtl_433 {peer})")
