"""Makes the roots and images, each once and on a thread of its own, and keeps them in the cache.

    base -> toolchain -> build -> image -> addon      (the Dockerfiles; the only native compile)
                      -> python                       (Home Assistant and pytest)
                      -> cross -> arm64
"""

import hashlib
import os
import re
import ssl
import threading
import time
from concurrent.futures import ThreadPoolExecutor

from . import CACHE, ONLINE, REPOSITORY, buildah
from .buildah import Container, command

ARM64_TESTS = ["test_examples", "test_round_trip"]
APT_INSTALL = ("apt-get update -qq; "
               "DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends")


def mirror():
    """The one that this machine's apt uses."""
    ask = ["apt-get", "indextargets", "--format", "$(REPO_URI)", "Label: Debian"]
    if not command(*ask):
        command(*ONLINE, "apt-get", "update", "-qq")
    found = command(*ask).split()
    assert found, "apt has no source of Debian's packages on this machine"
    return found[0]


def bootstrap(suite):
    """An image with the packages of Debian's own slim one, in which no service may start."""
    name = f"debian-{suite}"
    if buildah.has_image(name):
        return name
    source = mirror()
    options = re.findall(r"^Acquire::(?:Check-|https?::Proxy).*", command("apt-config", "dump"),
                         re.MULTILINE) + ['Acquire::Retries "3";', 'Acquire::Languages "none";']
    container = Container.create("scratch", f"new-{name}")
    command(*ONLINE, "mmdebstrap", "--variant=minbase", "--skip=check/empty",
            "--dpkgopt=force-unsafe-io", *[f"--aptopt={option}" for option in options],
            *(["--include=ca-certificates"] if source.startswith("https") else []),
            suite, root := container.mount(), source)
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

    def _extend_toolchain(self, name, script, reads, volumes=(), env=()):
        """A lasting container, made anew when the script, what it reads or the toolchain changes."""
        made_of = [script, buildah.inspect(self["toolchain"])["FromImageID"]]
        made_of += [(self["source"] / path).read_text() for path in reads]
        digest = hashlib.sha256("\0".join(made_of).encode()).hexdigest()
        stamp = CACHE / f"{name}.sha256"
        if stamp.exists() and stamp.read_text() == digest and name in buildah.containers():
            return Container(name)
        stamp.unlink(missing_ok=True)
        container = Container.create(self["toolchain"], name)
        container.shell(script, volumes={"/source": self["source"], **dict(volumes)}, env=env,
                        online=True)
        stamp.write_text(digest)
        return container

    def _make_python(self):
        """pip brings Home Assistant's own installer, uv, which is many times faster."""
        pins = "tests/system/homeassistant.txt"
        env = {"PIP_CERT": "/authorities.crt", "SSL_CERT_FILE": "/authorities.crt",
               "UV_HTTP_TIMEOUT": 180}
        if index := os.environ.get("PIP_INDEX_URL"):
            env |= {"PIP_INDEX_URL": index, "UV_DEFAULT_INDEX": index}
        return self._extend_toolchain("python", f"""
            {APT_INSTALL} python3-dev python3-pip python3-pytest python3-paho-mqtt python3-numpy \
                mosquitto
            pip install --quiet --target /uv "$(grep ^uv== /source/{pins})"
            /uv/bin/uv venv --quiet --python /usr/bin/python3 /homeassistant
            /uv/bin/uv pip install --quiet --python /homeassistant --no-deps -r /source/{pins}
            """, [pins], {"/authorities.crt": ssl.get_default_verify_paths().cafile}, env)

    def _make_cross(self):
        script = "scripts/install-arm64-packages"
        return self._extend_toolchain("cross", f"nice /source/{script}",
                                      [script, "scripts/packages/cross-ship.txt"])

    def _make_arm64(self):
        """Builds the package and runs the decoder's tests. Returns the root and ctest's report."""
        report = self["cross"].shell(f"""
            cd /source
            nice scripts/package --arm64 -DBUILD_TESTING=ON -DWERROR=ON >&2
            nice cmake --build build-arm64 --target {' '.join(ARM64_TESTS)} >&2
            nice ctest --test-dir build-arm64 --parallel 2 --output-on-failure \
                -R '^({'|'.join(ARM64_TESTS)})$' || true
            """, volumes={"/source": self["source"]})
        return self["cross"], report
