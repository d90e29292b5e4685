"""Any job of the command line, from a file or from its options."""

from collections.abc import Mapping
from typing import NamedTuple

from . import _native
from ._model import Model
from ._query import Path, keys


class Outcome(NamedTuple):
    """What came of `psets.run`.

    `passed` is false if a check found errors, a comparison found differences, or a model is among the `unread`.
    `printed` is what the command line would print, and so is empty for most jobs that have an output.
    """

    passed: bool
    printed: bytes
    unread: list[str]

    def __bool__(self) -> bool:
        return self.passed


def plain(value: object) -> object:
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return value._native if isinstance(value, Model) else value


def run(job: Path | Mapping[str, object], /, **options: object) -> Outcome:
    """Does the job of a file, as `psets run` does, or of a mapping with such a file's keys.

    The keywords replace the job's own options. An input may be a path, bytes or a model.
    """
    stored, file = (dict(job), None) if isinstance(job, Mapping) else ({}, job)
    given = {key: plain(value) for key, value in {**stored, **keys(options)}.items()}
    outcome, printed = _native.Job(given, None, file).deliver()
    return Outcome(outcome.passed(), printed, outcome.unread())
