"""The sets that are known, and their conversion."""

import os
from functools import cache
from typing import Literal, NamedTuple

from . import _native
from ._native import Definition, Export, PropertyDefinition
from ._query import Files, Input, Names, Path, read, read_all, several

DefinitionFormat = Literal["bsdd", "csv", "html", "ids", "ifc", "json", "json-schema", "psd", "python", "revit", "rust"]

NEWEST_RELEASE = "IFC4X3"


class Hit(NamedTuple):
    """A set, or a property of it, that a search found."""

    set: Definition
    property: PropertyDefinition | None


def sources(files: Files) -> list[Input | Path]:
    """A path is passed on as it is, since it may be a folder."""
    return [read(file) if isinstance(file, bytes) else file for file in several(files)]


class Registry:
    """The standard's sets, with those of `definitions` and the labels of the sheets in `labels`.

    Definitions are files or folders in any format that `convert` reads.
    """

    def __init__(self, definitions: Files = None, *, labels: Files = None) -> None:
        given, sheets = sources(definitions), read_all(labels)
        self._native = _native.Registry(given, sheets)
        self._definitions = [one.data if isinstance(one, Input) else os.path.abspath(one) for one in given]
        self._labels = [sheet.data for sheet in sheets]

    def get(self, name: str, release: str | None = None) -> Definition:
        """The set of this name, by default in the newest release that has it. Raises `DefinitionError` if none has."""
        return self._native.require(name, release)

    def sets(
        self,
        entity: str | None = None,
        *,
        property: str | None = None,
        measure: str | None = None,
        release: str = NEWEST_RELEASE,
    ) -> list[Definition]:
        """The sets that are valid on an entity, have a property of a name, or have one of a data type."""
        return self._native.sets(release, entity, property, measure)

    def search(self, words: str, *, release: str = NEWEST_RELEASE) -> list[Hit]:
        """The sets and properties whose name, label or description has all the words, in any language."""
        return [Hit(*hit) for hit in self._native.search(words, release)]

    def __reduce__(self) -> tuple[object, ...]:
        return _restore, (self._definitions, self._labels)


def _restore(definitions: Files, labels: Files) -> Registry:
    return Registry(definitions, labels=labels) if definitions or labels else registry()


@cache
def registry() -> Registry:
    """The standard's sets."""
    return Registry()


def registry_of(definitions: Registry | Files) -> Registry:
    if definitions is None:
        return registry()
    return definitions if isinstance(definitions, Registry) else Registry(definitions)


def convert(
    inputs: Files,
    to: DefinitionFormat,
    *,
    release: str | None = None,
    language: str = "en",
    title: str | None = None,
    organization: str | None = None,
    skip: Names = None,
    required: bool = False,
    definitions: Registry | Files = None,
    labels: Files = None,
) -> Export:
    """Converts definitions of sets, as `psets convert` does.

    An input is a file of definitions, a model, a folder, or a set's name, in which `*` stands for any text.
    """
    options = {
        "to": to,
        "release": release,
        "language": language,
        "title": title,
        "organization": organization,
        "skip": several(skip),
        "required": required,
        "labels": read_all(labels),
    }
    return registry_of(definitions)._native.convert(sources(inputs), options)
