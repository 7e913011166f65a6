"""A receiver module on a pin: the real libgpiod, 1.6 or 2, over a stand-in for the kernel."""

import pytest
from hardware import (THERMOMETER, VALUES, GpioKernel, distorted, levels_of, pin_noise,
                      real_pin_captures, simulate, thermometer_of, wait_heard, wait_input)

PIN = {"name": "pin", "type": "gpio", "line": 17}
REST = [-3_000_000, 500, -200_000]  # longer than any protocol waits for another copy


@pytest.fixture(scope="module")
def thermometer(program):
    return levels_of(simulate(program, "--format", "ook", *THERMOMETER))


@pytest.fixture
def make_kernel(build, tmp_path):
    return lambda **options: GpioKernel(build, tmp_path / "gpio", **options)


@pytest.mark.parametrize("is_old", [False, True], ids=["kernel", "old kernel"])
def test_real_pin_captures_reach_the_broker(start_gateway, subscriber, make_kernel, program, shared,
                                            is_old):
    if is_old and GpioKernel.library_major(program) > 1:
        pytest.skip("libgpiod 2 needs the kernel's second interface")
    kernel = make_kernel(is_old=is_old)
    start_gateway({"inputs": [PIN]}, env=kernel.env).wait_connected()
    assert kernel.wait_granted() == (("gpiochip0", 1, 16) if is_old else ("gpiochip0", 2, 1024))
    captures = real_pin_captures(shared)
    for levels, expected in captures:
        kernel.play(levels + REST)
        wait_heard(subscriber, expected, "pin")
    assert len(subscriber.on("radio2mqtt/heard/pin")) == len(captures) == 3


def test_distorted_frames_are_read_from_the_middle_of_noise(start_gateway, subscriber, make_kernel,
                                                            program):
    kernel = make_kernel()
    sensors = {"porch": {"model": THERMOMETER[0], "id": 1}}
    start_gateway({"inputs": [PIN], "sensors": sensors}, env=kernel.env).wait_connected()
    kernel.wait_granted()
    faults = [{}, {"stretch_us": 120}, {"stretch_us": -120}, {"is_inverted": True},
              {"glitch_every": 25}]
    for number, fault in enumerate(faults, 1):
        frame = distorted(thermometer_of(program, id=number)[:-1], **fault)
        kernel.play(pin_noise(1500, 50, number) + frame + pin_noise(1500, 50, -number) + REST)
        wait_heard(subscriber, VALUES | {"id": number})
    assert len(subscriber.on("radio2mqtt/heard/pin")) == len(faults)
    assert subscriber.wait("radio2mqtt/sensor/porch/state").json["temperature_C"] == 15.2


def test_lost_and_doubled_edges_are_counted_and_change_no_value(start_gateway, subscriber,
                                                                make_kernel, program, thermometer):
    kernel = make_kernel()
    gateway = start_gateway({"inputs": [PIN]}, env=kernel.env).wait_connected()
    kernel.wait_granted()
    places = range(60, len(thermometer) - 20, 7)
    for place in places:
        records = kernel.events(thermometer + REST[:2] + [-3_000_000])
        kernel.write(records[:place] + records[place + 2:])  # a full queue dropped two
    wait_input(gateway, lambda status: status["dropped"] >= 2 * len(places))
    doubled = thermometer_of(program, id=1)
    first = [index for index, level in enumerate(doubled) if level > 0][40]
    doubled[first:first + 1] = [20, doubled[first] - 20]
    kernel.play([-1000] + doubled + REST)
    wait_heard(subscriber, VALUES | {"id": 1})
    wait_input(gateway, lambda status: status["malformed"] >= 1)
    for message in subscriber.on("radio2mqtt/heard/pin"):
        assert message.json["id"] == 1 or message.json.items() >= VALUES.items()


@pytest.mark.parametrize("labels, keys, chip", [
    (["gpio-brcmstb@107d508500", "pinctrl-rp1"], {}, "gpiochip1"),
    (["pinctrl-bcm2835", "raspberrypi-exp-gpio"], {}, "gpiochip0"),
    (["1f02c00.pinctrl", "1c20800.pinctrl"], {"chip": "1c20800.pinctrl"}, "gpiochip1"),
], ids=["Pi 5", "Pi 3", "another board"])
def test_the_chip_is_found_by_its_label(start_gateway, make_kernel, labels, keys, chip):
    kernel = make_kernel(labels=labels)
    start_gateway({"inputs": [PIN | keys]}, env=kernel.env).wait_connected()
    assert kernel.wait_granted()[0] == chip


@pytest.mark.parametrize("labels, line, cause, cure", [
    ([], 17, "absent", "--device /dev/gpiochip0"),
    (["one", "two"], 17, "settings", "set chip: to one of one, two"),
    (["pinctrl-rp1"], 4, "busy", "gpioinfo"),
    (["pinctrl-rp1"], 60, "settings", "has lines 0 to 53"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_each_trouble_has_its_cure(start_gateway, make_kernel, labels, line, cause, cure):
    gateway = start_gateway({"inputs": [PIN | {"line": line}]}, env=make_kernel(labels=labels).env)
    assert cure in wait_input(gateway, cause=cause)["error"]
