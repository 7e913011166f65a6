"""The processor time and memory of each program, on the same bands."""

from pathlib import Path

from numpy.random import Generator

from programs import Programs, cpu_s
from signals import (NOISE_STEPS, RATE_HZ, Samples, Transmission, carrier, interference, jam, noise,
                     write_cu8)

RUNS = 3


def band(panel: list[Transmission], rng: Generator, rate_hz: int, seconds: int,
         every_s: int) -> Samples:
    samples = noise(rng, seconds * rate_hz)
    for start_s in range(1, seconds - 3, every_s):
        sent = panel[rng.integers(len(panel))]
        signal = sent.sent(15, sent.any_hz(rng, rate_hz), rate_hz)[:3 * rate_hz]
        samples[start_s * rate_hz:][:len(signal)] += signal
    return samples


def compare(programs: Programs, folder: Path, name: str, samples: Samples, rate_hz: int) -> None:
    path = write_cu8(folder, samples, rate_hz)
    runs = [(cpu_s(programs.decode_command(path)), cpu_s(programs.peer_command(path)))
            for _ in range(RUNS)]
    ours_s, peer_s = (min(times) for times in zip(*runs))
    share = 100 * rate_hz / len(samples)
    print(f"{name:26}{rate_hz // 1000:5} kS/s: {ours_s * share:5.2f} % of a core, rtl_433 "
          f"{peer_s * share:5.2f} %, or {peer_s / ours_s:4.1f} times as much")


def processor(programs: Programs, panel: list[Transmission], rng: Generator, folder: Path) -> None:
    for rate_hz, seconds, every_s in [(RATE_HZ, 240, 60), (RATE_HZ, 240, 5), (1_024_000, 60, 6),
                                      (2_400_000, 30, 6)]:
        compare(programs, folder, f"a transmission every {every_s} s",
                band(panel, rng, rate_hz, seconds, every_s), rate_hz)
    steady = noise(rng, 120 * RATE_HZ) + 5 * NOISE_STEPS * carrier(31e3, 120 * RATE_HZ)
    compare(programs, folder, "a steady carrier", steady, RATE_HZ)
    compare(programs, folder, "hum and sparks", interference(rng, 60), RATE_HZ)
    for rate_hz in RATE_HZ, 1_024_000:
        compare(programs, folder, "20 bursts at all times", jam(rng, 30, rate_hz), rate_hz)


def memory(programs: Programs, panel: list[Transmission], rng: Generator, folder: Path) -> None:
    for rate_hz, seconds in (RATE_HZ, 60), (2_400_000, 10):
        path = write_cu8(folder, band(panel, rng, rate_hz, seconds, 2), rate_hz)
        data = path.read_bytes()
        for copies in 1, 10:
            with path.open("wb") as file:
                file.writelines([data] * copies)
            ours_mb, peer_mb = (programs.resident_mb(command(path))
                                for command in (programs.decode_command, programs.peer_command))
            print(f"decode of {copies * seconds:3} s at {rate_hz // 1000:4} kS/s: {ours_mb:4.1f} "
                  f"MB resident, rtl_433 {peer_mb:4.1f} MB")
    counts = [programs.allocations(write_cu8(folder, noise(rng, seconds * RATE_HZ)))
              for seconds in (10, 100)]
    print("{} allocations for 10 s of noise, and {} for 100 s".format(*counts))
