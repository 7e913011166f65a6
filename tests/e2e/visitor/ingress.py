"""Serves the gateway under a prefix, with the headers that Home Assistant's ingress adds."""

import contextlib
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from .client import Client

PREFIX = "/api/hassio_ingress/token"


@contextlib.contextmanager
def ingress(gateway_url):
    """Gives the page's address."""
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            if not self.path.startswith(PREFIX + "/"):
                return self.send_error(404)
            body = self.rfile.read(int(self.headers["Content-Length"] or 0)) or None
            added = {"X-Ingress-Path": PREFIX, "X-Forwarded-For": "192.0.2.7",
                     "X-Forwarded-Host": self.headers["Host"]}
            response = Client(gateway_url).request(self.command, self.path.removeprefix(PREFIX),
                                                   body, dict(self.headers) | added)
            self.send_response_only(response.status)
            for header in response.headers.items():
                self.send_header(*header)
            self.end_headers()
            self.wfile.write(response.body)

        do_POST = do_GET

    class Server(ThreadingHTTPServer):
        request_queue_size = 64

    with Server(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.05,), daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}{PREFIX}/"
        finally:
            server.shutdown()
