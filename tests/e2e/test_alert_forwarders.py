"""Alerts to the console, to mail and to web servers, and what happens when those fail."""

import json
import subprocess
from urllib.parse import parse_qsl, urlsplit
from xml.etree import ElementTree

import pytest
from harness import Authority, free_port
from peers import EVENT, LINES, MailServer, WebServer, header, hear, wait_status

TORNADO = "ZCZC-WXR-TOR-039173-139069+0130-1591829-KCLE/NWS-"
AWKWARD = 'R&D <b>"é"</b> #1 100%\r\nBcc: x@example.org @H'


@pytest.fixture
def web():
    with WebServer() as server:
        yield server


@pytest.fixture
def authority(tmp_path):
    return Authority(tmp_path / "tls")


@pytest.fixture
def start(start_gateway):
    def start(*forwarders, **alerts):
        return start_gateway({"inputs": LINES, "alerts": {"forwarders": forwarders} | alerts})

    return start


@pytest.fixture
def replay(start_gateway, tmp_path):
    """Plays TORNADO, with awkward names, to the forwarders."""
    def replay(*forwarders):
        (tmp_path / "names.json").write_text(json.dumps(
            {"Agencies": [["NWS", AWKWARD]], "Locations": [["139069", "<farm>"]], "HourOffset": 4}
        ), encoding="utf-16")
        (tmp_path / "heard.jsonl").write_text(json.dumps(
            {"time": "2026-06-08T18:29:30Z", "model": "SAME", "header": TORNADO}) + "\n")
        return start_gateway({
            "inputs": [{"type": "file", "path": tmp_path / "heard.jsonl"}],
            "alerts": {"database": tmp_path / "names.json", "originator": "KEC58",
                       "forwarders": forwarders}}).wait()

    return replay


ONE_LINE = AWKWARD.replace("\r\n", "  ")
PIWXRX_FIELDS = [("Originator", "KEC58"), ("Agency", ONE_LINE), ("Bulletin", "Tornado Warning"),
                 ("TimeofIssue", "14:29"), ("DateofIssue", "2026/6/8"), ("PurgeTime", "01:30"),
                 ("Areas", "039173 139069")]


def test_mail_goes_by_starttls_with_a_login_in_plain_text_and_html(replay, authority):
    with MailServer(authority.issue("localhost")) as server:
        access = server.forwarder | server.LOGIN | {"ca_file": authority.certificate}
        replay(access | {"subject": "Message from @A at @O", "body": "@B at @T@n@N@n.@nfor @P"},
               access | {"format": "html", "body": "<h1>@B</h1>@N@n",
                         "from": "Météo <r@example.org>",
                         "to": ["a@example.org", "B <b@example.org>"]})
    html, plain = sorted(server.mails, key=lambda mail: mail.get_content_type())
    assert plain["Subject"] == f"Message from {ONE_LINE} at KEC58"
    assert plain.recipients == ["me@example.org"] and "Bcc" not in plain
    assert plain.get_content().splitlines() == [
        "Tornado Warning at 14:29", "Wood County, OH", "<farm>", ".", "for 01:30"]
    assert html["Subject"] == "Tornado Warning for Wood County, OH and <farm>"
    assert html["From"] == "Météo <r@example.org>"
    assert html.recipients == ["a@example.org", "b@example.org"]
    assert html.get_content().split() == (
        "<h1>Tornado Warning</h1>Wood County, OH<br> &#60;farm&#62;<br>".split())


def test_a_password_goes_to_no_server_that_is_unproven_and_each_refusal_is_named(replay, authority):
    with MailServer() as bare, MailServer(authority.issue("localhost")) as secure:
        log = replay(
            bare.forwarder | bare.LOGIN | {"name": "bare"},
            secure.forwarder | secure.LOGIN | {"name": "unproven"},
            secure.forwarder | {"name": "wrong", "ca_file": authority.certificate,
                                "username": "radio", "password": "guess"}).log
    assert not bare.logins and secure.LOGIN not in secure.logins
    assert '"bare": the server offers no STARTTLS' in log
    assert "give its authority as ca_file" in log
    assert '"wrong": the server refused the login' in log


def soap_fields(request, namespace):
    call = ElementTree.fromstring(request.body).find(f"*/{{{namespace}}}PostSame")
    return [(child.tag.split("}")[1], child.text) for child in call]


def test_web_servers_get_json_piwxrx_s_query_and_soap(replay, web, subscriber):
    gateway = replay({"type": "http", "url": f"{web.url}/json", "token": "abc"},
                     {"type": "http", "url": f"{web.url}/query?key=1", "format": "piwxrx"},
                     {"type": "soap", "url": f"{web.url}/wx/soap"}, {"type": "console"})
    post, query, soap = web.wait("/json"), web.wait("/query"), web.wait("/wx/soap")
    assert json.loads(post.body) == subscriber.wait(EVENT).json
    assert post.headers["Authorization"] == "Bearer abc"
    assert query.method == "GET"
    assert parse_qsl(urlsplit(query.path).query) == [("key", "1")] + PIWXRX_FIELDS
    assert soap.headers["SOAPAction"] == f"{web.url}/wx/PostSame"
    assert soap_fields(soap, f"{web.url}/wx") == PIWXRX_FIELDS
    assert ">> Tornado Warning for Wood County, OH and <farm>\n" in gateway.output


def test_piwxrx_s_own_soap_template_works(replay, web, shared):
    replay({"type": "soap", "url": f"{web.url}/soap", "namespace": "urn:wx",
            "action": "urn:wx/post", "template": shared / "same/piwxrx/soap_post.xml"})
    assert soap_fields(web.wait("/soap"), "urn:wx") == PIWXRX_FIELDS
    assert web.wait("/soap").headers["SOAPAction"] == "urn:wx/post"


def test_each_forwarder_has_its_filter_and_a_test_alert_passes_all(start, web, subscriber):
    gateway = start({"type": "http", "url": f"{web.url}/home"},
                    {"type": "http", "url": f"{web.url}/urgent", "events": "warning"},
                    {"type": "http", "url": f"{web.url}/cabin", "locations": "018003"},
                    locations="039173")
    hear(gateway, header("TOA"), header("SVR", "018003"), header("FFW", "018005"), header())
    subscriber.wait(EVENT, count=2)
    assert subscriber.request("test_alert")["ok"]
    for path, events in ("/home", "DMO TOA TOR"), ("/urgent", "DMO TOR"), ("/cabin", "DMO SVR"):
        web.wait(path, count=len(events.split()))
        alerts = [json.loads(request.body) for request in web.on(path)]
        assert sorted(alert["event"] for alert in alerts) == events.split()
        assert all(alert["test"] == (alert["event"] == "DMO") for alert in alerts)
    assert subscriber.wait(EVENT, count=3).json["headline"] == "Test alert from radio2mqtt"
    assert [m.json["event"] for m in subscriber.on(EVENT)] == ["TOA", "TOR", "DMO"]


def test_a_forwarder_that_hangs_or_is_gone_delays_no_other(start, web, subscriber):
    with MailServer() as mail:
        gateway = start({"type": "http", "url": f"{web.url}/hang", "name": "hung"},
                        {"type": "http", "url": f"http://127.0.0.1:{free_port()}"},
                        mail.forwarder)
        hear(gateway, header())
        web.wait("/hang")
        hear(gateway, *(header("SVR", f"03900{county}") for county in range(1, 8)))
        mail.wait(count=8)
        subscriber.wait(EVENT, count=8)
    assert len(web.on("/hang")) == 1 and '"hung"' not in gateway.log  # its first try still lasts
    gateway.stop()


def test_a_delivery_is_retried_across_a_kill_and_made_once(start, web, subscriber):
    web.status = 503
    with MailServer() as mail:
        gateway = start({"type": "http", "url": f"{web.url}/hook"}, mail.forwarder)
        sent = header()
        hear(gateway, sent)
        subscriber.wait(EVENT)
        web.wait("/hook", count=len(web.requests) + 2, status=503)
        wait_status(gateway, lambda now: [f["pending"] for f in now["forwarders"]] == [1, 0])
        gateway.kill()
        web.status = 200
        gateway.start().wait_log('"http": delivered')
        gateway.stop().start()
        hear(gateway, sent, header("SVR"))
        web.wait("/hook", count=2)
        mail.wait(count=2)
    assert [json.loads(request.body)["event"] for request in web.on("/hook")] == ["TOR", "SVR"]
    assert [m["Subject"].split()[0] for m in mail.mails] == ["Tornado", "Severe"]
    subscriber.wait(EVENT, lambda message: message.json["event"] == "SVR")
    assert len(subscriber.on(EVENT)) == 2


def test_a_delivery_ends_when_its_alert_expires(replay, start, web):
    hook = {"type": "http", "url": f"{web.url}/hook"}
    web.status = 500
    gateway = replay(hook)
    assert "HTTP status 500" in gateway.log
    web.status = 200
    (gateway.folder.parent / "heard.jsonl").write_text(json.dumps(
        {"time": "2026-06-08T20:00:00Z", "model": "Nexus-TH", "id": 1, "temperature_C": 20}) + "\n")
    assert "expired undelivered" in gateway.start().wait().log
    assert not web.on("/hook")


def test_each_location_is_named_at_the_start_and_an_unknown_one_is_warned_of(start):
    gateway = start({"type": "console", "locations": "039998"}, {"type": "console"},
                    locations=["039173", "079242"])
    gateway.wait_log("warning: location 039998 is no place")
    assert gateway.log.count("alerts for Wood County, OH (039173)") == 1
    assert ", AB (079242)" in gateway.log


@pytest.mark.parametrize("section, complaint", [
    ("locations: [3917]", "six digits"),
    ("events: [warnings]", "such as warning"),
    ("database: absent.json", "No such file"),
    ("forwarders: [{type: emial}]", "email"),
    ("forwarders: [{type: email, server: localhost, to: me}]", "not one e-mail address"),
    ("forwarders: [{type: http, url: 'ftp://localhost/'}]", "must begin with http://"),
    ("forwarders: [{type: console, template: absent.xml}]", "absent.xml"),
    ("forwarders: [{type: console, name: a}, {type: console, name: a}]", "another forwarder"),
    ("forwarders: [{type: sip, to: 11}]", "add alerts.sip"),
    ("sip: {server: 'localhost:x', extension: 1}", "HOST:PORT"),
    ("sip: {server: localhost, extension: 1, input: nooa}", 'no input is named "nooa"'),
])
def test_check_names_a_fault(program, tmp_path, section, complaint):
    (tmp_path / "c.yaml").write_text(f"alerts:\n  {section}\n")
    result = subprocess.run([program, "check", "-c", tmp_path / "c.yaml"], capture_output=True,
                            text=True)
    assert result.returncode == 2
    assert "c.yaml:2" in result.stderr and complaint in result.stderr
