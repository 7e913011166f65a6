"""A browser and an HTTP client for the gateway's page, and readings to show on it."""

from .browser import Browser
from .client import Client
from .garden import SENSORS, replay_garden
from .ingress import ingress

__all__ = ["Browser", "Client", "SENSORS", "ingress", "replay_garden"]
