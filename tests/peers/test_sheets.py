"""Sheets that real spreadsheet programs have opened and saved again."""

import shutil
import subprocess
from pathlib import Path

import openpyxl
import pytest

MODELS = ["models/AC20-FZK-Haus.ifc", "models/duplex.ifc"]
COLUMNS = ["--column", ".Name", "--column", ".Tag", "--column", ".Description"]


def run(*command: object) -> subprocess.CompletedProcess[str]:
    done = subprocess.run([str(part) for part in command], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done


def assert_no_change(psets: Path, model: Path, sheet: Path) -> None:
    done = run(psets, "edit", model, "--from", sheet, "--dry-run")
    assert done.stdout == "No change\n"
    assert "warning" not in done.stderr.replace(run(psets, "read", model).stderr, "")


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize(
    ("written", "saved"),
    [("xlsx", "xlsx"), ("xlsx", "xls"), ("xlsx", "ods"), ("csv", "csv:Text - txt - csv (StarCalc):59,34,76")],
)
def test_libreoffice_changes_nothing(
    psets: Path, shared: Path, tmp_path: Path, name: str, written: str, saved: str
) -> None:
    assert shutil.which("soffice"), "install LibreOffice Calc"
    sheet = tmp_path / f"sheet.{written}"
    run(psets, "read", shared / name, "--format", written, "--lang", "de", *COLUMNS, "-o", sheet)
    reading = ["--infilter=CSV:44,34,76"] if written == "csv" else []
    profile = f"-env:UserInstallation={(tmp_path.parent / 'libreoffice').as_uri()}"
    run("soffice", profile, "--headless", *reading, "--convert-to", saved, "--outdir", tmp_path / "saved", sheet)
    (again,) = (tmp_path / "saved").iterdir()
    assert_no_change(psets, shared / name, again)


@pytest.mark.parametrize("name", MODELS)
def test_openpyxl_changes_nothing(psets: Path, shared: Path, tmp_path: Path, name: str) -> None:
    sheet = tmp_path / "sheet.xlsx"
    run(psets, "read", shared / name, "--format", "xlsx", *COLUMNS, "-o", sheet)
    book = openpyxl.load_workbook(sheet)
    assert book["IfcDoor"]["B2"].value == "IfcDoor"
    book.save(sheet)
    assert_no_change(psets, shared / name, sheet)
