"""Models, and the jobs that read them."""

import operator
import os
from collections.abc import Iterable, Iterator
from typing import Literal, TypeAlias

from . import _native
from ._edit import Edit
from ._errors import QueryError
from ._frame import Frame
from ._native import Element
from ._query import (
    Field,
    Fields,
    Files,
    Names,
    Path,
    Select,
    Units,
    Where,
    field_texts,
    format_of,
    key_text,
    query,
    several,
)
from ._registry import Registry, registry_of
from ._reports import Differences, Findings, IdsReport, Revision, checker

Source: TypeAlias = Path | bytes | bytearray | memoryview


class Model:
    """An IFC model, which never changes. `psets.open` makes one.

    `entity`, `where` and `select` choose elements as the command line's flags of those names do. Each takes one value
    or several.
    """

    def __init__(self, source: Source, *, definitions: Registry | Files = None, name: str = "<bytes>") -> None:
        self._registry = registry_of(definitions)
        self._source: str | bytes
        if isinstance(source, bytes | bytearray | memoryview):
            self._source = bytes(source)
            self._native = _native.Model(name, self._source, self._registry._native)
        else:
            self._source = os.path.abspath(source)
            self._native = _native.Model(source, None, self._registry._native)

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
        return self._native.elements(query(entity, where, select), False)

    def element(self, guid_or_id: str | int) -> Element:
        """The element with this GlobalId or record number. Raises `QueryError` if there is none."""
        if isinstance(guid_or_id, str):
            found = self._native.by_guid(guid_or_id)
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
        return Frame(_native.properties([self._native], query(entity, where, select, sets, properties), units))

    def table(
        self,
        entity: Names = None,
        *,
        where: Where = None,
        select: Select = None,
        columns: Fields = None,
        group_by: Fields = None,
        sum: Fields = None,
        units: Units = "si",
    ) -> Frame:
        """A row for each element with a column for each field, or with `group_by`, a row for each group."""
        return table(self, entity, where=where, select=select, columns=columns, group_by=group_by, sum=sum, units=units)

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
        units: Units = "file",
        language: str | None = None,
        format: Literal["csv", "xlsx"] | None = None,
    ) -> None:
        """Writes a sheet to fill in and put back with `Edit.apply_sheet`. With `ids`, it holds what fails that IDS."""
        options = {
            "format": format_of(path, format),
            "columns": field_texts(columns),
            "units": units,
            "language": language,
            "checker": None if ids is None else checker(ids),
        }
        _native.write_file(path, self._native.sheet(query(entity, where, select, sets, properties), options))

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
        chosen = query(entity, where, select)
        return Findings(_native.Outcome.check(self._native, chosen, several(allow), several(deny), release))

    def check_ids(self, ids: Files, *, entity: Names = None, where: Where = None, select: Select = None) -> IdsReport:
        """Checks the model against one IDS or several, or against definitions as an IDS."""
        return IdsReport(_native.Outcome.check_ids(self._native, query(entity, where, select), checker(ids)))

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
        chosen = query(entity, where, select)
        return Differences(_native.Outcome.diff(self._native, native(newer), chosen, key_text(key), False))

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
        chosen = query(entity, where, select)
        return Revision(_native.Outcome.diff(self._native, native(newer), chosen, key_text(key), True))

    def edit(self) -> Edit:
        """Begins a set of changes."""
        return Edit(self._native)

    def __reduce__(self) -> tuple[object, ...]:
        """A model from a file is pickled as its path, and is read again."""
        return _restore, (self._source, self._registry, self.name)

    def __repr__(self) -> str:
        return f"<Model {self.name}, {self.schema}>"


Models: TypeAlias = Model | Path | Iterable[Model | Path]


def _restore(source: Source, registry: Registry, name: str) -> Model:
    return Model(source, definitions=registry, name=name)


def native(model: Model) -> _native.Model:
    if not isinstance(model, Model):
        raise TypeError(f"expected a model from psets.open, not {type(model).__name__}")
    return model._native


def open(source: Source, *, definitions: Registry | Files = None, name: str = "<bytes>") -> Model:
    """Reads a model from a path or from bytes: `.ifc`, `.ifczip` or `.ifcxml`.

    `definitions` adds your own sets to the standard's. `name` is what messages call the bytes.
    """
    return Model(source, definitions=definitions, name=name)


def find_models(folder: Path) -> list[str]:
    """The paths of the models in a folder and in the folders below it."""
    return [os.fspath(path) for path in _native.find_models(folder)]


def each_model(models: Models, definitions: Registry | Files) -> Iterator[_native.Model]:
    """Opens one file at a time, so that a folder need not fit in memory."""
    registry = registry_of(definitions)
    for model in several(models):
        if isinstance(model, Model):
            yield model._native
        else:
            for path in find_models(model) if os.path.isdir(model) else [model]:
                yield Model(path, definitions=registry)._native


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
    chosen = query(entity, where, select, sets, properties)
    return Frame(_native.properties(each_model(models, definitions), chosen, units))


def table(
    models: Models,
    entity: Names = None,
    *,
    where: Where = None,
    select: Select = None,
    columns: Fields = None,
    group_by: Fields = None,
    sum: Fields = None,
    units: Units = "si",
    definitions: Registry | Files = None,
) -> Frame:
    """`Model.table` of several models, paths or folders, in one frame."""
    chosen, opened = query(entity, where, select), each_model(models, definitions)
    return Frame(_native.table(opened, chosen, field_texts(columns), field_texts(group_by), field_texts(sum), units))
