"""The results of checks and comparisons."""

from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, Generic, Literal, NamedTuple, TypeVar, overload

from . import _native
from ._errors import Diagnostic, QueryError
from ._frame import Frame, escape
from ._query import Files, Path, make_job, several

T = TypeVar("T")

ReportFormat = Literal["bcf", "csv", "html", "json", "xlsx"]
Change = Literal["added", "removed", "changed"]


class Finding(NamedTuple):
    """Something that `Model.check` found wrong."""

    code: str
    severity: Literal["error", "warning"]
    set: str
    property: str | None
    guid: str | None
    id: int
    entity: str | None
    name: str | None
    line: int
    message: str
    fixable: bool


class Failure(NamedTuple):
    """An element that does not meet one requirement of a specification."""

    guid: str | None
    id: int
    entity: str
    name: str | None
    storey: str | None
    requirement: str
    message: str
    cause: str
    found: str | None
    near_miss: str | None
    instructions: str | None
    repair: dict[str, Any] | None
    since: Literal["new", "open"] | None


class Requirement(NamedTuple):
    """One requirement of a specification in words, and how many elements meet it."""

    text: str
    passed: int


class Specification(NamedTuple):
    """The verdict on one specification of an IDS. Its numbers count elements.

    `fixed`, `new`, `open` and `gone` are `None` unless the check was held against an earlier result.
    """

    name: str
    status: Literal["pass", "fail"]
    applicable: int
    failed: int
    failures: list[Failure]
    faults: list[str]
    note: str | None
    applicability: str
    identifier: str | None
    description: str | None
    instructions: str | None
    requirements: list[Requirement]
    fixed: int | None
    new: int | None
    open: int | None
    gone: int | None

    def __repr__(self) -> str:
        return f"<Specification {self.name!r}: {self.status}, {self.failed} of {self.applicable} failed>"


class Difference(NamedTuple):
    """A property that differs between two models."""

    change: Change
    guid: str | None
    id: int
    entity: str
    name: str | None
    set: str
    property: str
    before: Any
    after: Any


class FieldChange(NamedTuple):
    """A field of an element that differs between two models."""

    field: str
    before: Any
    after: Any


class ElementChange(NamedTuple):
    """An element that was added, removed or changed."""

    change: Change
    guid: str | None
    id: int
    entity: str
    name: str | None
    fields: list[FieldChange]


def findings(records: list[dict[str, Any]]) -> list[Finding]:
    return [Finding._make(map(found.get, Finding._fields)) for found in records]


class Report(Generic[T]):
    """Records to loop over, which are also a frame and a file to send.

    It is no `Sequence`, since Polars would then take the records one by one and not the typed columns.
    """

    def __init__(self, outcome: _native.Outcome) -> None:
        self._outcome = outcome

    def _load(self) -> list[T]:
        raise NotImplementedError

    @cached_property
    def _records(self) -> list[T]:
        return self._load()

    def table(self) -> Frame:
        """A row for each finding, failure or difference."""
        return Frame(self._outcome.table())

    def overview(self) -> Frame:
        """A row for each kind of finding, each specification, or each kind of change."""
        return Frame(self._outcome.overview())

    def to_bytes(self, format: ReportFormat, *, language: str = "en") -> bytes:
        """The content of a file in this format. `language` is that of its words and labels."""
        return _native.Outcome.join(self._outcome, [], language).to_bytes(format)

    def write(self, path: Path, format: ReportFormat | None = None, *, language: str = "en") -> None:
        """Writes a file, by default in the format of its extension."""
        write_reports([self], path, format, language=language)

    def __arrow_c_stream__(self, requested_schema: object | None = None) -> object:
        return self.table().__arrow_c_stream__(requested_schema)

    def __len__(self) -> int:
        return len(self._records)

    def __iter__(self) -> Iterator[T]:
        return iter(self._records)

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> list[T]: ...
    def __getitem__(self, index: int | slice) -> T | list[T]:
        return self._records[index]

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._outcome.summary()}>"

    def _repr_html_(self) -> str:
        return f"<p><b>{escape(self._outcome.summary())}</b></p>{self.overview()._repr_html_()}"


class Findings(Report[Finding]):
    """What `Model.check` found."""

    @property
    def passed(self) -> bool:
        """Whether no finding is an error."""
        return self._outcome.passed()

    def _load(self) -> list[Finding]:
        return findings(self._outcome.records())


class IdsReport(Report[Specification]):
    """What `Model.check_ids` found."""

    @property
    def passed(self) -> bool:
        """Whether the model meets every specification."""
        return self._outcome.passed()

    @property
    def specifications(self) -> list[Specification]:
        """Every specification, in the order of the files."""
        return self._records

    def __bool__(self) -> bool:
        """The same as `passed`, so that `assert report` cannot hold for a model that fails."""
        return self.passed

    def _load(self) -> list[Specification]:
        verdicts = self._outcome.records()
        for verdict in verdicts:
            verdict["failures"] = [Failure._make(map(found.get, Failure._fields)) for found in verdict["failures"]]
            verdict["requirements"] = [Requirement(**requirement) for requirement in verdict["requirements"]]
            verdict.setdefault("faults", [])
        return [Specification._make(map(verdict.get, Specification._fields)) for verdict in verdicts]


class Differences(Report[Difference]):
    """What `Model.diff` found. Its formats are `json` and `csv`."""

    def overview(self) -> Frame:
        """The same as `table`."""
        return self.table()

    def _load(self) -> list[Difference]:
        return [Difference(**change) for change in self._outcome.records()]


class Revision(Report[ElementChange]):
    """What `Model.diff_elements` found."""

    def _load(self) -> list[ElementChange]:
        changes = self._outcome.records()
        for change in changes:
            change["fields"] = [FieldChange(**field) for field in change["fields"]]
        return [ElementChange(**change) for change in changes]


def write_reports(
    reports: Iterable[Report[Any]], path: Path, format: ReportFormat | None = None, *, language: str = "en"
) -> None:
    """Writes the reports of several models, which must be of one kind, as one file."""
    outcomes = [report._outcome for report in reports]
    if not outcomes:
        raise QueryError("there is no report to write")
    _native.Outcome.join(outcomes[0], outcomes[1:], language).save(path, format)


def ids_files(ids: Files) -> list[object]:
    if not (files := several(ids)):
        raise QueryError("name at least one IDS")
    return files


def audit_ids(ids: Files) -> list[Diagnostic]:
    """What is wrong with an IDS itself, without a model."""
    return make_job("check", ids=ids_files(ids)).run().records()
