"""Transmissions, recorded or simulated, and the noisy bands that they are sent in."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from programs import Programs, Reading

Samples = NDArray[np.complex64]

RATE_HZ = 250_000
NOISE_STEPS = 8.0  # in each of I and Q, of an 8-bit converter
CLEAN_DB = 13.0
SIMULATED = """Acurite-Tower Acurite-609TXC Ambientweather-F007TH Bresser-3CH Fineoffset-WH2
    Fineoffset-WHx080 Fineoffset-WH25 Hideki-TS04 Honeywell-Security Kerui-Security LaCrosse-TX29IT
    LaCrosse-TX141THBv2 Nexus-TH Oregon-THGR810 Prologue-TH Thermopro-TP11 WT450-TH""".split()


def read_cu8(data: bytes) -> Samples:
    return (np.frombuffer(data, np.uint8).astype(np.float32) - 127.5).view(np.complex64)


def write_cu8(folder: Path, samples: Samples, rate_hz: int = RATE_HZ) -> Path:
    path = folder / f"band_{rate_hz // 1000}k.cu8"
    np.clip(samples.view(np.float32) + 128, 0, 255).astype(np.uint8).tofile(path)
    return path


def noise(rng: Generator, count: int) -> Samples:
    return (NOISE_STEPS * rng.standard_normal(2 * count, np.float32)).view(np.complex64)


def carrier(hz: float, count: int, rate_hz: int = RATE_HZ) -> Samples:
    return np.exp(2j * np.pi * hz / rate_hz * np.arange(count)).astype(np.complex64)


@dataclass
class Transmission:
    """Cut out of its recording, with a carrier of power 1, and at 0 Hz unless it is FSK."""

    samples: Samples
    clean_db: float
    is_fsk: bool
    readings: list[Reading]  # of the clean recording: the strongest first, then any bystanders

    def sent(self, snr_db: float, hz: float, rate_hz: int = RATE_HZ) -> Samples:
        """The SNR is the carrier's power over the noise in 250 kHz of a band of that rate."""
        samples = self.samples
        if rate_hz != RATE_HZ:
            count, half = len(samples) * rate_hz // RATE_HZ, len(samples) // 2
            spectrum, wider = np.fft.fft(samples), np.zeros(count, np.complex64)
            wider[:half], wider[-half:] = spectrum[:half], spectrum[-half:]
            samples = (np.fft.ifft(wider) * count / len(samples)).astype(np.complex64)
        gain = np.float32(NOISE_STEPS * np.sqrt(2) * 10 ** (snr_db / 20))
        return gain * samples * carrier(hz, len(samples), rate_hz)

    def any_hz(self, rng: Generator, rate_hz: int = RATE_HZ) -> float:
        return float(rng.uniform(-1, 1)) * (5e3 if self.is_fsk else 0.36 * rate_hz)


def cut_out(data: bytes, readings: list[Reading]) -> Transmission:
    samples = read_cu8(data)
    power = np.convolve(np.abs(samples) ** 2, np.ones(25) / 25, "same")
    is_on = power > np.sort(power)[-500] / 4
    first, last = np.flatnonzero(is_on)[[0, -1]]
    level = np.median(power[is_on])
    cut = samples[max(first - 500, 0):last + 500] / np.float32(np.sqrt(level))
    is_fsk = bool(is_on[first:last].mean() > 0.9)
    if not is_fsk:
        turn = np.sum((samples[1:] * samples[:-1].conj())[is_on[1:]])
        cut = cut * carrier(-np.angle(turn) * RATE_HZ / (2 * np.pi), len(cut))
    return Transmission(cut, float(10 * np.log10(level / np.median(power[~is_on]))), is_fsk,
                        sorted(readings, key=lambda reading: -reading["snr_db"]))


def panel(programs: Programs, recordings: Path | None, folder: Path) -> list[Transmission]:
    """For each model that both programs read, its cleanest transmission."""
    if recordings:
        sources = (path.read_bytes() for path in sorted(recordings.rglob("*_250k.cu8")))
    else:
        sources = (programs.simulate(model) for model in SIMULATED)
    best: dict[str, Transmission] = {}
    path = folder / "clean_250k.cu8"
    for data in sources:
        path.write_bytes(data)
        if not (readings := programs.ours(path)):
            continue
        found = cut_out(data, readings)
        model = found.readings[0]["model"]
        if (found.clean_db > (best[model].clean_db if model in best else CLEAN_DB)
                and any(reading["model"] == model for reading in programs.tuned_peer(path))):
            best[model] = found
    if not best:
        raise SystemExit(f"{recordings} has no clean *_250k.cu8 that both programs read")
    return list(best.values())


def interference(rng: Generator, seconds: int) -> Samples:
    """An offset at 0 Hz, a drifting carrier, a carrier keyed by the mains, and sparks."""
    count = seconds * RATE_HZ
    time_s = np.arange(count) / RATE_HZ
    samples = noise(rng, count) + np.complex64(2 + 1j)
    turns = rng.uniform(-1e5, 1e5) * time_s + rng.uniform(-100, 100) * time_s ** 2
    samples += rng.uniform(0, 12) * np.exp(2j * np.pi * turns)
    is_keyed = time_s * 100 % 1 < rng.uniform(0.05, 0.3)
    samples += rng.uniform(0, 30) * is_keyed * carrier(rng.uniform(-1e5, 1e5), count)
    for start in rng.integers(0, count - 500, rng.integers(300) * seconds):
        samples[start:start + rng.integers(5, 500)] *= rng.uniform(2, 10)
    return samples


def jam(rng: Generator, seconds: int, rate_hz: int) -> Samples:
    """Twenty bursts of random pulses at any time, anywhere in the band."""
    samples, length = noise(rng, seconds * rate_hz), rate_hz // 4
    for start in rng.integers(0, len(samples) - length, 80 * seconds):
        keying = np.resize(np.repeat(rng.integers(2, size=500), rate_hz // 2000), length)
        hz = rng.uniform(-0.5, 0.5) * rate_hz
        samples[start:start + length] += rng.uniform(2, 12) * keying * carrier(hz, length, rate_hz)
    return samples
