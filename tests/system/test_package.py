"""The Debian package and `cmake --install`, built from a git URL and used away from the source.

The image is a fresh Debian root in which apt installed the package, with what it depends on.
"""

import configparser
import re
import shlex
import socket

import pytest
from harness import TIMEOUT_S
from rig.buildah import command

pytestmark = pytest.mark.needs("image")

CONFIG = "/etc/radio2mqtt/radio2mqtt.yaml"
UNIT = "/usr/lib/systemd/system/radio2mqtt.service"
ENABLED = "/etc/systemd/system/multi-user.target.wants/radio2mqtt.service"
NO_VARIABLES = ["env", "-i", "PATH=/usr/local/bin:/usr/bin"]
ROUND_TRIP = """
    radio2mqtt simulate Nexus-TH temperature_C=-3.5 | radio2mqtt decode -
    radio2mqtt simulate --alert ZCZC-WXR-TOR-039173+0030-1591829-KCLE/NWS- -o /tmp/alert.wav
    radio2mqtt decode /tmp/alert.wav
"""


@pytest.fixture
def root(roots, create, deb):
    """As on a machine: without the user and permissions that the image sets for itself."""
    container = create(roots["image"])
    container.shell("dpkg --purge radio2mqtt; userdel radio2mqtt; dpkg --install /new.deb",
                    user="root", volumes={"/new.deb": deb})
    return container


def test_the_installed_program_decodes_and_names_places(root):
    output = root.shell(ROUND_TRIP)
    assert '"temperature_C":-3.5' in output and "Wood County, OH" in output
    depends = root.run("dpkg-query", "--show", "--showformat=${Depends}", "radio2mqtt")
    assert "librtlsdr0" in depends and "libpaho-mqtt" in depends and "-dev" not in depends


def test_the_user_has_the_devices_and_alone_reads_the_passwords(root):
    groups = root.run("id", "--groups", "--name", "radio2mqtt").split()
    assert set(groups) == {"radio2mqtt", "plugdev", "dialout", "audio", "gpio"}
    root.run("cat", CONFIG, user="radio2mqtt")
    assert "Permission denied" in root.run("cat", CONFIG, user="nobody", expect=1)
    assert "dvb_usb_rtl28xxu" in root.shell("grep ^blacklist /usr/lib/modprobe.d/radio2mqtt*")
    assert "plugdev" in root.run("cat", "/usr/lib/udev/rules.d/60-radio2mqtt.rules")


def test_the_configuration_is_valid_with_its_comments_and_without(root):
    assert "(the default)" in root.run(*NO_VARIABLES, "radio2mqtt", "check", "-c", CONFIG,
                                       user="radio2mqtt")
    summary = root.shell(f"""sed -i -E 's/^#([a-z]+:|  [a-z-])/\\1/' {CONFIG}
                             radio2mqtt check -c {CONFIG}""", user="root")
    assert "homeassistant.local" in summary and summary.count("input:") == 5


def test_the_units_command_tells_systemd_and_serves_the_page(root, start, broker, tmp_path):
    unit = configparser.ConfigParser(interpolation=None)
    unit.read_string(root.run("cat", UNIT))
    service = unit["Service"]
    files = root.mount()
    (files / CONFIG[1:]).write_text(
        f"mqtt: {{url: '{broker.url}', username: radio, password: s3cret $$word}}\n")
    (tmp_path / "state").mkdir(mode=0o777)
    (tmp_path / "state").chmod(0o777)
    subscriber = broker.subscribe()
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        systemd.bind("\0systemd")
        systemd.settimeout(TIMEOUT_S)
        gateway = start(root, [*NO_VARIABLES, "NOTIFY_SOCKET=@systemd", "WATCHDOG_USEC=1000000",
                               "STATE_DIRECTORY=/state", *shlex.split(service["ExecStart"])],
                        user=service["User"], volumes={"/state": tmp_path / "state"})
        assert [systemd.recv(99) for _ in range(3)] == [b"READY=1", b"WATCHDOG=1", b"WATCHDOG=1"]
        subscriber.wait("radio2mqtt/bridge/availability", lambda m: m.text == "online")
        assert "<title>radio2mqtt" in root.run("curl", "-s", "--noproxy", "*", "localhost:8433")
        gateway.stop()


def test_an_upgrade_keeps_settings_and_a_purge_keeps_history(root, deb):
    options = {"user": "root", "volumes": {"/new.deb": deb}}
    root.shell(f"""
        test -L {ENABLED}
        echo 'interval: 5m' >>{CONFIG}
        rm {ENABLED}
        dpkg-deb --raw-extract /new.deb /tmp/later
        sed -i 's/^Version: .*/&.1/' /tmp/later/DEBIAN/control
        echo '# A later release says more.' >>/tmp/later{CONFIG}
        dpkg-deb -Znone --build /tmp/later /tmp/later.deb
        dpkg --force-confdef --install /tmp/later.deb
        grep -x 'interval: 5m' {CONFIG}
        test ! -L {ENABLED}
        dpkg --remove radio2mqtt
        grep -x 'interval: 5m' {CONFIG}
        test ! -e /usr/bin/radio2mqtt
        """, **options)
    kept = root.shell(f"""
        touch /var/lib/radio2mqtt/history
        dpkg --purge radio2mqtt >/dev/null
        test ! -e {CONFIG}
        ls /var/lib/radio2mqtt
        """, **options)
    assert kept == "history\n"


def test_the_manual_page_has_every_command(root):
    commands = re.findall(r"^  ([a-z]+)  ", root.run("radio2mqtt", "--help"), re.MULTILINE)
    page = root.mount() / "usr/share/man/man1/radio2mqtt.1.gz"
    text = command("sh", "-c", 'zcat "$1" | groff -man -ww -Tascii -P-cbou 2>&1', "sh", page)
    assert "run" in commands and "warning:" not in text and CONFIG in text
    assert all(f"Usage: radio2mqtt {name} " in text for name in commands)


@pytest.mark.parametrize("line, completed", [
    ("de", "decode"), ("run --c", "--config"), ("decode --input-f", "--input-format"),
    ("decode --format c", "csv"), ("protocols --yaml Oregon-THGR8", "Oregon-THGR810"),
])
def test_bash_completes(roots, create, line, completed):
    assert create(roots["image"]).shell(f"""
        set +u
        source /usr/share/bash-completion/completions/radio2mqtt
        COMP_WORDS=(radio2mqtt {line}) COMP_CWORD={len(line.split())}
        _radio2mqtt radio2mqtt "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"
        echo "${{COMPREPLY[@]}}"
        """).split() == [completed]


def test_cmake_installs_from_a_clone_that_is_then_deleted(roots, create):
    output = create(roots["build"]).shell(f"""
        cmake --install /source/build-package --prefix /opt/elsewhere
        test -f /opt/elsewhere{CONFIG} -a ! -e {CONFIG}
        cmake --install /source/build-package
        echo 'interval: 5m' >>{CONFIG}
        cmake --install /source/build-package
        grep -x 'interval: 5m' {CONFIG}
        cd /; rm -r /source
        grep ExecStart /usr/local/lib/systemd/system/radio2mqtt.service
        radio2mqtt check -c /usr/local/share/doc/radio2mqtt/examples/house.yaml
        {ROUND_TRIP}""")
    assert f"ExecStart=/usr/local/bin/radio2mqtt run -c {CONFIG}" in output
    assert '"temperature_C":-3.5' in output and "Wood County, OH" in output
