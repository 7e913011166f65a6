"""The cross-build for arm64, under qemu-user."""

import re

import pytest
from rig.roots import ARM64_TESTS

pytestmark = pytest.mark.needs("arm64")


@pytest.mark.parametrize("name", ARM64_TESTS)
def test_a_decoder_test_passes(roots, name):
    _, report = roots["arm64"]
    assert re.search(rf" {name} \.+ +Passed", report), report


def test_the_package_is_for_arm64_and_its_program_decodes(roots):
    root, _ = roots["arm64"]
    output = root.shell("""
        cd "$(mktemp -d)"
        dpkg-deb --field /source/build-arm64/radio2mqtt_*_arm64.deb Architecture Depends
        dpkg-deb --extract /source/build-arm64/radio2mqtt_*_arm64.deb .
        qemu-aarch64 usr/bin/radio2mqtt simulate -o porch_433.92M_250k.cu8 \
            Oregon-THGR810 id=224 channel=2 temperature_C=-7.3 humidity=62
        qemu-aarch64 usr/bin/radio2mqtt decode porch_433.92M_250k.cu8
        """, volumes={"/source": roots["source"]})
    assert "Architecture: arm64" in output and "librtlsdr0" in output
    assert '"temperature_C":-7.3,"humidity":62' in output
