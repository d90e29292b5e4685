"""These tests are of the installed package. `run` installs it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import psets

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
SHARED = Path(os.environ["PSETS_SHARED"])
COMMAND = Path(sys.executable).with_name("psets")


def command(*arguments):
    """What the command line prints."""
    done = subprocess.run([COMMAND, *arguments], capture_output=True, check=False)
    assert done.returncode in (0, 1), done.stderr.decode()
    return done.stdout


def pytest_configure(config):
    config.addinivalue_line("filterwarnings", "ignore::psets.DataWarning")


@pytest.fixture
def plant():
    return psets.open(EXAMPLES / "plant.ifc")


@pytest.fixture
def wall(plant):
    return plant.element(87)
