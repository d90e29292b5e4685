"""Errors and warnings."""

import sys
import warnings
from collections.abc import Sequence
from typing import Literal, NamedTuple


class Diagnostic(NamedTuple):
    """One thing to tell, and where it is. `text` is the message with its place."""

    level: Literal["note", "warning", "error"]
    message: str
    file: str | None
    line: int | None
    place: str | None
    text: str

    def __str__(self) -> str:
        return self.text


class Error(Exception):
    """What psets raises. One error can hold many faults, such as every bad cell of a sheet."""

    faults: Sequence[Diagnostic] = ()

    @property
    def file(self) -> str | None:
        """The file of the first fault."""
        return self.faults[0].file if self.faults else None

    @property
    def line(self) -> int | None:
        """The line of the first fault."""
        return self.faults[0].line if self.faults else None

    @property
    def place(self) -> str | None:
        """Where in its file the first fault is, such as a cell's address."""
        return self.faults[0].place if self.faults else None


class FileError(Error, OSError):
    """A file cannot be read or written."""


class MissingFileError(FileError, FileNotFoundError):
    """A file or a folder is not there."""


class ModelError(Error):
    """A file is no IFC model, or a part of it cannot be read."""


class DefinitionError(Error):
    """A definition is unknown, or cannot be read or converted."""


class QueryError(Error, ValueError):
    """A field, a test, a selector or an option is wrong."""


class InvalidValueError(Error, ValueError):
    """A value does not fit its property."""


class EditError(Error):
    """The model cannot take a change, or cannot be saved."""


class InputError(Error):
    """A sheet, a frame, a map or an IDS cannot be used."""


class DataWarning(UserWarning):
    """Something was passed over or looks wrong, and the job went on."""

    diagnostic: Diagnostic | None = None


class Note(DataWarning):
    """A remark on how a request was understood, such as that a name matches nothing."""


def warn(diagnostics: list[Diagnostic]) -> None:
    """Warns at the line that called into the package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for diagnostic in diagnostics:
        warning = (Note if diagnostic.level == "note" else DataWarning)(diagnostic.text)
        warning.diagnostic = diagnostic
        warnings.warn(warning, stacklevel=level)
