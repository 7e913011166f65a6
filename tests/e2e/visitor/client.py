"""HTTP with every header in the test's hands."""

import http.client
import json
from dataclasses import dataclass
from urllib.parse import urlsplit

from harness import TIMEOUT_S, wait_for


@dataclass
class Response:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def text(self):
        return self.body.decode()

    @property
    def json(self):
        return json.loads(self.body)


class Client:
    def __init__(self, url):
        self.address = urlsplit(url).hostname, urlsplit(url).port

    def request(self, method, path, body=None, headers=None):
        connection = http.client.HTTPConnection(*self.address, timeout=TIMEOUT_S)
        try:
            connection.request(method, path, body, headers or {})
            response = connection.getresponse()
            return Response(response.status, response.headers, response.read())
        finally:
            connection.close()

    def get(self, path, headers=None):
        return self.request("GET", path, headers=headers)

    def post(self, path, body, headers=None):
        headers = {"Content-Type": "application/json"} | (headers or {})
        return self.request("POST", path, json.dumps(body), headers)

    def wait(self, path, where):
        """Returns the first JSON answer that fits."""
        def fitting():
            response = self.get(path)
            return response.status != 429 and where(response.json) and response.json

        return wait_for(fitting, f"an answer that fits at {path}")
