"""A board on a USB serial port, as a pseudo-terminal under a lasting name."""

import binascii
import os
import pty
import select
import termios
import tty

from harness import wait_for


def firmware_line(sequence, levels):
    body = ",".join([f"R2M,1,{sequence % 256:02X}", *(f"{level:+d}" for level in levels)]).encode()
    return b"$%s*%04X\r\n" % (body, binascii.crc_hqx(body, 0))


class Board:
    def __init__(self, folder):
        folder.mkdir(parents=True, exist_ok=True)
        self.port = folder / "usb-Arduino_Uno_7573-if00"
        self.input = {"type": "serial", "port": str(self.port)}
        self.plug_in()

    def plug_in(self):
        self.descriptor, self._other_end = pty.openpty()
        tty.setraw(self._other_end)
        self.received = b""
        self.port.symlink_to(os.ttyname(self._other_end))

    def unplug(self):
        self.port.unlink()
        os.close(self.descriptor)
        os.close(self._other_end)

    @property
    def speed(self):
        """What the gateway has set, such as termios.B57600."""
        return termios.tcgetattr(self._other_end)[4]

    @speed.setter
    def speed(self, speed):
        mode = termios.tcgetattr(self._other_end)
        mode[4] = mode[5] = speed
        termios.tcsetattr(self._other_end, termios.TCSANOW, mode)

    def send(self, content):
        while content:
            content = content[os.write(self.descriptor, content):]

    def wait_received(self, text):
        def has_come():
            while select.select([self.descriptor], [], [], 0)[0]:
                self.received += os.read(self.descriptor, 4096)
            return text in self.received

        wait_for(has_come, f"{text} from the gateway")
