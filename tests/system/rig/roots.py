"""Makes the roots and images, each once and on a thread of its own, and keeps them in the cache.

    base -> toolchain -> build -> image -> addon      (the Dockerfiles; the only native compile)
                      -> python                       (Home Assistant and pytest)
    arm64                                             (cross-built on this machine)
"""

import hashlib
import os
import ssl
import threading
import time
from concurrent.futures import ThreadPoolExecutor

from . import CACHE, ONLINE, REPOSITORY, buildah
from .buildah import Container, command

ARM64_TESTS = ["test_examples", "test_round_trip", "test_kernels", "test_receiver"]
APT_INSTALL = ("apt-get update -qq; "
               "DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends")
PINS = REPOSITORY / "tests/system/homeassistant.txt"
# pip brings Home Assistant's own installer, uv, which is many times faster.
PYTHON = f"""
    {APT_INSTALL} python3-dev python3-pip python3-pytest python3-paho-mqtt \
        mosquitto mosquitto-clients
    pip install --quiet --target /uv "$(grep ^uv== /pins)"
    /uv/bin/uv venv --quiet --python /usr/bin/python3 /homeassistant
    /uv/bin/uv pip install --quiet --python /homeassistant --no-deps -r /pins
"""


def bootstrap(suite):
    """An image with the packages of Debian's own slim one, in which no service may start."""
    name = f"debian-{suite}"
    if buildah.has_image(name):
        return name
    container = Container.create("scratch", f"new-{name}")
    root = container.mount()
    command(*ONLINE, REPOSITORY / "scripts/debian-root", suite, root, "--variant=minbase",
            "--skip=check/empty", "--dpkgopt=force-unsafe-io")
    policy = root / "usr/sbin/policy-rc.d"
    policy.write_text("#!/bin/sh\nexit 101\n")
    policy.chmod(0o755)
    buildah.buildah("commit", "--quiet", "--rm", container.name, name)
    return name


class Roots:
    def __init__(self):
        self.seconds = {}  # from the start, until each was ready
        self._began = time.monotonic()
        self._jobs = {}
        self._lock = threading.Lock()
        self._threads = ThreadPoolExecutor(max_workers=16)

    def start(self, name):
        with self._lock:
            if name not in self._jobs:
                self._jobs[name] = self._threads.submit(self._make, name)
            return self._jobs[name]

    def __getitem__(self, name):
        return self.start(name).result()

    def _make(self, name):
        made = getattr(self, f"_make_{name}")()
        self.seconds[name] = time.monotonic() - self._began
        return made

    def _make_repository(self):
        """The working tree, changes and all, as a git repository that lacks what git ignores."""
        repository = CACHE / "repository.git"
        command("git", "init", "--quiet", "--bare", "--initial-branch=main", repository)
        git = ["git", "--git-dir", repository, "--work-tree", REPOSITORY, "-c", "user.name=test",
               "-c", "user.email=test@localhost", "-c", "commit.gpgsign=false"]
        command(*git, "add", "--all", cwd=REPOSITORY)
        command(*git, "commit", "--quiet", "--allow-empty", "--message", "Working tree")
        return repository

    def _make_source(self):
        """Everything is built from this clone of a git URL."""
        url, source = f"file://{self['repository']}", CACHE / "source"
        if not source.exists():
            command("git", "clone", "--quiet", url, source)
        command("git", "-C", source, "fetch", "--quiet", url, "main")
        command("git", "-C", source, "reset", "--quiet", "--hard", "FETCH_HEAD")
        return source

    def _make_base(self):
        return bootstrap("trixie")

    def _build(self, name, dockerfile, *options):
        self.start("base")
        return buildah.build(name, self["source"] / dockerfile, self["source"],
                             f"--build-arg=BASE=localhost/{self['base']}", *options)

    def _make_toolchain(self):
        return self._build("toolchain", "docker/Dockerfile", "--target=toolchain")

    def _make_build(self):
        self["toolchain"]
        return self._build("build", "docker/Dockerfile", "--target=build")

    def _make_image(self):
        self["build"]
        return self._build("radio2mqtt", "docker/Dockerfile")

    def _make_addon(self):
        """As the Supervisor builds it. The layers that it shares with the image are reused."""
        self["image"]
        return self._build("addon", "Dockerfile", "--build-arg=BUILD_ARCH=amd64",
                           "--build-arg=BUILD_VERSION=1")

    def _make_python(self):
        """A lasting container, made anew when the toolchain, the pins or the recipe change."""
        made_of = [buildah.inspect(self["toolchain"])["FromImageID"], PINS.read_text(), PYTHON]
        digest = hashlib.sha256("\0".join(made_of).encode()).hexdigest()
        stamp = CACHE / "python.sha256"
        if stamp.exists() and stamp.read_text() == digest and "python" in buildah.containers():
            return Container("python")
        stamp.unlink(missing_ok=True)
        env = {"PIP_CERT": "/authorities", "SSL_CERT_FILE": "/authorities", "UV_HTTP_TIMEOUT": 180}
        if index := os.environ.get("PIP_INDEX_URL"):
            env |= {"PIP_INDEX_URL": index, "UV_DEFAULT_INDEX": index}
        container = Container.create(self["toolchain"], "python")
        container.shell(PYTHON, env=env, online=True, volumes={
            "/pins": PINS, "/authorities": ssl.get_default_verify_paths().cafile})
        stamp.write_text(digest)
        return container

    def _make_arm64(self):
        """Returns the build's folder and ctest's report. It gives way to the other jobs."""
        build = self["source"] / "build-arm64"
        command(*ONLINE, "nice", self["source"] / "scripts/build-arm64", "radio2mqtt", *ARM64_TESTS)
        return build, command("nice", "ctest", "--test-dir", build, "--parallel", "2",
                              "--output-on-failure", "-R", f"^({'|'.join(ARM64_TESTS)})$",
                              expect=None)
