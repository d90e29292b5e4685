"""Models, and the jobs that read them."""

import operator
import os
from collections.abc import Iterable, Mapping
from typing import Literal, TypeAlias

from . import _native
from ._edit import Edit
from ._errors import ModelError, QueryError
from ._frame import Frame
from ._native import Element
from ._query import (
    Field,
    Fields,
    File,
    Files,
    Names,
    Path,
    Select,
    Units,
    Where,
    field_texts,
    key_text,
    make_job,
    selection,
    several,
    some,
)
from ._registry import Registry, registry_of
from ._reports import Differences, Findings, IdsReport, Revision, ids_files

Source: TypeAlias = Path | bytes | bytearray | memoryview
Lists: TypeAlias = Mapping[File, Field] | None


class Model:
    """An IFC model, which never changes. `psets.open` makes one.

    `entity`, `where` and `select` choose elements as the command line's flags of those names do. Each takes one value
    or several.
    """

    def __init__(
        self,
        source: Source,
        *,
        definitions: Registry | Files = None,
        name: str = "<bytes>",
        encoding: str | None = None,
    ) -> None:
        self._registry, self._encoding = registry_of(definitions), encoding
        job = make_job("read", self._registry._native, encoding=encoding)
        self._source: str | bytes
        if isinstance(source, bytes | bytearray | memoryview):
            self._source, self._stamp = bytes(source), None
            self._native = _native.Model(name, self._source, job)
        else:
            self._source, self._stamp = os.path.abspath(source), stamp(source)
            self._native = _native.Model(source, None, job)

    def _job(self, name: str, entity: Names, where: Where, select: Select, **options: object) -> _native.Job:
        return job_on(self, name, entity, where, select, self._registry, **options)

    @property
    def name(self) -> str:
        """The path as it was given, or the name of the bytes."""
        return self._native.name

    @property
    def release(self) -> str:
        """`IFC2X3`, `IFC4` or `IFC4X3`."""
        return self._native.release

    @property
    def schema(self) -> str:
        """The schema as the file names it, such as `IFC4X3_ADD2`."""
        return self._native.schema

    @property
    def registry(self) -> Registry:
        """The definitions that the model is read, checked and edited by."""
        return self._registry

    def elements(self, entity: Names = None, *, where: Where = None, select: Select = None) -> list[Element]:
        """The objects and types of an entity and its subtypes that pass the tests, in the order of their ids."""
        return self._native.elements(self._job("read", entity, where, select), False)

    def element(self, guid_or_id: str | int) -> Element:
        """The element with this GlobalId or record number. Raises `QueryError` unless there is just one."""
        if isinstance(guid_or_id, str):
            holders = self._native.by_guid(guid_or_id)
            if len(holders) > 1:
                numbers = ", ".join(str(holder.id) for holder in holders)
                raise QueryError(f"{self.name} has the GlobalId {guid_or_id} more than once; ask for one of {numbers}")
            found = holders[0] if holders else None
        else:
            number = operator.index(guid_or_id)
            found = self._native.by_id(number) if 0 <= number < 2**64 else None
        if found is None:
            raise QueryError(f"{self.name} has no element {guid_or_id!r}")
        return found

    def properties(
        self,
        entity: Names = None,
        *,
        where: Where = None,
        select: Select = None,
        sets: Names = None,
        properties: Fields = None,
        units: Units = "si",
    ) -> Frame:
        """A row for each property of each element, with the columns of `psets read --format parquet`."""
        return Frame(
            _native.properties(self._job("read", entity, where, select, **wanted(sets, properties), units=units))
        )

    def table(
        self,
        entity: Names = None,
        *,
        where: Where = None,
        select: Select = None,
        columns: Fields = None,
        group_by: Fields = None,
        sum: Fields = None,
        sort: Fields = None,
        join: Lists = None,
        title: str | None = None,
        notes: Names = None,
        language: str | None = None,
        units: Units = "si",
    ) -> Frame:
        """A row for each element with a column for each field, or with `group_by`, a row for each group.

        Any field may be a formula, as in `"Area [m²] = {.OverallWidth} * {.OverallHeight}"`. `join` gives, for each
        list's file, the field whose value its first column has. `title` and `notes` are for a workbook or a page.
        """
        options = layout(columns, group_by, sum, sort, join, title, notes, language, units)
        return Frame(self._job("table", entity, where, select, **options).run().table())

    def write_sheet(
        self,
        path: Path,
        entity: Names = None,
        *,
        where: Where = None,
        select: Select = None,
        sets: Names = None,
        properties: Fields = None,
        columns: Fields = None,
        ids: Files = None,
        phase: str | None = None,
        units: Units = "file",
        language: str | None = None,
        format: Literal["csv", "xlsx"] | None = None,
    ) -> None:
        """Writes a sheet to fill in and put back with `Edit.apply_sheet`. With `ids`, it holds what fails that IDS."""
        kind = format or os.path.splitext(path)[1].lstrip(".").lower()
        if kind not in ("csv", "xlsx"):
            raise QueryError(f"a sheet is csv or xlsx, not {kind!r}")
        self._job(
            "read",
            entity,
            where,
            select,
            **wanted(sets, properties),
            column=field_texts(columns),
            ids=None if ids is None else ids_files(ids),
            phase=phase,
            units=units,
            lang=language,
            format=kind,
            output=path,
        ).deliver()

    def check(
        self,
        entity: Names = None,
        *,
        where: Where = None,
        select: Select = None,
        allow: Names = None,
        deny: Names = None,
        release: str | None = None,
    ) -> Findings:
        """Finds what is wrong in the properties. The codes in `allow` are left out, and those in `deny` are errors."""
        job = self._job("check", entity, where, select, allow=several(allow), deny=several(deny), release=release)
        return Findings(job.run())

    def check_ids(
        self,
        ids: Files,
        *,
        phase: str | None = None,
        since: Path | None = None,
        entity: Names = None,
        where: Where = None,
        select: Select = None,
    ) -> IdsReport:
        """Checks the model against one IDS or several, a workbook of requirements, or definitions as an IDS.

        `phase` chooses among a workbook's rows. `since` is the JSON of an earlier check, which this one is held against.
        """
        return IdsReport(self._job("check", entity, where, select, ids=ids_files(ids), phase=phase, since=since).run())

    def diff(
        self,
        newer: "Model",
        *,
        key: Field | None = None,
        entity: Names = None,
        where: Where = None,
        select: Select = None,
    ) -> Differences:
        """The properties that differ in a newer model. `key` pairs elements whose GlobalIds have changed."""
        return Differences(job_on([self, opened(newer)], "diff", entity, where, select, key=key_text(key)).run())

    def diff_elements(
        self,
        newer: "Model",
        *,
        key: Field | None = None,
        entity: Names = None,
        where: Where = None,
        select: Select = None,
    ) -> Revision:
        """Like `diff`, for whole elements: their attributes, type, place, materials and classifications too."""
        job = job_on([self, opened(newer)], "diff", entity, where, select, key=key_text(key), elements=True)
        return Revision(job.run())

    def edit(self) -> Edit:
        """Begins a set of changes."""
        return Edit(self._native)

    def __reduce__(self) -> tuple[object, ...]:
        """A model from a file is pickled as its path, and is read again unless the file has changed."""
        return _restore, (self._source, self._registry, self.name, self._encoding, self._stamp)

    def __repr__(self) -> str:
        return f"<Model {self.name}, {self.schema}>"


Models: TypeAlias = Model | Path | Iterable[Model | Path]


def stamp(path: Path) -> tuple[int, int] | None:
    """What changes whenever the file does."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns


def _restore(source: Source, registry: Registry, name: str, encoding: str | None, known: object) -> Model:
    model = Model(source, definitions=registry, name=name, encoding=encoding)
    if model._stamp != known:
        raise ModelError(f"{name} has changed since the model that was pickled read it; open it again")
    return model


def opened(model: Model) -> Model:
    if not isinstance(model, Model):
        raise TypeError(f"expected a model from psets.open, not {type(model).__name__}")
    return model


def job_on(
    models: Models,
    name: str,
    entity: Names,
    where: Where,
    select: Select,
    definitions: Registry | Files = None,
    /,
    **options: object,
) -> _native.Job:
    given = [model._native if isinstance(model, Model) else model for model in several(models)]
    chosen = selection(entity, where, select, given)
    return make_job(name, registry_of(definitions)._native, models=given, **chosen, **options)


def wanted(sets: Names, properties: Fields) -> dict[str, object]:
    return {"set": some(sets), "property": None if properties is None else field_texts(properties)}


def open(
    source: Source, *, definitions: Registry | Files = None, name: str = "<bytes>", encoding: str | None = None
) -> Model:
    """Reads a model from a path or from bytes: `.ifc`, `.ifczip` or `.ifcxml`.

    `definitions` adds your own sets to the standard's. `name` is what messages call the bytes. `encoding` is that of a
    file that is not UTF-8.
    """
    return Model(source, definitions=definitions, name=name, encoding=encoding)


def find_models(folder: Path) -> list[str]:
    """The paths of the models in a folder and in the folders below it."""
    return [os.fspath(path) for path in _native.find_models(folder)]


def properties(
    models: Models,
    entity: Names = None,
    *,
    where: Where = None,
    select: Select = None,
    sets: Names = None,
    properties: Fields = None,
    units: Units = "si",
    definitions: Registry | Files = None,
) -> Frame:
    """`Model.properties` of several models, paths or folders, in one frame."""
    job = job_on(models, "read", entity, where, select, definitions, **wanted(sets, properties), units=units)
    return Frame(_native.properties(job))


def table(
    models: Models,
    entity: Names = None,
    *,
    where: Where = None,
    select: Select = None,
    columns: Fields = None,
    group_by: Fields = None,
    sum: Fields = None,
    sort: Fields = None,
    join: Lists = None,
    title: str | None = None,
    notes: Names = None,
    language: str | None = None,
    units: Units = "si",
    definitions: Registry | Files = None,
) -> Frame:
    """`Model.table` of several models, paths or folders, in one frame."""
    options = layout(columns, group_by, sum, sort, join, title, notes, language, units)
    return Frame(job_on(models, "table", entity, where, select, definitions, **options).run().table())


def layout(
    columns: Fields,
    group_by: Fields,
    sum: Fields,
    sort: Fields,
    join: Lists,
    title: str | None,
    notes: Names,
    language: str | None,
    units: Units,
) -> dict[str, object]:
    """The options of a table's job."""
    fields = {"column": columns, "group_by": group_by, "sum": sum, "sort": sort}
    return {key: field_texts(given) for key, given in fields.items()} | {
        "join": [[file, key_text(key)] for file, key in (join or {}).items()],
        "title": title,
        "note": several(notes),
        "lang": language,
        "units": units,
    }
