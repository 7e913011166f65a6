"""Stand-ins for the hardware of each input, and the signals that they play."""

from .board import Board, firmware_line
from .dongle import RtlTcpServer, UsbBus
from .pin import GpioKernel
from .signals import (HEADER, THERMOMETER, VALUES, api, assert_thermometer, distorted, levels_of,
                      pin_noise, preloaded, real_pin_captures, simulate, thermometer_of,
                      wait_heard, wait_input)

__all__ = [
    "Board", "GpioKernel", "HEADER", "RtlTcpServer", "THERMOMETER", "UsbBus", "VALUES", "api",
    "assert_thermometer", "distorted", "firmware_line", "levels_of", "pin_noise", "preloaded",
    "real_pin_captures", "simulate", "thermometer_of", "wait_heard", "wait_input",
]
