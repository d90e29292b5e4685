"""The arguments that several calls share."""

import os
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple, TypeAlias

from . import _native
from ._errors import QueryError
from ._native import Element
from ._values import Key

Names: TypeAlias = str | Iterable[str] | None
Field: TypeAlias = str | Key[Any]
Fields: TypeAlias = Field | Iterable[Field] | None
Select: TypeAlias = str | Element | Iterable[str | Element] | None
Units: TypeAlias = Literal["si", "file"]
Path: TypeAlias = str | os.PathLike[str]
File: TypeAlias = Path | bytes
Files: TypeAlias = File | Iterable[File] | None


class AnyOf:
    """Groups of tests for `where`. An element must pass every test of at least one group."""

    def __init__(self, *groups: str | Iterable[str]) -> None:
        self.groups: list[list[str]] = [several(group) for group in groups]
        if not self.groups or not all(self.groups):
            raise QueryError("AnyOf needs at least one group, and a test in each")

    def __repr__(self) -> str:
        return f"AnyOf({', '.join(map(repr, self.groups))})"


Where: TypeAlias = Names | AnyOf


class Query(NamedTuple):
    select: list[str]
    entities: list[str]
    groups: list[list[str]]
    sets: list[str]
    properties: list[str]


class Input(NamedTuple):
    name: str
    data: bytes


def several(given: Any) -> list[Any]:
    """One thing, several or `None` as a list."""
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str | bytes) else [given]


def field_text(field: Field) -> str:
    return _native.property_field(field.set, field.property) if isinstance(field, Key) else field


def key_text(key: Field | None) -> str | None:
    return None if key is None else field_text(key)


def field_texts(fields: Fields) -> list[str]:
    return [field_text(field) for field in several(fields)]


def query(entity: Names, where: Where, select: Select, sets: Names = None, properties: Fields = None) -> Query:
    selectors = [f"#{one.id}" if isinstance(one, Element) else one for one in several(select)]
    entities = several(entity)
    # An empty list, such as the result of a search that found nothing, must not stand for the whole model.
    if (select is not None and not selectors) or (entity is not None and not entities):
        raise QueryError("the list to select by is empty; give None for the whole model")
    groups = where.groups if isinstance(where, AnyOf) else [several(where)]
    return Query(selectors, entities, groups, several(sets), field_texts(properties))


def read(file: File) -> Input:
    return Input("<bytes>", file) if isinstance(file, bytes) else Input(os.fspath(file), _native.read_file(file))


def read_all(files: Files) -> list[Input]:
    return [read(file) for file in several(files)]


def format_of(path: Path, format: str | None) -> str:
    """The format that is named, or else the one of the file's extension."""
    return format or os.path.splitext(path)[1].lstrip(".").lower()
