"""Holding downloads against the command line's files."""

import io
import re
import shutil
import zipfile
from pathlib import Path
from typing import Protocol

GUID = re.compile(rb"\('[0-9A-Za-z_$]{22}'")
# A table's workbook notes when it was made.
STAMP = re.compile(rb"<dcterms:created.*</dcterms:modified>")


class Command(Protocol):
    def __call__(self, *arguments: str | Path) -> bytes: ...


def copy(source: Path, target: Path) -> Path:
    target.parent.mkdir(parents=True, exist_ok=True)
    return Path(shutil.copyfile(source, target))


def content(file: bytes) -> object:
    """An archive by its entries, since how they are compressed depends on the processor."""
    if not file.startswith(b"PK"):
        assert file
        return STAMP.sub(b"", file)
    archive = zipfile.ZipFile(io.BytesIO(file))
    return {name: content(archive.read(name) or b"empty") for name in archive.namelist()}


def without_new_guids(model: bytes, original: Path) -> list[bytes]:
    """Its lines. The GlobalIds of new records are random."""
    known = set(GUID.findall(original.read_bytes()))
    return GUID.sub(lambda it: it[0] if it[0] in known else b"('new'", model).splitlines(keepends=True)
