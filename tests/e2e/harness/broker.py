"""A private Mosquitto on loopback."""

import getpass
import os
import shutil
import signal
import subprocess

from .subscriber import Subscriber
from .waiting import free_port, wait_for


class Authority:
    """Makes TLS certificates. `certificate` is its own."""

    def __init__(self, folder):
        folder.mkdir(parents=True, exist_ok=True)
        self._folder = folder
        self.certificate, self._key = self._make("authority")

    def _make(self, name, *options):
        files = self._folder / f"{name}.crt", self._folder / f"{name}.key"
        subprocess.run(
            ["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
             "-nodes", "-days", "2", "-subj", f"/CN={name}", "-out", files[0], "-keyout", files[1],
             *options], check=True, capture_output=True)
        return files

    def issue(self, host):
        """Returns the files of a certificate and its key."""
        return self._make(host, "-CA", self.certificate, "-CAkey", self._key,
                          "-addext", f"subjectAltName=DNS:{host}",
                          "-addext", "basicConstraints=CA:FALSE")


class Broker:
    """`url` is for the gateway, and has the options; subscribers use a plain port of their own.

    users maps names to passwords, tls is what Authority.issue() gives, and client_ca is the
    certificate of the authority whose clients alone may connect.
    """

    def __init__(self, folder, users=None, tls=None, websockets=False, client_ca=None):
        folder.mkdir(parents=True, exist_ok=True)
        self.port, self._plain_port = free_port(), free_port()
        scheme = ("ws" if websockets else "mqtt") + ("s" if tls else "")
        self.url = f"{scheme}://{'localhost' if tls else '127.0.0.1'}:{self.port}"
        self._process = None
        self._subscribers = []
        self._log, self._config = folder / "mosquitto.log", folder / "mosquitto.conf"
        lines = [
            f"user {getpass.getuser()}", "per_listener_settings true", "max_queued_messages 0",
            "set_tcp_nodelay true",
            f"listener {self._plain_port} 127.0.0.1", "allow_anonymous true",
            f"listener {self.port} 127.0.0.1", f"allow_anonymous {'false' if users else 'true'}",
        ]
        if users:
            self._passwords = folder / "passwords"
            self._passwords.touch(mode=0o600)
            for login in users.items():
                self.set_password(*login)
            lines.append(f"password_file {self._passwords}")
        if tls:
            lines += [f"certfile {tls[0]}", f"keyfile {tls[1]}"]
        if client_ca:
            lines += [f"cafile {client_ca}", "require_certificate true"]
        if websockets:
            lines += ["protocol websockets", "socket_domain ipv4"]
        self._config.write_text("\n".join(lines) + "\n")

    def set_password(self, user, password):
        """Counts from the next start."""
        subprocess.run(["mosquitto_passwd", "-b", self._passwords, user, password], check=True)

    @property
    def log(self):
        return self._log.read_text(errors="replace")

    def start(self):
        """Starts with nothing retained, on the same port each time."""
        program = shutil.which("mosquitto", path=os.environ["PATH"] + ":/usr/sbin")
        with self._log.open("w") as log:
            self._process = subprocess.Popen([program, "-c", self._config], stdout=log, stderr=log)
        wait_for(lambda: " running" in self.log or self._process.poll() is not None, "Mosquitto")
        assert self._process.poll() is None, self.log
        return self

    def stop(self):
        """Kills it, and closes its subscribers."""
        if not self._process:
            return
        self.resume()
        for subscriber in self._subscribers:
            subscriber.close()
        self._subscribers.clear()
        self._process.kill()
        self._process.wait()
        self._process = None

    def pause(self):
        """Hangs, with its connections open."""
        self._process.send_signal(signal.SIGSTOP)
        os.waitpid(self._process.pid, os.WUNTRACED)

    def resume(self):
        self._process.send_signal(signal.SIGCONT)

    def subscribe(self, topic="#"):
        self._subscribers.append(Subscriber(self._plain_port, topic))
        return self._subscribers[-1]

    def retained(self, topic="#"):
        """What the broker retains now, as {topic: Message}."""
        subscriber = self.subscribe(topic)
        subscriber.close()
        return {m.topic: m for m in subscriber.messages if m.retained}
