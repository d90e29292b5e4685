"""The arguments that several calls share."""

import os
from collections.abc import Iterable
from typing import Any, Literal, TypeAlias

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


def some(given: Any) -> list[Any] | None:
    """Like `several`, for an option of which `None` means all, and an empty list is refused."""
    return None if given is None else several(given)


def selection(entity: Names, where: Where, select: Select, models: Iterable[object]) -> dict[str, object]:
    """The options of a job that choose elements of these models."""
    selectors, models = several(select), list(models)
    for one in selectors:
        # A record's number means another element in any other model.
        if isinstance(one, Element) and not all(isinstance(it, _native.Model) and one._is_of(it) for it in models):
            raise QueryError(f"{one!r} is an element of another model; select it by its guid")
    first, *others = where.groups if isinstance(where, AnyOf) else [several(where)]
    names = [f"#{one.id}" if isinstance(one, Element) else one for one in selectors]
    return {"select": None if select is None else names, "entity": some(entity), "where": first, "or": others}


def make_job(name: str, registry: _native.Registry | None = None, /, **options: object) -> _native.Job:
    """The job of a command, with its long flags as keywords."""
    return _native.Job({"job": name, **keys(options)}, registry)


def keys(options: dict[str, object]) -> dict[str, object]:
    return {key.rstrip("_").replace("_", "-"): value for key, value in options.items()}
