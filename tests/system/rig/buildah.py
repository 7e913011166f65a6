"""Images and containers by buildah, which needs no Docker engine."""

import json
import os
import signal
import subprocess
from pathlib import Path

from harness import TIMEOUT_S, wait_for

from . import CACHE, ONLINE

BUILDAH = ["buildah", "--root", CACHE / "storage", "--runroot", CACHE / "run" / "storage"]
LONGEST_S = 3600


def command(*words, expect=0, **options):
    """Returns what it printed. `expect` is its exit status, or None for any."""
    done = subprocess.run(words, stdin=subprocess.DEVNULL, capture_output=True, text=True,
                          errors="replace", timeout=LONGEST_S, **options)
    assert expect in (None, done.returncode), (
        f"{' '.join(map(str, words))}\nexit status {done.returncode}\n"
        f"{done.stdout[-8000:]}\n{done.stderr[-4000:]}")
    return done.stdout if expect == 0 else done.stdout + done.stderr


def buildah(*words):
    return command(*BUILDAH, *words).strip()


def has_image(name):
    return f"localhost/{name}" in buildah("images", "--format", "{{.Name}}").split()


def containers():
    return buildah("containers", "--format", "{{.ContainerName}}").split()


def inspect(name, kind="image"):
    return json.loads(buildah("inspect", "--type", kind, name))


def build(name, dockerfile, context, *options):
    command(*ONLINE, *BUILDAH, "bud", "--isolation", "chroot", "--pull-never", "--layers",
            "--format", "docker", "--tag", name, "--file", dockerfile, *options, context)
    return name


class Container:
    def __init__(self, name):
        self.name = name

    @classmethod
    def create(cls, image, name, *options):
        if name in containers():
            buildah("rm", name)
        name = buildah("from", "--pull-never", "--name", name, *options, image)
        # An engine lets a mount replace the image's VOLUME. buildah 1.28 picks either by chance.
        for path in inspect(name, "container")["Docker"]["config"].get("Volumes") or ():
            buildah("config", f"--volume={path}-", name)
        return cls(name)

    def remove(self):
        buildah("rm", self.name)

    def mount(self):
        return Path(buildah("mount", self.name))

    def _words(self, words, volumes=(), env=(), user=None, online=False):
        options = [f"--volume={outer}:{inner}" for inner, outer in dict(volumes).items()]
        options += [f"--env={name}={value}" for name, value in dict(env).items()]
        options += [f"--user={user}"] if user else []
        return [*(ONLINE if online else []), *BUILDAH, "run", "--isolation", "chroot", *options,
                self.name, "--", *words]

    def run(self, *words, expect=0, **options):
        """volumes maps a path inside to one outside."""
        return command(*self._words(words, **options), expect=expect)

    def shell(self, script, **options):
        return self.run("bash", "-euo", "pipefail", "-c", script, **options)

    def start(self, words, log, **options):
        return Process(self._words(["sh", "-c", 'echo "pid $$"; exec "$@"', "sh", *words],
                                   **options), log)


class Process:
    """A program in a container. Signals go to the program itself, as an engine's do."""

    def __init__(self, words, log):
        self._log = log
        with log.open("w") as file:
            self._buildah = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=file,
                                             stderr=file)
        self.wait_log("pid ")
        self.pid = int(self.log.split("pid ", 1)[1].split()[0])

    @property
    def log(self):
        return self._log.read_text(errors="replace")

    @property
    def is_running(self):
        return self._buildah.poll() is None

    def wait_log(self, text):
        wait_for(lambda: text in self.log or not self.is_running, f"'{text}' in {self._log}")
        assert text in self.log, self.log

    def wait(self, expect=0):
        assert self._buildah.wait(TIMEOUT_S) == expect, self.log

    def stop(self):
        os.kill(self.pid, signal.SIGTERM)
        self.wait()

    def kill(self):
        if self.is_running:
            os.kill(self.pid, signal.SIGKILL)
            self._buildah.wait(TIMEOUT_S)
