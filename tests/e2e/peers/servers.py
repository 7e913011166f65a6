"""A mail server and a web server that keep what they get."""

import email
import email.policy
import os
import ssl
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from harness import free_port, wait_for

os.environ["no_proxy"] = "*"  # for the gateway's libcurl too


def _tls_context(files):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(*files)
    return context


class MailServer:
    """aiosmtpd. With `tls` (what Authority.issue() gives) it demands STARTTLS and LOGIN."""

    LOGIN = {"username": "radio", "password": "s3cret: ü"}

    def __init__(self, tls=None):
        self.mails, self.logins = [], []
        port = free_port()
        self.forwarder = {"type": "email", "server": f"smtp://localhost:{port}",
                          "to": "me@example.org"}
        self._controller = Controller(
            self, hostname="127.0.0.1", port=port, server_hostname="localhost", ready_timeout=60,
            tls_context=tls and _tls_context(tls), require_starttls=bool(tls),
            auth_required=bool(tls), auth_require_tls=bool(tls), authenticator=self._check)

    def _check(self, _server, _session, _envelope, _mechanism, given):
        self.logins.append({"username": given.login.decode(), "password": given.password.decode()})
        return AuthResult(success=self.logins[-1] == self.LOGIN, handled=False)

    async def handle_DATA(self, _server, _session, envelope):
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        mail.recipients = envelope.rcpt_tos
        self.mails.append(mail)
        return "250 OK"

    def wait(self, count=1):
        return wait_for(lambda: self.mails[count - 1:], f"mail {count}")[0]

    def __enter__(self):
        self._controller.start()
        return self

    def __exit__(self, *_):
        self._controller.stop()


class WebServer(ThreadingHTTPServer):
    """Answers with `status`, except under /hang, where it never answers."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.status, self.requests, self.is_closing = 200, [], threading.Event()

    def on(self, path, status=200):
        return [r for r in self.requests if r.path.split("?")[0] == path and r.status == status]

    def wait(self, path, count=1, status=200):
        return wait_for(lambda: self.on(path, status)[count - 1:], f"request {count} to {path}")[0]

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=[0.02], daemon=True).start()
        return self

    def __exit__(self, *_):
        self.is_closing.set()
        self.shutdown()
        self.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        status = self.server.status
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.requests.append(SimpleNamespace(
            method=self.command, path=self.path, headers=self.headers, body=body, status=status))
        if self.path == "/hang":
            self.server.is_closing.wait()
            return
        self.send_response(status)
        self.send_header("Content-Length", "0")
        self.end_headers()

    do_GET = do_POST

    def log_message(self, *_):
        pass
