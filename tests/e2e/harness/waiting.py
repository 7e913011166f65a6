"""Waiting for conditions, and finding ports."""

import random
import socket
import time

TIMEOUT_S = 60  # generous, as a passing test never waits it out


def wait_for(condition, what="a condition", timeout=TIMEOUT_S):
    """Returns the first true result of condition()."""
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        assert time.monotonic() < deadline, f"waited {timeout} s for {what}"
        time.sleep(0.02)
    return result


def free_port():
    """From below the range of outgoing connections, so it stays free while a server restarts."""
    while True:
        port = random.SystemRandom().randrange(15000, 32000)
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", port))
                return port
            except OSError:
                continue
