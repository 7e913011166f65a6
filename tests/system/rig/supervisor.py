"""Stands in for the part of Home Assistant's Supervisor that an add-on asks for its broker."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

SUPERVISOR_ADDRESS = "172.30.32.2"  # here an address of the tests' own loopback interface
TOKEN = "token-of-the-add-on"


class Supervisor(HTTPServer):
    """`mqtt` is the service's data, or None while no broker add-on runs."""

    def __init__(self):
        super().__init__((SUPERVISOR_ADDRESS, 80), Handler)
        self.mqtt = None
        self.requests = 0
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def stop(self):
        self.shutdown()
        self.server_close()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests += 1
        if self.headers["Authorization"] != f"Bearer {TOKEN}":
            self._answer(401, result="error", message="Unauthorized")
        elif self.path != "/services/mqtt":
            self._answer(403, result="error", message="Forbidden")
        elif self.server.mqtt is None:
            self._answer(400, result="error", message="Service not enabled")
        else:
            self._answer(200, result="ok", data=self.server.mqtt)

    def _answer(self, status, **body):
        self.send_response(status)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())
