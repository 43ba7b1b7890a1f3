import json
import subprocess
import sys

import pytest

import dlbp
from support import torch_document


@pytest.fixture
def torch():
    """The two-task product of docs/instance-format.md, as a document to edit."""
    return torch_document()


@pytest.fixture
def save(tmp_path):
    """Write a document, text or bytes to a file in the test's folder, and return its name."""

    def write(content, name="product.json"):
        if not isinstance(content, str | bytes):
            content = json.dumps(content)
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return str(tmp_path / name)

    return write


@pytest.fixture
def cli(tmp_path):
    """Run the real command in the test's folder. No run may end in a traceback."""

    def run(*arguments, **keywords):
        done = subprocess.run(
            [sys.executable, "-m", "dlbp_cli", *map(str, arguments)],
            **{"cwd": tmp_path, "capture_output": True, "text": True, "timeout": 300} | keywords,
        )
        assert "Traceback" not in (done.stderr or ""), done.stderr
        return done

    return run


@pytest.fixture
def register():
    """Register plugins for the length of one test."""
    removers = []
    yield lambda plugin: removers.append(dlbp.register(plugin))
    for remove in removers:
        remove()
