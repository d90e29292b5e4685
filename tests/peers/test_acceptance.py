"""The acceptance checks and the scenarios that come with the shared data."""

import subprocess
import sys
from pathlib import Path

import pytest

# `test_ids.py` runs run_ids.
TOOLS = [
    "check_laws",
    "compare_catalog",
    "compare_elements",
    "compare_pages",
    "compare_values",
    "run_cases",
    "run_validation",
]
# `tests/python/run` runs test_package.
SCENARIOS = ["bcf", "defaults", "delivery", "formats", "jobs", "mending", "models", "outside", "reported"]
SCENARIOS += ["running", "schedules", "sending"]


@pytest.mark.parametrize("tool", TOOLS)
def test_the_check_passes(psets: Path, shared: Path, tool: str) -> None:
    subprocess.run([sys.executable, "-B", shared / "tools" / f"{tool}.py", psets], check=True)


@pytest.mark.parametrize("large", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_ifcopenshell_confirms_each_edit(psets: Path, shared: Path, large: bool) -> None:
    """IfcOpenShell validates the whole model after each edit, which takes most of the time."""
    models = [it for it in sorted(shared.glob("models/*.ifc")) if (it.stat().st_size > 1_000_000) == large]
    assert models
    subprocess.run([sys.executable, "-B", shared / "tools/check_edits.py", psets, *models], check=True)


def test_the_values_of_the_trades_agree(psets: Path, shared: Path) -> None:
    models = sorted((shared / "trades").glob("*.ifc*"))
    assert models
    subprocess.run([sys.executable, "-B", shared / "tools/compare_values.py", psets, *models], check=True)


@pytest.mark.parametrize("scenarios", SCENARIOS)
def test_the_scenarios_pass(psets: Path, shared: Path, scenarios: str) -> None:
    command = [sys.executable, "-B", "-m", "pytest", "-q", "-p", "no:cacheprovider"]
    subprocess.run([*command, shared / "scenarios" / f"test_{scenarios}.py"], check=True)
