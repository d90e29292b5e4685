"""Whole programs: the shared script, the manual's examples, and what mypy makes of them."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import EXAMPLES, ROOT, SHARED

import psets

SCRIPT = SHARED / "programs" / "script.py"
MISTAKES = [
    "wall.get(WallCommon.THERMAL_TRANSMITANCE)",
    "psets.ifc4x3.WallComon",
    "rating: float | None = wall.get(WallCommon.FIRE_RATING)",
    "wall.get(WallCommon.THERMAL_TRANSMITTANCE) + 1",
    "model.edit().set(wall, WallCommon.THERMAL_TRANSMITTANCE, 'high')",
    "model.edit().set(wall, WallCommon.IS_EXTERNAL, 1.5)",
    "model.edit().set(wall, WallCommon.FIRE_RATING, 90)",
    "model.check()[0].cod",
    "psets.opne('house.ifc')",
]


def python(*arguments, folder):
    return subprocess.run([sys.executable, *arguments], cwd=folder, capture_output=True, text=True, check=False)


def test_the_script_runs(tmp_path):
    done = python(SCRIPT, SHARED, folder=tmp_path)
    assert (done.stdout, done.stderr) == ("script: all held\n", "")


def test_mypy_passes_the_script_and_catches_each_mistake(tmp_path):
    done = python("-m", "mypy", "--strict", SCRIPT, folder=tmp_path)
    assert done.returncode == 0, done.stdout
    before, after = SCRIPT.read_text().split("# mistake")
    (tmp_path / "wrong.py").write_text(before + "\n".join(MISTAKES) + after)
    told = python("-m", "mypy", "--strict", "wrong.py", folder=tmp_path).stdout
    lines = {int(line) - before.count("\n") - 1 for line in re.findall(r"wrong.py:(\d+): error", told)}
    assert lines == set(range(len(MISTAKES))), told


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_run(page, tmp_path):
    folder = shutil.copytree(EXAMPLES, tmp_path / "examples")
    blocks = re.findall(r"^```python\n(.*?)^```", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)
    assert blocks
    (folder / "page.py").write_text("\n".join(blocks))
    done = python("page.py", folder=folder)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("release", ["ifc2x3", "ifc4", "ifc4x3"])
def test_the_catalog_is_current(release):
    written = psets.convert("*", "python", release=release, title=release.upper()).text
    is_current = Path(getattr(psets, release).__file__).read_text(encoding="utf-8") == written
    assert is_current, "write the module again, as docs/python.md says"


def test_importing_loads_no_catalog_and_no_other_package(tmp_path):
    code = "import sys; known = set(sys.modules); import psets; print(*set(sys.modules) - known)"
    loaded = python("-c", code, folder=tmp_path).stdout.split()
    assert {name.partition(".")[0] for name in loaded} - sys.stdlib_module_names == {"psets"}
    assert not [name for name in loaded if name.startswith("psets.ifc")]
