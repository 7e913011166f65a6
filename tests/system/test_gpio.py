"""The end-to-end tests of GPIO again, with Debian 13's libgpiod 2 and the packaged program."""

import pytest
from rig import REPOSITORY
from rig.buildah import Container

pytestmark = pytest.mark.needs("python", "build")


def test_pins_work_with_libgpiod_2(roots):
    builder = Container.create(roots["build"], "test-builder")
    volumes = {"/built": builder.mount() / "source/build-package", "/source": roots["source"]}
    if (REPOSITORY.parent / "shared").is_dir():
        volumes["/shared"] = (REPOSITORY.parent / "shared").resolve()
    output = roots["python"].shell("""
        export RADIO2MQTT_BUILD=$(mktemp -d) PYTHONDONTWRITEBYTECODE=1
        trap 'rm -r "$RADIO2MQTT_BUILD"' EXIT
        cd /source
        cp /built/radio2mqtt "$RADIO2MQTT_BUILD"
        cc -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -shared -fPIC tests/standins/gpio_kernel.c \
            -o "$RADIO2MQTT_BUILD/libstandin_gpio.so"
        ldd /built/radio2mqtt
        python3 -m pytest --basetemp "$RADIO2MQTT_BUILD/tmp" tests/e2e/test_gpio.py
        """, volumes=volumes)
    builder.remove()
    print(output)
    assert "libgpiod.so.3" in output and " passed" in output
