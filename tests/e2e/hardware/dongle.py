"""RTL-SDR dongles: on a USB bus, through tests/standins/rtlsdr.c, and behind rtl_tcp."""

import shutil
import socket
import struct

from harness import TIMEOUT_S, free_port, wait_for

from .signals import preloaded


class Dongle:
    def __init__(self, folder, serial, **files):
        self.folder = folder
        self._files = {"serial": serial, "maker": "Realtek", "product": "RTL2838UHIDIR",
                       "noise_dbfs": -66} | files
        self.plug_in()

    def plug_in(self):
        part = self.folder.with_name("part" + self.folder.name)
        part.mkdir(parents=True)
        for name, content in self._files.items():
            (part / name).write_text(str(content))
        part.rename(self.folder)

    def unplug(self):
        gone = self.folder.rename(self.folder.with_name("gone" + self.folder.name))
        wait_for(lambda: shutil.rmtree(gone, ignore_errors=True) or not gone.exists())

    def stall(self):
        (self.folder / "stall").touch()

    def resume(self):
        (self.folder / "stall").unlink()

    def play(self, samples, frequency_hz=433920000):
        (self.folder / "part").write_bytes(samples)
        (self.folder / "part").rename(self.folder / f"{frequency_hz}.cu8")

    def calls(self, setting):
        """The values that it has been given since it was plugged in."""
        path = self.folder / "calls"
        lines = path.read_text().splitlines() if path.exists() else []
        return [int(line.split()[1]) for line in lines if line.startswith(setting + " ")]


class UsbBus:
    """Start the gateway with `env`."""

    def __init__(self, build, folder, knows_v4=False):
        self._folder, self._count = folder, 0
        self.library = build / f"libstandin_rtlsdr{'_v4' if knows_v4 else ''}.so"
        self.env = preloaded(self.library) | {"STANDIN_USB": folder}

    def show_to_kernel(self, has_node=True, driver=None):
        """Lists a dongle in /sys, whatever the library says."""
        device = self._folder / "sys/1-2"
        device.mkdir(parents=True)
        for name, text in dict(idVendor="0bda", idProduct="2838", busnum="1", devnum="7").items():
            (device / name).write_text(text)
        if has_node:
            (self._folder / "dev/001/007").mkdir(parents=True)
        if driver:
            (self._folder / "sys/1-2:1.0").mkdir()
            (self._folder / "sys/1-2:1.0/driver").symlink_to(f"../drivers/{driver}")

    def plug_in(self, serial="00000001", **files):
        self._count += 1
        return Dongle(self._folder / str(self._count - 1), serial, **files)


class RtlTcpServer:
    """Serves one client at a time, step by step."""

    def __init__(self):
        self.port = free_port()
        self.input = {"type": "rtl_tcp", "host": "127.0.0.1", "port": self.port}
        self._server = self.client = None

    def start(self):
        self._server = socket.create_server(("127.0.0.1", self.port))
        self._server.settimeout(TIMEOUT_S)
        return self

    def accept(self, greeting=b"RTL0" + struct.pack(">II", 5, 29)):
        self.hang_up()
        self.client = self._server.accept()[0]
        self.client.settimeout(TIMEOUT_S)
        self.client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.client.sendall(greeting)

    def commands(self, until):
        """Returns {code: value} of those up to the one with this code."""
        commands = {}
        while until not in commands:
            command = b""
            while len(command) < 5:
                byte = self.client.recv(1)
                assert byte, "the client hung up"
                command += byte
            commands.update([struct.unpack(">Bi", command)])
        return commands

    def hang_up(self):
        if self.client:
            self.client.close()

    def stop(self):
        self.hang_up()
        if self._server:
            self._server.close()
