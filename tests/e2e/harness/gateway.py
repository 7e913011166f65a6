"""`radio2mqtt run` as a process."""

import json
import os
import re
import signal
import subprocess
from pathlib import Path

from .waiting import TIMEOUT_S, wait_for


class Gateway:
    """The configuration is a dict, YAML text, or None for no file.

    Unless it says otherwise, the gateway uses the given broker, keeps its state in `state_dir` and
    serves its page on a free port. Relative paths start at `folder`.
    """

    def __init__(self, program, folder, broker_url, config, env=None, arguments=()):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.state_dir = folder / "state"
        self.config_path = folder / "radio2mqtt.yaml"
        self.process = None
        self._log, self._output = folder / "gateway.log", folder / "gateway.out"
        self._command = [program, "run", *arguments]
        if config is not None:
            self.write_config(config)
            self._command += ["-c", self.config_path]
        self.env = {k: v for k, v in os.environ.items() if not k.startswith("RADIO2MQTT_")} | {
            "RADIO2MQTT_MQTT_URL": broker_url,
            "RADIO2MQTT_STATE_DIR": str(self.state_dir),
            "RADIO2MQTT_WEB_LISTEN": "127.0.0.1:0",
            "TZ": "UTC",
        } | {key: str(value) for key, value in (env or {}).items()}

    def write_config(self, config):
        if not isinstance(config, str):
            config = json.dumps(config, indent=1, default=str, ensure_ascii=False)
        self.config_path.write_text(config)

    def start(self):
        """Also starts it again, with the same state and a fresh log."""
        self.kill()
        with self._log.open("w") as log, self._output.open("w") as output:
            self.process = subprocess.Popen(self._command, stdin=subprocess.PIPE, stdout=output,
                                            stderr=log, env=self.env, cwd=self.folder)
        return self

    @property
    def log(self):
        return self._log.read_text(errors="replace")

    @property
    def output(self):
        return self._output.read_text(errors="replace")

    @property
    def url(self):
        """Of the page, ending in a slash."""
        return self.wait_log(r"the page is at (http\S+)")[1]

    @property
    def resident_kb(self):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.search(r"VmRSS:\s+(\d+)", status)[1])

    def wait_log(self, pattern, count=1, timeout=TIMEOUT_S):
        """Returns the count-th match of a regular expression."""
        def matches():
            has_ended = self.process.poll() is not None
            found = list(re.finditer(pattern, self.log))[count - 1:]
            assert found or not has_ended, f"it ended without logging {pattern}:\n{self.log}"
            return found

        return wait_for(matches, f"{pattern} in the log", timeout)[0]

    def wait_connected(self, count=1):
        self.wait_log("connected to the broker", count)
        return self

    def send(self, *readings):
        """Writes dicts as JSON Lines to an input {type: stdin, format: jsonl}."""
        self.process.stdin.write("".join(json.dumps(r) + "\n" for r in readings).encode())
        self.process.stdin.flush()

    def reload(self, config=None):
        if config is not None:
            self.write_config(config)
        self.process.send_signal(signal.SIGHUP)

    def wait(self, expect=0, timeout=TIMEOUT_S):
        """Waits for it to end by itself, as a replay does."""
        status = self.process.wait(timeout)
        assert status == expect, f"exit status {status}:\n{self.log}"
        return self

    def stop(self):
        """SIGTERM, which must end it cleanly: a sanitizer's finding fails here."""
        self.process.terminate()
        return self.wait()

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()
            try:
                self.process.stdin.close()
            except BrokenPipeError:
                pass
