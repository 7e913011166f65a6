"""The real Home Assistant, driven through its HTTP and WebSocket APIs."""

import itertools
import json
import re
import urllib.error
import urllib.parse
import urllib.request

import websocket
from harness import TIMEOUT_S, free_port, wait_for

START_TIMEOUT_S = 180  # the first start compiles its Python, beside a running C compiler
OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


class HomeAssistant:
    def __init__(self, root, folder):
        self.folder = folder
        self._root = root
        self._port = free_port()
        self.url = f"http://127.0.0.1:{self._port}"
        self._process = self._token = self._socket = None
        self._ids = itertools.count(1)
        self._earlier_log = ""
        self.expected = ["Skipping pip", "zlib_ng", "haffmpeg"]  # of this way of installing it
        folder.mkdir()
        (folder / "automations.yaml").write_text("[]")
        (folder / "configuration.yaml").write_text(f"""
            homeassistant: {{time_zone: UTC, unit_system: metric, country: GB}}
            http: {{server_host: 127.0.0.1, server_port: {self._port}}}
            api:
            config:
            tts:
            automation: !include automations.yaml
            """)

    def start(self):
        self._process = self._root.start(
            ["/homeassistant/bin/hass", "--config", "/config", "--skip-pip"],
            self.folder / "output", volumes={"/config": self.folder})
        self._wait_until_it(lambda: self.request("/manifest.json"))
        if not self._token:
            self._wait_until_it(lambda: self.request("/api/onboarding"))
            self._onboard()
        self._wait_until_it(lambda: self.request("/api/config")["state"] == "RUNNING")
        self._socket = websocket.create_connection(
            f"ws://127.0.0.1:{self._port}/api/websocket", TIMEOUT_S, http_no_proxy=["127.0.0.1"])
        self._socket.recv()
        self._socket.send(json.dumps({"type": "auth", "access_token": self._token}))
        assert json.loads(self._socket.recv())["type"] == "auth_ok"
        return self

    def _wait_until_it(self, answers):
        def has_answered():
            assert self._process.is_running, self._process.log
            try:
                return answers()
            except OSError:
                return False

        wait_for(has_answered, "Home Assistant", START_TIMEOUT_S)

    def _onboard(self):
        client = {"client_id": self.url + "/"}
        user = {"name": "Test", "username": "test", "password": "test", "language": "en"}
        code = self.request("/api/onboarding/users", user | client)["auth_code"]
        form = urllib.parse.urlencode({"grant_type": "authorization_code", "code": code} | client)
        with OPENER.open(self.url + "/auth/token", form.encode(), TIMEOUT_S) as answer:
            self._token = json.load(answer)["access_token"]

    def stop(self):
        self._socket.close()
        self._process.stop()
        self._earlier_log = self.log
        self._process = None

    def kill(self):
        if self._process:
            self._process.kill()

    @property
    def log(self):
        return self._earlier_log + (self._process.log if self._process else "")

    def complaints(self):
        """Every warning and error, but for those that hold one of the `expected` texts."""
        lines = re.findall(r"(?:WARNING|ERROR|CRITICAL) \(.*", self.log)
        return [line for line in lines if not any(text in line for text in self.expected)]

    def request(self, path, body=None):
        headers = {"Authorization": f"Bearer {self._token}"} if self._token else {}
        data = None if body is None else json.dumps(body).encode()
        with OPENER.open(urllib.request.Request(self.url + path, data, headers),
                         timeout=TIMEOUT_S) as answer:
            return json.load(answer)

    def ask(self, kind, **arguments):
        self._socket.send(json.dumps({"id": next(self._ids), "type": kind} | arguments))
        answer = json.loads(self._socket.recv())
        assert answer["success"], answer
        return answer["result"]

    def call(self, action, **data):
        domain, service = action.split(".")
        self.ask("call_service", domain=domain, service=service, service_data=data)

    def add_broker(self, port):
        flows = "/api/config/config_entries/flow"
        flow = self.request(flows, {"handler": "mqtt"})["flow_id"]
        entry = self.request(f"{flows}/{flow}", {"broker": "127.0.0.1", "port": port})
        assert entry["type"] == "create_entry", entry
        self.mqtt_entry = entry["result"]["entry_id"]

    def states(self):
        return {state["entity_id"]: state for state in self.ask("get_states")}

    def entities(self):
        """The registry's entries of MQTT entities, by unique id."""
        return {entry["unique_id"]: entry for entry in self.ask("config/entity_registry/list")
                if entry["platform"] == "mqtt"}

    def devices(self):
        """By their MQTT identifier."""
        return {identifier: device for device in self.ask("config/device_registry/list")
                for domain, identifier in device["identifiers"] if domain == "mqtt"}

    def wait_state(self, entity, wanted):
        """`wanted` is the state, or a function that judges it. Returns it with its attributes."""
        seen = {}

        def fits():
            try:
                seen.update(self.request(f"/api/states/{entity}"))
            except urllib.error.HTTPError:
                return False
            return wanted(seen["state"]) if callable(wanted) else seen["state"] == wanted

        try:
            wait_for(fits, f"{entity} to be {wanted}")
        except AssertionError as error:
            raise AssertionError(f"{error}; it is {seen}\n{self.complaints()}") from None
        return seen

    def notifications(self):
        return [(n["title"], n["message"]) for n in self.ask("persistent_notification/get")]

    def set_automations(self, automations):
        (self.folder / "automations.yaml").write_text(json.dumps(automations))
        self.call("automation.reload")
