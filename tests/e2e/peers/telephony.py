"""Kamailio as registrar and proxy, and baresip as a telephone."""

import os
import re
import shutil
import signal
import subprocess

import numpy as np
from harness import free_port, wait_for

PASSWORD = "open sesame"

KAMAILIO = """#!KAMAILIO
log_stderror=yes
children=1
disable_tcp=yes
auto_aliases=no
dns=no
rev_dns=no
listen=udp:127.0.0.1:{port}
{modules}
request_route {{
    if (has_totag()) {{
        if (loose_route() || t_check_trans()) t_relay();
        exit;
    }}
    if (is_method("CANCEL|ACK")) {{
        if (t_check_trans()) t_relay();
        exit;
    }}
    if (t_precheck_trans()) {{
        t_check_trans();
        exit;
    }}
    if (!pv_auth_check("pbx", "{password}", "0", "0")) {{
        auth_challenge("pbx", "1");
        exit;
    }}
    consume_credentials();
    if (is_method("REGISTER")) {{
        save("location");
        xlog("L_ERR", "registered $tU\\n");
        exit;
    }}
    if (!lookup("location")) {{
        sl_send_reply("404", "Not Found");
        exit;
    }}
    record_route();
    t_relay();
}}
"""

BARESIP = """sip_listen 127.0.0.1:0
net_interface 127.0.0.1
dns_server 127.0.0.1:{unused_port}
rtp_ports 33000-60000
module_path /usr/lib/baresip/modules
module g711.so
module aubridge.so
module sndfile.so
module stdio.so
module_app account.so
module_app menu.so
audio_source aubridge,mouth
audio_player aubridge,ear
audio_alert aubridge,bell
snd_path {folder}
"""


class _Program:
    def _start(self, command, **options):
        with self._log.open("w") as log:
            self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=log, stderr=log,
                                             start_new_session=True, **options)

    @property
    def log(self):
        return self._log.read_text(errors="replace")

    def wait_log(self, pattern, count=1):
        def matches():
            assert self._process.poll() is None, self.log
            return list(re.finditer(pattern, self.log))[count - 1:]

        return wait_for(matches, f"{pattern} in {self._log}")[0]

    def stop(self):
        if self._process:
            print(f"--- {self._log}\n{self.log[-3000:]}")
            os.killpg(self._process.pid, signal.SIGKILL)
            self._process.communicate()
            self._process = None


class Pbx(_Program):
    """Asks every extension for PASSWORD, by digest, on every request."""

    def __init__(self, folder):
        self.address = f"127.0.0.1:{free_port()}"
        self.login = {"server": self.address, "extension": "5284", "password": PASSWORD}
        self._folder, self._log, self._process = folder, folder / "kamailio.log", None

    def start(self):
        modules = "tm tmx sl rr pv usrloc registrar textops siputils xlog auth".split()
        config = self._folder / "kamailio.cfg"
        config.write_text(KAMAILIO.format(
            port=self.address.split(":")[1], password=PASSWORD,
            modules="\n".join(f'loadmodule "{name}.so"' for name in modules)))
        program = shutil.which("kamailio", path=os.environ["PATH"] + ":/usr/sbin")
        self._start([program, "-DD", "-E", "-f", config, "-Y", self._folder, "-m", "16", "-M", "8"])
        self.wait_log("Listening on")
        return self


class Phone(_Program):
    """Is registered when made, and has just the one codec."""

    def __init__(self, folder, pbx, extension, codec="PCMU"):
        folder.mkdir()
        self._folder, self._log = folder, folder / "baresip.log"
        (folder / "config").write_text(BARESIP.format(folder=folder, unused_port=free_port()))
        (folder / "accounts").write_text(
            f'<sip:{extension}@{pbx.address}>;auth_pass="{PASSWORD}";audio_codecs={codec}\n')
        self._start(["stdbuf", "-o0", "baresip", "-4", "-s", "-f", folder], cwd=folder)
        pbx.wait_log(f"registered {extension}")

    def command(self, text):
        self._process.stdin.write(f"/{text}\n".encode())
        self._process.stdin.flush()

    def heard(self):
        """The samples of its call so far, after baresip's own decoder."""
        sound = b"".join(path.read_bytes()[44:] for path in self._folder.glob("*-dec.wav"))
        return np.frombuffer(sound, "<i2", len(sound) // 2)
