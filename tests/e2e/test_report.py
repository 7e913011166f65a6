"""The weekly report, printed and through a real SMTP server."""

import re
import subprocess
import time
from types import SimpleNamespace

import pytest
from harness import TIMEOUT_S, Authority, free_port
from peers import MailServer
from visitor import SENSORS, Client, replay_garden

END_S = 1772434740  # Monday 2 March 2026, 06:59 UTC
UNTIL = ["--until", "2026-03-02T07:10:00Z"]
NAMED = SENSORS | {"shed": SENSORS["shed"] | {"name": "<b>Shed</b>"},
                   "spare": {"model": "Nexus-TH", "id": 200, "name": "Spare"}}
STDIN = [{"type": "stdin", "format": "jsonl"}]


@pytest.fixture
def post_office(tmp_path):
    """It demands STARTTLS and a login."""
    authority = Authority(tmp_path / "authority")
    with MailServer(authority.issue("localhost")) as server:
        server.settings = server.LOGIN | {"server": server.forwarder["server"],
                                          "to": "me@example.org", "ca_file": authority.certificate}
        yield server


def report(program, gateway, *arguments):
    return subprocess.run([program, "report", "-c", gateway.config_path, *arguments],
                          env=gateway.env, capture_output=True, text=True, timeout=TIMEOUT_S)


def rows(text):
    return [tuple(re.split(r"  +", line)) for line in text.splitlines()]


def test_the_figures_of_a_week(program, start_gateway, tmp_path, post_office):
    alert = {"model": "SAME", "header": "ZCZC-WXR-TOR-039173+0030-0610655-KCLE/NWS-"}
    gateway = replay_garden(start_gateway, tmp_path, 6, END_S, NAMED, [alert])
    text = report(program, gateway, *UNTIL).stdout
    assert text.startswith("Weekly report for house, 2 March 2026\n")
    assert set(rows(text)) >= {
        ("<b>Shed</b>", "Low battery"), ("<b>Shed</b>", "Silent since Sun 1 Mar 2026, 06:59"),
        ("Spare", "Silent: never heard"), ("Gauge", "Rain total", "6.0 mm"),
        ("Mast", "864", "0", "0", "100.0 %"), ("<b>Shed</b>", "720", "145", "0", "83.2 %"),
        ("Porch", "792", "72", "0", "91.7 %"),
        ("Mon 2 Mar 06:59", "Tornado Warning for Wood County, OH")}
    assert re.search(r"Porch +Temperature +10.0 °C .* 17.2 °C", text)
    assert re.search(r"Mast +Gust .* 9.5 m/s +Sun 1 Mar 22:30", text)
    assert re.search(r"Gauge +Rain total +0.24 in", report(program, gateway, *UNTIL, "--units",
                                                           "us").stdout)
    assert "Tornado" not in report(program, gateway, "--until", "2026-03-01").stdout

    assert report(program, gateway, "--mail").returncode == 2
    gateway.write_config({"name": "house", "report": {"email": post_office.settings}})
    assert report(program, gateway, *UNTIL, "--mail").returncode == 0
    [mail] = post_office.mails
    assert mail.get_body("plain").get_content().splitlines() == text.splitlines()
    html = mail.get_body("html").get_content()
    assert "&#60;b&#62;Shed" in html and "<b>" not in html


def test_the_gateway_mails_a_week_that_is_due_once(start_gateway, tmp_path, post_office):
    state_dir = replay_garden(start_gateway, tmp_path, 2).state_dir
    due = time.gmtime(time.time() - 600)
    schedule = {"day": time.strftime("%A", due), "time": time.strftime("%H:%M", due)}
    config = {"name": "house", "inputs": STDIN, "sensors": SENSORS}
    (state_dir / "last_report").write_text("2026-01-05T07:00:00Z\n")

    nowhere = post_office.settings | {"server": f"smtp://127.0.0.1:{free_port()}"}
    gateway = start_gateway(config | {"report": schedule | {"email": nowhere}})
    Client(gateway.url).wait("/api/status", lambda s: "weekly report" in str(s["problems"]))
    gateway.stop()

    gateway = start_gateway(config | {"report": schedule | {"email": post_office.settings}})
    mail = post_office.wait()
    assert mail["Subject"].startswith("Weekly report for house") and mail["To"] == "me@example.org"
    assert ("Gauge", "Rain total", "6.0 mm") in rows(mail.get_body("plain").get_content())
    gateway.stop().start()
    Client(gateway.url).wait("/api/status", lambda status: status["uptime_s"] >= 1)
    gateway.stop()
    assert len(post_office.mails) == 1


def test_wrong_usage_and_a_missing_store_are_explained(program, tmp_path):
    (tmp_path / "empty.yaml").write_text("state_dir: nothing\n")
    gateway = SimpleNamespace(config_path=tmp_path / "empty.yaml", env={})
    for arguments, status, words in [((), 1, "nothing"), (("--days", "0"), 2, "1 to 366"),
                                     (("--until", "monday"), 2, "a time like"),
                                     (("--units", "imperial"), 2, "metric or us")]:
        result = report(program, gateway, *arguments)
        assert (result.returncode, result.stdout) == (status, "") and words in result.stderr
