"""The gateway's clocks, through tests/standins/clock.c."""

import os
import struct
import time
from datetime import datetime, timezone


class Clock:
    """Start the gateway with `env`. The clocks run on between changes."""

    def __init__(self, build, folder):
        self._path = folder / "clock"
        self._path.write_bytes(bytes(16))
        self._wall_s = self._steady_s = 0
        self.env = {
            "LD_PRELOAD": build / "libstandin_clock.so",
            "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", "") + ":verify_asan_link_order=0",
            "STANDIN_CLOCK": self._path,
        }

    def _move(self, wall_s, steady_s):
        self._wall_s += wall_s
        self._steady_s += steady_s
        with self._path.open("r+b") as file:
            file.write(struct.pack("qq", self._wall_s, self._steady_s))

    def set(self, text):
        """Steps the calendar to an ISO 8601 time, as NTP does. No time passes."""
        wanted_s = datetime.fromisoformat(text).timestamp()
        self._move(round(wanted_s - time.time()) - self._wall_s, 0)

    def let_pass(self, seconds):
        self._move(seconds, seconds)

    def now(self):
        return datetime.fromtimestamp(time.time() + self._wall_s, timezone.utc)
