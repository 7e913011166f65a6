"""A real broker, a subscriber and the running gateway, for end-to-end tests."""

from .broker import Authority, Broker
from .clock import Clock
from .gateway import Gateway
from .subscriber import Message, Subscriber
from .waiting import TIMEOUT_S, free_port, wait_for

__all__ = [
    "Authority", "Broker", "Clock", "Gateway", "Message", "Subscriber", "TIMEOUT_S", "free_port",
    "wait_for",
]
