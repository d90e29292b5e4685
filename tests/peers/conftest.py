"""What the tests against peers need from their environment. Without it they fail; they never skip."""

import os
from pathlib import Path

import pytest


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "slow: takes minutes, so CI leaves it out")


def existing(variable: str, meaning: str) -> Path:
    value = os.environ.get(variable, "")
    if not value or not Path(value).exists():
        pytest.fail(f"set {variable} to {meaning}; it is {value!r}", pytrace=False)
    return Path(value).resolve()


@pytest.fixture(scope="session")
def psets() -> Path:
    return existing("PSETS", "the path of a psets binary")


@pytest.fixture(scope="session")
def shared() -> Path:
    return existing("PSETS_SHARED", "the folder with the standard's data and the models")
