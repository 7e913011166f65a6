"""Fixtures for the system tests. scripts/test-system runs them."""

import itertools
import shutil

import pytest
from harness import Broker
from rig import REPOSITORY, buildah
from rig.buildah import Container, command
from rig.roots import Roots
from rig.supervisor import SUPERVISOR_ADDRESS

ROOTS = Roots()


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="also the tests in fresh roots")


def pytest_configure(config):
    config.addinivalue_line("markers", "needs(*names): the roots to start making at once")
    config.addinivalue_line("markers", "long: runs only with --all")
    command("ip", "link", "set", "lo", "up")
    command("ip", "address", "add", SUPERVISOR_ADDRESS, "dev", "lo")
    command("ip", "route", "add", "224.0.0.0/4", "dev", "lo")  # Home Assistant joins mDNS


def pytest_collection_modifyitems(config, items):
    if not config.getoption("--all"):
        config.hook.pytest_deselected(items=[i for i in items if i.get_closest_marker("long")])
        items[:] = [i for i in items if not i.get_closest_marker("long")]
    # The others run while arm64 is being built.
    items.sort(key=lambda i: (bool(i.get_closest_marker("long")), "arm64" in i.nodeid))


def pytest_collection_finish(session):
    for name in buildah.containers():
        if name != "python":  # left by a run that was cut short
            Container(name).remove()
    buildah.buildah("rmi", "--prune")
    for item in session.items:
        for marker in item.iter_markers("needs"):
            for name in marker.args:
                ROOTS.start(name)


def pytest_terminal_summary(terminalreporter):
    ready = ", ".join(f"{name} {seconds:.0f}" for name, seconds in ROOTS.seconds.items())
    terminalreporter.write_line(f"Ready after (seconds): {ready}")


@pytest.fixture(scope="session")
def roots():
    return ROOTS


@pytest.fixture(scope="session")
def deb(roots, tmp_path_factory):
    builder = Container.create(roots["build"], "test-builder")
    (built,) = builder.mount().glob("source/build-package/radio2mqtt_*.deb")
    copy = shutil.copy(built, tmp_path_factory.mktemp("deb"))
    builder.remove()
    return copy


@pytest.fixture
def create():
    """Makes a fresh container of an image."""
    made, numbers = [], itertools.count()

    def create(image, *options):
        made.append(Container.create(image, f"test-{next(numbers)}", *options))
        return made[-1]

    yield create
    for container in made:
        container.remove()


@pytest.fixture
def start(create, tmp_path):
    """Starts a program in a container. It is ended before the container is removed."""
    started = []

    def start(container, words, **options):
        started.append(container.start(words, tmp_path / f"process{len(started)}.log", **options))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        print(process.log[-4000:])


@pytest.fixture
def broker(tmp_path):
    """Asks for a user and a password."""
    started = Broker(tmp_path / "broker", users={"radio": "s3cret $word"}).start()
    yield started
    started.stop()


@pytest.fixture(scope="session")
def shared():
    folder = REPOSITORY.parent / "shared"
    if not (folder / "corpus").is_dir():
        pytest.skip("../shared is absent")
    return folder
