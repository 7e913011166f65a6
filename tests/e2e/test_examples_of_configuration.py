"""The examples in config/, and those in the pages on installing and moving over."""

import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = sorted((ROOT / "config").glob("*.yaml"))


def check(program, path):
    return subprocess.run([program, "check", "-c", path], capture_output=True, text=True, env={})


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_is_valid(program, example):
    result = check(program, example)
    assert result.returncode == 0, result.stderr


def test_every_kind_of_input_has_an_example():
    source = (ROOT / "src/input/settings.c").read_text()
    names = re.search(r"input_type_names\[\] = {(.*?)}", source, re.DOTALL)[1]
    text = "".join(example.read_text() for example in EXAMPLES)
    assert set(re.findall(r'"(\w+)"', names)) <= set(re.findall(r"type: (\w+)", text))


def test_the_replay_example_works_as_its_comment_says(program, start_gateway, broker, tmp_path):
    text = (ROOT / "config/file.yaml").read_text()
    (tmp_path / "gateway").mkdir()
    subprocess.run([program, *re.search(r"radio2mqtt (simulate .*)", text)[1].split()], check=True,
                   cwd=tmp_path / "gateway")
    start_gateway(text).wait()
    retained = broker.retained()
    assert "temperature_C" in retained["replay/sensor/shed/state"].json
    assert all(topic.startswith("replay/") for topic in retained)


def test_the_configurations_in_the_manual_are_valid(program, tmp_path):
    pages = [ROOT / "docs/migrating.md", *(ROOT / "docs").glob("install*.md")]
    blocks = [block for page in pages
              for block in re.findall(r"^```yaml\n(.*?)^```", page.read_text(), re.M | re.S)]
    assert blocks
    for block in blocks:
        (tmp_path / "page.yaml").write_text(block)
        result = check(program, tmp_path / "page.yaml")
        assert result.returncode == 0, block + result.stderr
