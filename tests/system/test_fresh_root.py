"""The README's commands in fresh roots, from a git URL and with no recordings beside the clone."""

import pytest
from harness import wait_for
from rig.roots import APT_INSTALL, bootstrap

pytestmark = pytest.mark.long

BUILD_TIMEOUT_S = 3600


@pytest.fixture
def clone(roots, create, suite):
    root = create(bootstrap(suite))
    root.shell(f"{APT_INSTALL} git; git clone file:///repository.git /home/radio2mqtt",
               volumes={"/repository.git": roots["repository"]}, online=True)
    return root


@pytest.mark.parametrize("suite", ["bookworm", "trixie"])
def test_scripts_run_shows_readings_and_scripts_test_passes(clone, start):
    # Both install packages, so they have the outer network. The page takes any free port there.
    run = start(clone, ["/home/radio2mqtt/scripts/run"], online=True,
                env={"RADIO2MQTT_WEB_LISTEN": "127.0.0.1:0"})
    wait_for(lambda: "temperature_C" in run.log or not run.is_running, "a reading", BUILD_TIMEOUT_S)
    assert "simulated sensors" in run.log and "temperature_C" in run.log, run.log[-4000:]
    run.stop()
    output = clone.run("/home/radio2mqtt/scripts/test", online=True)
    assert "../shared is absent" in output and " passed" in output


@pytest.mark.parametrize("suite", ["bookworm"])  # the other tests have Debian 13
def test_the_package_installs_and_systemd_accepts_its_unit(clone, create, suite):
    clone.run("/home/radio2mqtt/scripts/package", online=True)
    (deb,) = clone.mount().glob("home/radio2mqtt/build-package/*.deb")
    root = create(bootstrap(suite))
    root.shell(f"{APT_INSTALL} systemd /new.deb", volumes={"/new.deb": deb}, online=True)
    assert root.shell("systemd-analyze verify --man=no radio2mqtt.service 2>&1") == ""
    root.shell("systemd-analyze security --offline=true --threshold=25 radio2mqtt.service")
    assert root.run("systemctl", "is-enabled", "radio2mqtt") == "enabled\n"
    assert "Nexus-TH" in root.shell("radio2mqtt simulate Nexus-TH | radio2mqtt decode -")
