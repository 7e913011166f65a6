"""The limits of docs/promises.md. Past one, the refusal comes within a cap on memory and time."""

import json
import os
import resource
import socket
import subprocess

import pytest
from harness import wait_for
from harness.house import HOUSE, ask, hear, porch
from visitor import Client

MOST_MB = 400
MOST_CPU_S = 20  # of a build with sanitizers; the processor's time, so a busy machine is no matter
KIB, MIB = 1 << 10, 1 << 20


@pytest.fixture
def has_asan(program):
    return b"libasan" in subprocess.run(["ldd", program], capture_output=True).stdout


@pytest.fixture
def capped(program, has_asan, tmp_path):
    def set_caps():
        resource.setrlimit(resource.RLIMIT_CPU, (MOST_CPU_S, MOST_CPU_S))
        if not has_asan:  # which reserves terabytes, and has a cap of its own
            resource.setrlimit(resource.RLIMIT_AS, (MOST_MB * MIB, MOST_MB * MIB))

    def run(*arguments, **files):
        for name, content in files.items():
            (tmp_path / name.replace("_", ".")).write_text(content)
        env = {"ASAN_OPTIONS": f"hard_rss_limit_mb={MOST_MB}:quarantine_size_mb=16"}
        return subprocess.run([program, *arguments], capture_output=True, text=True, cwd=tmp_path,
                              preexec_fn=set_caps, env=env)

    return run


def sensors(count):
    return "sensors:\n" + "".join(f"  s{n}: {{model: Nexus-TH, id: {n}}}\n" for n in range(count))


def listed(key, count, item):
    return f"{key}: [" + ", ".join(item.replace("%d", str(n)) for n in range(count)) + "]\n"


def aliases(levels):
    """Each level holds the one before ten times."""
    return "a0: &a0 x\n" + "".join(
        listed(f"a{n + 1}", 10, f"*a{n}").replace(": ", f": &a{n + 1} ") for n in range(levels))


PAST_THE_LIMIT = {
    "size": (lambda: "#" * 4 * MIB + "\n", "limit of 4 MB"),
    "nested lists": (lambda: "ignore: " + "[" * MIB, "limit of 32 levels"),
    "nested maps": (lambda: "ignore: " + "{a: " * 100000, "limit of 32 levels"),
    "nested aliases": (lambda: "a0: &a0 x\n" + "".join(
        f"a{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(1000)), "limit of 32 levels"),
    "aliases": (lambda: aliases(12), "limit of 500000 values"),
    "aliases of a long value": (lambda: f"a: &a {'$$' * 400 * KIB}\n" + listed("b", 50000, "*a"),
                                "limit of 4 MB of text"),
    "key": (lambda: "k" * 257 + ": 1\n", "at most 256 bytes"),
    "sensors": (lambda: sensors(10001), "more than 10000 sensors"),
    "stations": (lambda: "stations:\n" + "".join(f"  s{n}: {{}}\n" for n in range(1001)),
                 "more than 1000 stations"),
    "ignore rules": (lambda: listed("ignore", 1001, "m%d"), "more than 1000 rules"),
    "inputs": (lambda: listed("inputs", 33, "{type: simulator}"), "32 inputs"),
    "outputs": (lambda: listed("outputs", 65, "{type: csv}"), "more than 64 outputs"),
    "forwarders": (lambda: "alerts:\n  " + listed("forwarders", 33, "{type: console}"), "32"),
    "protocols": (lambda: listed(
        "protocols", 257, "{omni_format: 2, model: M%d, fields: {key: a, first: 8, width: 8}}"),
        "256"),
    "database": (lambda: "alerts: {database: /dev/zero}\n", "larger than 2048 KiB"),
    "template": (lambda: "alerts: {forwarders: [{type: console, template: /dev/zero}]}\n",
                 "larger than 64 KiB"),
    "protocol file": (lambda: "protocols: [/dev/zero]\n", "limit of 4 MB"),
    "password file": (lambda: "web: {password_file: /dev/zero}\n", "password_file"),
}


@pytest.mark.parametrize("limit", PAST_THE_LIMIT)
def test_a_configuration_past_a_limit_is_refused(capped, limit):
    make, words = PAST_THE_LIMIT[limit]
    result = capped("check", "-c", "c.yaml", c_yaml=make())
    assert result.returncode == 2 and words in result.stderr, result.stderr


def test_a_configuration_at_its_limits_is_taken(capped):
    text = (sensors(10000) + listed("ignore", 1000, "m%d") + listed("inputs", 32, "{type: alsa}")
            + "stations:\n" + "".join(f"  t{n}: {{sensors: [s{9999 - n}]}}\n" for n in range(1000))
            + "alerts:\n  " + listed("forwarders", 32, "{type: console}"))
    result = capped("check", "-c", "c.yaml", c_yaml=text.ljust(4 * MIB, "#"))
    assert "10000 sensors, 1000 stations, 32 alert forwarders" in result.stdout, result.stderr


def test_a_nested_database_is_refused(capped):
    result = capped("check", "-c", "c.yaml", c_yaml="alerts: {database: n.json}", n_json="[" * MIB)
    assert result.returncode == 2 and "depth" in result.stderr, result.stderr


@pytest.mark.parametrize("line, words", [
    (lambda: "x" * 50 * MIB, "over 1 MB long"),
    (lambda: json.dumps(porch() | {"note": "x" * 64 * KIB}), "over 65536 bytes"),
    (lambda: '{"a":' * 10000, "depth"),
], ids=["line", "reading", "nesting"])
def test_a_line_past_a_limit_is_named_and_the_next_is_read(capped, line, words):
    result = capped("decode", "a.jsonl", a_jsonl=f"{line()}\n{json.dumps(porch())}\n")
    assert "line 1" in result.stderr and words in result.stderr, result.stderr
    assert json.loads(result.stdout)["temperature_C"] == 15.2


@pytest.mark.parametrize("name, arguments, words", [
    ("a.sigmf-meta", ["decode", "a.sigmf-meta"], "4 MB"),
    ("a.csv", ["analyze", "a.ook", "--values", "a.csv"], "1024 KiB"),
])
def test_a_file_of_a_gigabyte_is_refused(capped, tmp_path, name, arguments, words):
    (tmp_path / name).touch()
    os.truncate(tmp_path / name, 1024 * MIB)
    result = capped(*arguments, a_ook=";pulse data\n500 1000\n")
    assert result.returncode in (1, 2) and words in result.stderr, result.stderr


@pytest.mark.parametrize("name, text, size, most_mb, arguments", [
    ("c.yaml", "adopt: manual", 2 * MIB, 5, ["check", "-c", "c.yaml"]),
    ("n.json", "{}", MIB, 5, ["check", "-c", "c.yaml"]),
    ("a.csv", "file,humidity\na.ook,50", 500 * KIB, 2, ["analyze", "a.ook", "--values", "a.csv"]),
])
def test_a_want_of_memory_is_not_blamed_on_the_file(program, has_asan, tmp_path, name, text, size,
                                                    most_mb, arguments):
    if not has_asan:
        pytest.skip("only AddressSanitizer can refuse one large allocation")
    (tmp_path / "c.yaml").write_text("alerts: {database: n.json}")
    (tmp_path / "a.ook").write_text(";pulse data\n500 1000\n")
    (tmp_path / name).write_text(text.ljust(size), encoding="utf-16-le")
    env = {"ASAN_OPTIONS": f"allocator_may_return_null=1:max_allocation_size_mb={most_mb}"}
    result = subprocess.run([program, *arguments], capture_output=True, text=True, cwd=tmp_path,
                            env=env)
    last_line = result.stderr.splitlines()[-1]
    assert result.returncode in (1, 2) and last_line.endswith("out of memory"), result.stderr


@pytest.fixture
def gateway(start_gateway, subscriber):
    env = {"ASAN_OPTIONS": f"hard_rss_limit_mb={MOST_MB}:quarantine_size_mb=16"}
    inputs = HOUSE["inputs"] + [{"type": "mqtt", "topic": "rtl_433/events"}]
    gateway = start_gateway(HOUSE | {"inputs": inputs, "adopt": "manual"}, env=env)
    resource.prlimit(gateway.process.pid, resource.RLIMIT_CPU, (MOST_CPU_S, MOST_CPU_S))
    subscriber.wait("radio2mqtt/bridge/status", lambda m: m.json["healthy"])
    yield gateway
    gateway.send(porch(21.5))
    subscriber.wait("radio2mqtt/sensor/porch/state", lambda m: m.json["temperature_C"] == 21.5)


def test_messages_over_mqtt(gateway, subscriber):
    assert subscriber.request("status", "{}".ljust(64 * KIB))["ok"]
    assert "limit of 64 KiB" in subscriber.request("status", "{}".ljust(MIB))["error"]
    assert "depth" in subscriber.request("rename", "[" * 64 * KIB)["error"]
    subscriber.publish("rtl_433/events", json.dumps(porch()).ljust(MIB))
    gateway.wait_log("skipped: it is over 65536 bytes")


def test_each_of_a_flood_of_requests_is_answered(gateway, subscriber, broker):
    numbers = range(500)
    subprocess.run(["mosquitto_pub", "-p", str(broker.port), "-h", "127.0.0.1", "-l", "-t",
                    "radio2mqtt/bridge/request/permit_join"], check=True, text=True,
                   input="".join(json.dumps({"transaction": n}) + "\n" for n in numbers))
    topic = "radio2mqtt/bridge/response/permit_join"
    subscriber.wait(topic, count=len(numbers))
    responses = [message.json for message in subscriber.on(topic)]
    assert sorted(response["transaction"] for response in responses) == list(numbers)
    assert all(response["ok"] or "too many" in response["error"] for response in responses)
    assert sum(response["ok"] for response in responses) >= 64


def test_requests_over_http(gateway):
    client = Client(gateway.url)
    head = {"Content-Type": "application/json"}
    assert client.request("POST", "/api/request/permit_join", "{}".ljust(16 * KIB), head).json["ok"]
    assert client.request("POST", "/api/settings", None, {"Content-Length": 1 << 40}).status == 413
    assert "depth" in client.request("POST", "/api/settings", "[" * 16 * KIB, head).json["error"]
    with socket.create_connection(client.address) as connection:
        connection.sendall(b"GET / HTTP/1.1\r\nCookie: " + b"x" * 32 * KIB)
        assert connection.recv(12) == b"HTTP/1.1 431"

    def is_refused():
        return any(client.get("/api/history?key=nobody").status == 429 for _ in range(200))

    wait_for(is_refused, "too many requests")
    assert client.get("/healthz").status == 200
    client.wait("/api/status", lambda status: status["healthy"])


def test_a_stranger_with_endless_fields_is_bounded(gateway):
    hear(gateway, *({"model": "Stranger", "id": 1, f"field{n}": 1} for n in range(100)))
    stranger, = ask(gateway, "candidates")["candidates"]
    assert sum(field["key"].startswith("field") for field in stranger["fields"]) == 40
