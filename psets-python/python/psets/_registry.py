"""The sets that are known, and their conversion."""

import os
from functools import cache
from typing import Literal, NamedTuple

from . import _native
from ._native import Definition, PropertyDefinition
from ._query import Files, Names, Path, make_job, several

DefinitionFormat = Literal[
    "bsdd", "csv", "html", "ids", "ifc", "json", "json-schema", "psd", "python", "revit", "rust", "typescript", "xlsx"
]

NEWEST_RELEASE = "IFC4X3"


class Hit(NamedTuple):
    """A set, or a property of it, that a search found."""

    set: Definition
    property: PropertyDefinition | None


class Export:
    """Definitions in another tool's format."""

    def __init__(self, outcome: _native.Outcome) -> None:
        self._outcome = outcome

    @property
    def files(self) -> dict[str, str]:
        """The text of each file that is text, by its name."""
        files: dict[str, str] = self._outcome.records()[0]
        return files

    @property
    def text(self) -> str | None:
        """The text, or `None` if there are several files or a workbook."""
        texts = list(self.files.values())
        return texts[0] if len(texts) == 1 else None

    def write(self, path: Path) -> None:
        """Writes the file, or the files into a folder."""
        self._outcome.save(path, None)


def lasting(files: Files) -> list[str | bytes]:
    """The same files after a change of folder."""
    return [file if isinstance(file, bytes) else os.path.abspath(file) for file in several(files)]


class Registry:
    """The standard's sets, with those of `definitions` and the labels of the sheets in `labels`.

    Definitions are files or folders in any format that `convert` reads.
    """

    def __init__(self, definitions: Files = None, *, labels: Files = None, encoding: str | None = None) -> None:
        definitions, labels = several(definitions), several(labels)
        self._native = _native.Registry(make_job("list", definitions=definitions, labels=labels, encoding=encoding))
        self._definitions, self._labels, self._encoding = lasting(definitions), lasting(labels), encoding

    def get(self, name: str, release: str | None = None) -> Definition:
        """The set of this name, by default in the newest release that has it. Raises `DefinitionError` if none has."""
        found: Definition = make_job("show", self._native, name=name, release=release).run().records()[0]
        return found

    def sets(
        self,
        entity: str | None = None,
        *,
        property: str | None = None,
        measure: str | None = None,
        release: str = NEWEST_RELEASE,
    ) -> list[Definition]:
        """The sets that are valid on an entity, have a property of a name, or have one of a data type."""
        job = make_job("list", self._native, release=release, entity=entity, property=property, measure=measure)
        return job.run().records()

    def search(self, words: str, *, release: str = NEWEST_RELEASE) -> list[Hit]:
        """The sets and properties whose name, label or description has all the words, in any language."""
        return [Hit(*hit) for hit in make_job("search", self._native, words=words, release=release).run().records()]

    def __reduce__(self) -> tuple[object, ...]:
        return _restore, (self._definitions, self._labels, self._encoding)


def _restore(definitions: Files, labels: Files, encoding: str | None) -> Registry:
    return Registry(definitions, labels=labels, encoding=encoding) if definitions or labels else registry()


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
    encoding: str | None = None,
    phase: str | None = None,
    rename: Names = None,
    crate: str | None = None,
) -> Export:
    """Converts definitions of sets, as `psets convert` does.

    An input is a file of definitions, a model, a folder, or a set's name, in which `*` stands for any text.
    """
    if isinstance(definitions, Registry):
        # Its labels may be for the sets that are converted, so the job applies them itself.
        labels, encoding = [*definitions._labels, *several(labels)], encoding or definitions._encoding
        definitions = definitions._definitions
    job = make_job(
        "convert",
        inputs=several(inputs),
        to=to,
        release=release,
        lang=language,
        title=title,
        organization=organization,
        skip=several(skip),
        required=required,
        definitions=several(definitions),
        labels=several(labels),
        encoding=encoding,
        phase=phase,
        rename=several(rename),
        crate=crate,
    )
    return Export(job.run())
