"""The page in a real browser, against the running gateway."""

import re
import subprocess
import time

import pytest
from hardware import UsbBus, simulate
from harness import free_port, wait_for
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select
from visitor import SENSORS, Browser, Client, ingress, replay_garden

STDIN = [{"type": "stdin", "format": "jsonl"}]
THERMOMETER = {"model": "Nexus-TH", "channel": 1, "id": 7, "battery_ok": 1, "temperature_C": 21.5,
               "humidity": 48}


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    browser = Browser(tmp_path_factory.mktemp("chromium"))
    yield browser
    browser.close()


@pytest.fixture
def page(chromium, start_gateway):
    """No test may leave an error in the console. It leaves the page before the gateway stops."""
    chromium.emulate()
    yield chromium
    errors = chromium.errors()
    chromium.open("about:blank")
    chromium.errors()
    assert errors == []


def is_painted(page, selector):
    return page.run("""const canvas = document.querySelector(arguments[0]);
        if (!canvas?.width)
            return false;
        const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
        copy.drawImage(canvas, 0, 0);
        const pixels = copy.getImageData(0, 0, canvas.width, canvas.height).data;
        return new Set(new Uint32Array(pixels.buffer)).size > 10""", selector)


def plotted(page, key):
    """The values that Chart.js holds, for each of a plot's traces."""
    wait_for(lambda: is_painted(page, f"#plot-{key}"), f"the plot of {key}")
    return page.run("""return Chart.getChart(`plot-${arguments[0]}`).data.datasets
        .map((set) => set.data.map((point) => point.y).filter(Number.isFinite))""", key)


def test_with_nothing_heard_each_view_says_what_to_do(page, start_gateway):
    gateway = start_gateway({"inputs": STDIN})
    page.emulate(360, 740, "dark")
    for view, advice in {"": "radio2mqtt doctor", "nearby": "Press its button",
                         "radio": "bring a sensor near", "alerts": "band: weather",
                         "sensor/gone": "There is no such sensor", "settings": "Log level"}.items():
        page.open(f"{gateway.url}#/{view}")
        page.wait_text(advice)
        assert page.run("return document.documentElement.scrollWidth") <= 360
    assert page.run("return getComputedStyle(document.body).backgroundColor") == "rgb(17, 22, 21)"
    loaded = page.run("return performance.getEntriesByType('resource').map((each) => each.name)")
    assert loaded and all(url.startswith(gateway.url) for url in loaded)


def test_adopting_replacing_and_ignoring(page, start_gateway, subscriber, program, tmp_path):
    name = "<script>alert(1)</script> Attic"
    key = "script_alert_1_script_attic"
    gateway = start_gateway({"inputs": STDIN, "adopt": "manual"}).wait_connected()
    page.open(gateway.url + "#/nearby")
    gateway.send(THERMOMETER)
    page.wait_text("21.5 °C", ".candidate")
    page.click("Adopt", card="id 7")
    page.fill("Name", name)
    page.wait_text(f'  {key}:\n    model: Nexus-TH\n    channel: 1\n    id: 7\n    name: "{name}"')
    yaml = page.run("return document.querySelector('.candidate pre').textContent")
    for text in yaml, page.text("dialog pre"):
        (tmp_path / "shown.yaml").write_text(text)
        subprocess.run([program, "check", "-c", tmp_path / "shown.yaml"], check=True)
    page.field("Name").send_keys(Keys.ENTER)
    subscriber.wait("homeassistant/device/+/config", lambda m: m.json["device"]["name"] == name)

    gateway.send(THERMOMETER | {"id": 99, "temperature_C": 22.5},
                 THERMOMETER | {"model": "Prologue-TH", "id": 5})
    page.wait_text("Prologue-TH")
    page.click("Ignore", card="Prologue-TH")
    page.wait_text("Stop ignoring")
    page.click("Replaces", card="id 99")
    page.wait_text("id: 99", "dialog")
    page.click("Replace")
    page.wait_text("Nothing new is in range")
    page.click("Stop ignoring")
    Client(gateway.url).wait("/api/candidates", lambda answer: answer["ignored"] == [])

    page.click("Overview")
    page.wait_text(name, ".tile")
    gateway.send(THERMOMETER | {"id": 99, "temperature_C": 23})
    page.wait_text("23.0 °C", ".tile")
    page.click(name)
    page.wait_text("channel 1 · id 99")
    page.click("Rename")
    page.fill("Name", "Loft" + Keys.ENTER)
    page.wait_text("Loft", "h1")
    page.click("Forget")
    page.wait_text("Forget Loft?")
    page.click("Forget")
    page.wait_text("No sensors yet")


def test_history_is_plotted_in_either_units(page, start_gateway, tmp_path):
    replay_garden(start_gateway, tmp_path, days=3)
    gateway = start_gateway({"inputs": STDIN, "sensors": SENSORS})
    page.open(gateway.url + "#/sensor/porch")
    for span in "Year", "Month", "Week", "Day":
        page.click(span)
        page.wait_text(span, "[aria-pressed=true]")
        page.wait_text("Low 10.0 °C · High 17.2 °C")
        assert max(max(trace) for trace in plotted(page, "temperature_C")) == 17.2
    gateway.send(SENSORS["porch"] | {"temperature_C": 55.9, "humidity": 60})
    page.wait_text("55.9 °C", ".entries")

    page.open(gateway.url + "#/sensor/mast")
    page.wait_text("Strongest gust 9.5 m/s")
    page.wait_text("Mostly from W")
    page.open(gateway.url + "#/sensor/gauge")
    assert sum(plotted(page, "rain_total_mm")[0]) == pytest.approx(6)
    assert page.run("return Chart.getChart('plot-rain_total_mm').config.type") == "bar"

    page.click("Overview")
    page.click("US")
    page.wait_text("6.7 mph")
    page.click("Porch")
    page.wait_text("Low 50.0 °F · High 63.0 °F")


def test_live_changes_reach_the_dongle(page, start_gateway, program, build, tmp_path):
    bus = UsbBus(build, tmp_path / "usb")
    dongle = bus.plug_in()
    sip = {"server": f"127.0.0.1:{free_port()}", "listen": "127.0.0.1:0", "extension": "162"}
    gateway = start_gateway({"inputs": [{"name": "attic", "type": "rtlsdr", "gain": 40}],
                             "web": {"password": "pässword"}, "alerts": {"sip": sip}}, env=bus.env)
    page.open(gateway.url + "#/radio")
    wait_for(lambda: is_painted(page, "#waterfall"), "the waterfall")
    page.wait_text("Lasts until restart")

    page.click("All", card="Capture bursts")
    page.fill("The value of web.password", "wrong" + Keys.ENTER)
    page.wait_text("That is not the password.")
    page.fill("The value of web.password", "pässword" + Keys.ENTER)
    page.wait_text("saved in")
    dongle.play(simulate(program, "Nexus-TH", "id=7"))
    wait_for(lambda: re.search(r"[1-9]\d* files? saved", page.text()), "a capture")
    assert list(gateway.state_dir.glob("captures/attic/*_433.92M_250k.cu8"))

    page.fill("Frequency", "868.3")
    Select(page.field("Gain")).select_by_visible_text("28 dB")
    page.fill("Correction", "-12" + Keys.ENTER)
    page.wait_text("Around 868.3 MHz")
    wait_for(lambda: [dongle.calls(name)[-1:] for name in ("frequency", "gain", "ppm")]
             == [[868300000], [280], [-12]], "the new tuning")

    page.click("Settings")
    page.click("Debug")
    page.click("A-law")
    page.fill("Audio gain", "6" + Keys.ENTER)
    Client(gateway.url).wait("/api/status", lambda status: (
        status["log_level"] == "debug"
        and status["alerts"]["sip"].items() >= {"codec": "pcma", "gain_db": 6}.items()))


def test_an_alert_shows_with_its_recording(page, start_gateway, subscriber, program):
    header = f"ZCZC-WXR-TOR-039173+0100-{time.strftime('%j%H%M', time.gmtime())}-KCLE/NWS-"
    gateway = start_gateway({
        "inputs": [{"name": "noaa", "type": "stdin", "format": "pcm", "sample_rate": 24000}],
        "alerts": {"locations": ["039173"], "forwarders": [{"type": "console", "name": "desk"}]}})
    page.open(gateway.url)
    page.wait_text("No sensors yet")
    sound = simulate(program, "--format", "pcm", "--rate", "24000", "--alert", header)
    gateway.process.stdin.write(sound)
    gateway.process.stdin.flush()
    page.wait_text("Tornado Warning", ".banner")
    assert "Tornado Warning" in page.driver.title

    page.click("Tornado Warning")
    page.wait_text("Wood County", ".in-force")
    page.wait_text("Delivered\ndesk", ".in-force")
    wait_for(lambda: page.run("return document.querySelector('audio')?.duration > 1"), "the audio")
    page.click("Send a test alert")
    page.wait_text("Send a test alert?")
    page.click("Send")
    subscriber.wait("radio2mqtt/alert/event", lambda message: message.json["test"])


def test_a_door_is_open_or_closed_as_it_happens(page, start_gateway):
    door = {"model": "DSC-Security", "id": 2331501}
    gateway = start_gateway({"inputs": STDIN, "sensors": {"door": door}})
    page.open(gateway.url)
    page.wait_text("Waiting for its first transmission")
    for is_closed, word in (0, "Open"), (1, "Closed"):
        gateway.send(door | {"closed": is_closed})
        page.wait_text(word, ".lead")
    page.open(gateway.url + "#/sensor/door")
    assert sorted(plotted(page, "contact_open")[0]) == [0, 1]


def test_the_page_works_behind_ingress(page, start_gateway):
    gateway = start_gateway({"inputs": STDIN, "web": {"ingress": True, "ingress_peer": "127.0.0.1",
                                                      "password": "not asked for"}})
    with ingress(gateway.url) as url:
        page.open(url + "#/nearby")
        page.click("Permit join")
        page.wait_text("Stop permit join")
        page.open("about:blank")


def test_a_receiver_shows_its_radio_and_works_by_keyboard(page, start_gateway):
    gateway = start_gateway({"role": "receiver", "inputs": STDIN})
    page.open(gateway.url)
    page.wait_text("Good and bad packets")
    assert page.text("nav").split() == ["Radio", "Settings"]
    page.find(".//a[@class='brand']").send_keys(Keys.TAB, Keys.TAB, Keys.ENTER)
    page.wait_text("This receiver")
