"""Those who get alerts, all on loopback: a mail server, a web server, a PBX and a telephone."""

from .alerts import ACTIVE, EVENT, LINES, header, hear, sound_of, wait_status
from .servers import MailServer, WebServer
from .telephony import Pbx, Phone

__all__ = ["ACTIVE", "EVENT", "LINES", "MailServer", "Pbx", "Phone", "WebServer", "header", "hear",
           "sound_of", "wait_status"]
