"""An MQTT client that keeps all that it receives."""

import json
import time
import uuid
from dataclasses import dataclass
from functools import cached_property

from paho.mqtt import client as paho

from .waiting import TIMEOUT_S, wait_for


@dataclass
class Message:
    topic: str
    text: str
    retained: bool  # true only for what the broker held when the subscription began
    received_s: float  # time.monotonic()

    @cached_property
    def json(self):
        return json.loads(self.text)


class Subscriber:
    """Is subscribed when made. It does not outlive a restart of the broker: make another."""

    def __init__(self, port, topic="#"):
        self.messages = []
        self._marker = f"$harness/{uuid.uuid4().hex}"
        self._subscriptions = 0
        has_versions = hasattr(paho, "CallbackAPIVersion")
        self._client = paho.Client(*([paho.CallbackAPIVersion.VERSION2] if has_versions else []))
        self._client.on_message = self._on_message
        self._client.on_subscribe = self._on_subscribe
        self._client.connect("127.0.0.1", port)
        self._client.subscribe(topic)
        self._client.loop_start()
        wait_for(lambda: self._subscriptions, "the subscription")
        self.sync()

    def _on_message(self, _client, _data, message):
        text = message.payload.decode(errors="replace")
        self.messages.append(Message(message.topic, text, bool(message.retain), time.monotonic()))

    def _on_subscribe(self, *_):
        self._subscriptions += 1

    def sync(self):
        """Returns once all that the broker had taken before has arrived."""
        before = self._subscriptions
        self._client.subscribe(self._marker)
        wait_for(lambda: self._subscriptions > before, "the broker's answer")

    def on(self, topic):
        """The messages so far on a topic, which may have wildcards."""
        return [m for m in list(self.messages) if paho.topic_matches_sub(topic, m.topic)]

    def wait(self, topic, where=lambda message: True, count=1, timeout=TIMEOUT_S):
        """Returns the count-th message on the topic that fits, whether it has come or is to."""
        def fitting():
            return [m for m in self.on(topic) if where(m)][count - 1:]

        try:
            return wait_for(fitting, f"message {count} that fits on {topic}", timeout)[0]
        except AssertionError as error:
            last = "\n".join(f"{m.topic} {m.text[:300]}" for m in self.on(topic)[-5:])
            topics = sorted({m.topic for m in self.messages})[:40]
            raise AssertionError(f"{error}; the last were:\n{last}\ntopics: {topics}") from None

    def clear(self):
        self.sync()
        self.messages.clear()

    def publish(self, topic, payload="", retain=False):
        """What is not text or bytes goes as JSON. Returns when the broker has it."""
        if not isinstance(payload, (str, bytes)):
            payload = json.dumps(payload)
        sent = self._client.publish(topic, payload, qos=1, retain=retain)
        wait_for(sent.is_published, "the broker's acknowledgement")

    def request(self, verb, payload="", base_topic="radio2mqtt"):
        """Returns the gateway's response: {"ok": true, "result": ...} or one with "error"."""
        topic = f"{base_topic}/bridge/response/{verb}"
        before = len(self.on(topic))
        self.publish(f"{base_topic}/bridge/request/{verb}", payload)
        return self.wait(topic, count=before + 1).json

    def close(self):
        if self._client:
            self._client.disconnect()
            self._client.loop_stop()
            self._client = None
