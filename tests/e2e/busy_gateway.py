"""Every input and output at once, for scripts/test-threads. scripts/test leaves it out."""

import contextlib
import itertools
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Event

from hardware import (Board, GpioKernel, RtlTcpServer, THERMOMETER, UsbBus, firmware_line,
                      preloaded, simulate, thermometer_of, wait_heard)
from harness import wait_for
from harness.house import HOUSE, door, gauge, porch, press
from peers import EVENT, MailServer, Pbx, Phone, WebServer, header, hear, sound_of
from visitor import Client

ROUTES = ["healthz", "metrics", "api/status", "api/sensors", "api/candidates", "api/decisions",
          "api/alerts", "api/history?key=porch&range=day", "api/spectrum?input=rtlsdr"]
# Plays a file of 8 kS/s round and round, at four times its speed.
RADIO = """
import sys, time
sound = open(sys.argv[1], "rb").read()
while True:
    for at in range(0, len(sound), 6400):
        sys.stdout.buffer.write(sound[at:at + 6400])
        sys.stdout.buffer.flush()
        time.sleep(0.1)
"""


@contextlib.contextmanager
def busy_with(*steps):
    """Calls each again and again with a rising number, on a thread of its own."""
    is_over = Event()

    def repeat(step):
        for number in itertools.count():
            step(number)
            if is_over.wait(0.4):
                return

    with ThreadPoolExecutor(len(steps)) as pool:
        futures = [pool.submit(repeat, step) for step in steps]
        try:
            yield
        finally:
            is_over.set()
    for future in futures:
        future.result()


def configuration(inputs, mail, web, pbx):
    return HOUSE | {
        "inputs": inputs, "capture": "all", "log_level": "debug",
        "stations": {"garden": {"sensors": ["porch", "gauge"]}},
        "outputs": [{"type": "file", "sensor": "porch", "path": "porch.txt"},
                    {"type": "csv", "station": "garden", "path": "garden.csv"}],
        "alerts": {"sip": pbx.login | {"input": "command"}, "forwarders": [
            {"type": "console"}, mail.forwarder, {"type": "http", "url": f"{web.url}/json"},
            {"type": "soap", "url": f"{web.url}/soap"}, {"type": "sip", "to": "11"}]},
        "report": {"email": {"server": mail.forwarder["server"], "to": "report@example.org"}},
    }


def test_every_input_and_output_is_busy(start_gateway, broker, program, build, tmp_path, request):
    bus, kernel = UsbBus(build, tmp_path / "usb"), GpioKernel(build, tmp_path / "gpio")
    dongle, board, server = bus.plug_in("1"), Board(tmp_path / "by-id"), RtlTcpServer().start()
    bus.plug_in("2")
    request.addfinalizer(server.stop)
    (tmp_path / "sound").mkdir()
    (tmp_path / "sound/card").touch()
    samples, levels = simulate(program, *THERMOMETER), thermometer_of(program) + [-30000]
    (tmp_path / "a_433.92M_250k.cu8").write_bytes(samples)
    (tmp_path / "air.pcm").write_bytes(sound_of(program, header("TOR"), "--rate", "8000"))
    inputs = [
        {"type": "rtlsdr", "serial": "1"}, server.input | {"stall_timeout": "1h"}, board.input,
        {"type": "gpio", "line": 17}, {"type": "mqtt", "topic": "rtl_433/events"},
        {"type": "file", "path": tmp_path / "a_433.92M_250k.cu8"}, {"type": "simulator"},
        {"type": "stdin", "format": "jsonl"},
        {"type": "rtlsdr", "serial": "2", "band": "weather", "name": "noaa"},
        {"type": "alsa", "device": "null", "sample_rate": 8000},
        {"type": "command", "sample_rate": 8000,
         "command": [sys.executable, "-c", RADIO, tmp_path / "air.pcm"]},
    ]
    (tmp_path / "gateway/state").mkdir(parents=True)
    (tmp_path / "gateway/state/last_report").write_text("2020-01-06T07:00:00Z\n")
    pbx = Pbx(tmp_path).start()
    request.addfinalizer(pbx.stop)
    phone = Phone(tmp_path / "phone", pbx, "11")
    request.addfinalizer(phone.stop)
    env = bus.env | kernel.env | {"STANDIN_SOUND": tmp_path / "sound"}
    env |= preloaded(kernel.library, bus.library, build / "libstandin_sound.so")
    subscriber = broker.subscribe()

    with MailServer() as mail, WebServer() as web:
        gateway = start_gateway(configuration(inputs, mail, web, pbx), env=env).wait_connected()
        client = Client(gateway.url)
        server.accept()

        def transmit(number):
            kernel.play(levels)
            for part, at in enumerate(range(0, len(levels), 20)):
                board.send(firmware_line(part, levels[at:at + 20]))
            if number % 4 == 0:
                dongle.play(samples)
                server.client.sendall(samples)

        def tell(number):
            gateway.send(porch(), gauge(number / 100), door(number % 2), press(number % 8))
            hear(gateway, header("SVR", f"039{number % 20:03}"))

        def look(number):
            for route in ROUTES:
                assert client.get("/" + route).status in (200, 503)
            for path, body in [
                ("tune", {"input": "rtlsdr", "gain": 20 + number % 2}),
                ("capture", {"input": "rtl_tcp", "mode": ["all", "unknown"][number % 2]}),
                ("settings", {"log_level": "debug", "audio_gain_db": number % 2}),
            ]:
                assert client.post(f"/api/{path}", body).status == 200

        def ask(number):
            subscriber.publish("rtl_433/events", porch())
            subscriber.publish("homeassistant/status", "online")
            assert subscriber.request("rename", {"key": "door", "name": f"Door {number}"})["ok"]
            gateway.reload()

        subscriber.wait("radio2mqtt/bridge/availability")
        with busy_with(transmit, tell, look):
            with busy_with(ask):
                gateway.wait_log("registered as 5284")
                phone.command("dial 5284")
                for name in "rtlsdr rtl_tcp serial gpio mqtt file simulator stdin".split():
                    wait_heard(subscriber, {}, name)
                wait_for(lambda: len(phone.heard()) > 8000, "a second of the radio on the phone")
                subscriber.wait(EVENT, lambda m: m.json["input"] == "command")
                for name in "console", "email", "http", "soap", "sip":
                    gateway.wait_log(f'"{name}": delivered TOR')
                wait_for(lambda: (gateway.folder / "garden.csv").exists(), "a line of CSV")
            broker.stop()
            broker.start().subscribe().wait("radio2mqtt/sensor/porch/state")
            wait_for(lambda: any(m.recipients == ["report@example.org"] for m in mail.mails),
                     "the weekly report")
        assert (gateway.folder / "porch.txt").exists()
        gateway.stop()
