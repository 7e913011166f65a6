"""The package under a real systemd, in an emulated Debian 13 machine with no network."""

import shutil

import pytest
from rig import ONLINE, REPOSITORY
from rig.buildah import command
from rig.roots import APT_INSTALL

pytestmark = [pytest.mark.long, pytest.mark.needs("image")]

UNIT = """
[Unit]
After=mosquitto.service
SuccessAction=poweroff-force
FailureAction=poweroff-force
[Service]
Type=oneshot
ExecStart=/life_of_the_service.sh
StandardOutput=tty
TTYPath=/dev/ttyS0
"""


def test_the_life_of_the_service(roots, create, deb, tmp_path):
    command(*ONLINE, REPOSITORY / "scripts/install-packages", "machine")
    machine = create(roots["image"])
    # The cloud kernel reads an NVMe disk with no initial RAM disk.
    machine.shell(f"""
        dpkg --purge radio2mqtt; userdel radio2mqtt
        {APT_INSTALL} systemd systemd-standalone-sysusers- udev mosquitto mosquitto-clients
        cd /tmp
        apt-get download $(apt-cache depends linux-image-cloud-amd64 | sed -n 's/.*Depends: //p')
        dpkg-deb --fsys-tarfile linux-image-*.deb | tar -xO --wildcards './boot/vmlinuz-*' >/kernel
        """, user="root", online=True)
    files = machine.mount()
    shutil.copy(deb, files / "radio2mqtt.deb")
    shutil.copy(REPOSITORY / "tests/system/life_of_the_service.sh", files)
    (files / "etc/hosts").write_text("127.0.0.1 localhost\n")
    (files / "etc/systemd/system/trial.service").write_text(UNIT)
    shutil.rmtree(files / "var/lib/radio2mqtt", ignore_errors=True)
    command("mkfs.ext4", "-q", "-d", files, tmp_path / "disk", "1G")
    console = command(
        "qemu-system-x86_64", "-m", "512", "-nographic", "-no-reboot", "-nic", "none",
        "-drive", f"file={tmp_path}/disk,format=raw,if=none,id=disk,cache=unsafe",
        "-device", "nvme,serial=1,drive=disk", "-kernel", files / "kernel", "-append",
        "root=/dev/nvme0n1 rootwait rw console=ttyS0 quiet panic=-1 init=/usr/lib/systemd/systemd "
        "systemd.wants=trial.service systemd.getty_auto=no")
    (tmp_path / "disk").unlink()
    print(console)
    assert "\nThe service passed" in console
