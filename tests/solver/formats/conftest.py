import json
import shlex

import pytest

from solver.cli import main
from solver.formats.common.choices import Choices
from solver.formats.reading import read


@pytest.fixture
def saved(tmp_path):
    """Write text or bytes to a new file, and give its path."""

    def save(content, name="model.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def load(saved):
    """The model in this text or these bytes."""
    return lambda content, name="model.csv", **choices: (
        read(saved(content, name), choices=Choices(**choices)).problem
    )


@pytest.fixture
def imolp(capsys, tmp_path, monkeypatch):
    """Runs a command line in the test's folder, and gives its status, stdout and stderr."""
    monkeypatch.chdir(tmp_path)
    return lambda line: (main(shlex.split(line)), *capsys.readouterr())


@pytest.fixture
def answer(imolp):
    def run(line):
        status, out, err = imolp(f"solve {line} --json")
        assert status == 0, err
        return json.loads(out)

    return run
