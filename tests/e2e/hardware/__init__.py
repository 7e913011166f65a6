"""Stand-ins for the hardware of each input, and the signals that they play."""

from .board import Board, firmware_line
from .dongle import RtlTcpServer, UsbBus
from .pin import GpioKernel
from .signals import (HEADER, THERMOMETER, assert_thermometer, levels_of, pin_noise, preloaded,
                      real_pin_captures, simulate, wait_heard, wait_input)

__all__ = [
    "Board", "GpioKernel", "HEADER", "RtlTcpServer", "THERMOMETER", "UsbBus", "assert_thermometer",
    "firmware_line", "levels_of", "pin_noise", "preloaded", "real_pin_captures", "simulate",
    "wait_heard", "wait_input",
]
