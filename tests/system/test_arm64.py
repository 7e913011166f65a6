"""The cross-build for arm64, under qemu-user."""

import json
import re

import pytest
from rig.buildah import command
from rig.roots import ARM64_TESTS

pytestmark = pytest.mark.needs("arm64")


@pytest.mark.parametrize("name", ARM64_TESTS)
def test_a_decoder_test_passes(roots, name):
    _, report = roots["arm64"]
    assert re.search(rf" {name} \.+ +Passed", report), report


def test_the_program_decodes(roots, tmp_path):
    build, _ = roots["arm64"]
    program = ["qemu-aarch64", "-L", build / "sysroot", build / "radio2mqtt"]
    recording = tmp_path / "porch_433.92M_250k.cu8"
    command(*program, "simulate", "-o", recording, "Oregon-THGR810", "temperature_C=-7.3")
    assert json.loads(command(*program, "decode", recording))["temperature_C"] == -7.3
