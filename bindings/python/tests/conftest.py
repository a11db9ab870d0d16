import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def lines():
    """Varied text, without the lines that hold what would end one."""
    text = (ROOT / "tests/fixtures/v1/varied.input").read_bytes().decode(errors="replace")
    return [line for line in text.split("\n") if line.splitlines() == [line]]


@pytest.fixture(scope="session")
def command():
    """Runs the command that the wheel installed."""

    def run(*arguments, text=""):
        line = [Path(sys.executable).with_name("duanci"), *arguments]
        return subprocess.run(line, input=text.encode(), capture_output=True, check=True).stdout.decode()

    return run
