"""A GPIO pin, through tests/standins/gpio_kernel.c and the real libgpiod."""

import fcntl
import os
import re
import select
import struct
import subprocess

from harness import wait_for

from .signals import preloaded

PIPE_BYTES = 1 << 20


class GpioKernel:
    """Start the gateway with `env`. An old kernel has only the first interface."""

    def __init__(self, build, folder, labels=("pinctrl-bcm2711",), line=17, is_old=False):
        folder.mkdir(parents=True)
        self._folder, self._pipe = folder, folder / f"line{line}"
        self.library = build / "libstandin_gpio.so"
        self.env = preloaded(self.library) | {"STANDIN_GPIO": folder}
        self._is_old, self._line = is_old, line
        self._sequence, self._now_ns = 0, 10**9
        self._writer = None
        for number, label in enumerate(labels):
            (folder / f"gpiochip{number}").symlink_to("/dev/null")
            (folder / f"label_gpiochip{number}").write_text(label)
        if is_old:
            (folder / "old_kernel").touch()
        self.connect()

    @staticmethod
    def library_major(program):
        libraries = subprocess.run(["ldd", program], capture_output=True, text=True).stdout
        return int(re.search(r"libgpiod\.so\.(\d+)", libraries)[1]) - 1

    def connect(self):
        part = self._pipe.with_name("part")
        os.mkfifo(part)
        self._writer = os.open(part, os.O_RDWR)
        fcntl.fcntl(self._writer, fcntl.F_SETPIPE_SZ, PIPE_BYTES)
        part.rename(self._pipe)

    def vanish(self):
        self._pipe.unlink()
        os.close(self._writer)

    def wait_granted(self):
        """The chip, the interface's version and the queue's length."""
        path = self._folder / "granted"
        chip, version, queue = wait_for(lambda: path.exists() and path.read_text()).split()[:3]
        return chip, int(version), int(queue)

    def grant_count(self):
        path = self._folder / "granted"
        return path.read_text().count("\n") if path.exists() else 0

    def is_drained(self):
        return not select.select([self._writer], [], [], 0)[0]

    def events(self, levels):
        """The kernel's record of the edge that begins each level."""
        records = []
        for level in levels:
            self._sequence += 1
            kind = 1 if level > 0 else 2
            records.append(struct.pack("QI4x", self._now_ns, kind) if self._is_old else struct.pack(
                "Q4I24x", self._now_ns, kind, self._line, self._sequence, self._sequence))
            self._now_ns += abs(level) * 1000
        return records

    def write(self, records):
        """All at once, so that a busy machine cannot put a pause in a frame."""
        content = b"".join(records)
        assert len(content) <= PIPE_BYTES and os.write(self._writer, content) == len(content)

    def play(self, levels):
        self.write(self.events(levels))
