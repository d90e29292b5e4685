"""`#[psets::import]` outside the workspace: the client's program, and every real file of requirements or definitions."""

import json
import re
import subprocess
from pathlib import Path

import pytest
from outside import ROOT, cargo, write_crate

MAIN = """#![deny(warnings)]
#[psets::import({path})]
pub mod sets {{}}
fn main() {{
    assert!(psets::registry().conflicts().is_empty());
}}
"""

# Each of the others imports.
REFUSED = {
    "bs-agri-veg-example.json": r"line 262: Tomato.color: its identifier Color is also that of Granny Smith.color",
    "bs-agri-veg-example-nl-NL.json": "it only translates a dictionary",
}


@pytest.fixture(scope="module")
def crate(tmp_path_factory: pytest.TempPathFactory) -> Path:
    return write_crate(tmp_path_factory.mktemp("importing"), "importing", {"src/main.rs": ""})


def run(crate: Path, source: str | None, *arguments: str) -> subprocess.CompletedProcess[str]:
    if source is not None:
        (crate / "src/main.rs").write_text(source, encoding="utf-8")
    return cargo(crate, "run", "--", *arguments)


def test_the_clients_program_runs_and_follows_its_file(crate: Path, shared: Path) -> None:
    ids = (ROOT / "psets-import/tests/client.ids").read_text(encoding="utf-8")
    (crate / "client.ids").write_text(ids, encoding="utf-8")
    done = run(crate, (shared / "programs/client.rs").read_text(encoding="utf-8"), str(shared))
    assert done.stdout == "client: all held\n", done.stderr
    (crate / "client.ids").write_text(ids.replace('"A++"', '"C"'), encoding="utf-8")
    assert "APlusPlus" in run(crate, None, str(shared)).stderr


def test_every_real_file_imports_or_is_refused_with_its_cause(crate: Path, shared: Path) -> None:
    paths = sorted([*shared.glob("ids/real/*.ids"), *shared.glob("ids/sheets/*"), *shared.glob("definitions/*/*")])
    assert len(paths) >= 19
    for path in paths:
        done = run(crate, MAIN.format(path=json.dumps(str(path))))
        if path.name in REFUSED:
            assert re.search(f"{re.escape(path.name)}: {REFUSED[path.name]}", done.stderr), done.stderr
        else:
            assert done.returncode == 0, f"{path.name}: {done.stderr}"


@pytest.mark.parametrize(
    ("attribute", "message"),
    [
        ("", "name a file, as in"),
        ('"absent.ids"', "cannot read "),
        ('"a.csv", renames()', "unknown argument `renames`"),
        ('"a.csv"', "a.csv: line 2: A.b: its identifier b is also that of A.B; give one of them another with `rename("),
        ('"a.csv", rename("A.b" = c, "A.C" = d)', 'there is no "A.C" that could be d'),
    ],
)
def test_a_mistake_is_told_in_the_users_terms(crate: Path, attribute: str, message: str) -> None:
    (crate / "a.csv").write_text("Set,Property,Type,Entities\nA,B,Real,IfcWall\nA,b,Real,IfcWall\n")
    assert message in run(crate, MAIN.format(path=attribute)).stderr
