"""Changing a model."""

from collections.abc import Iterable, Mapping
from typing import Any, Protocol, TypeAlias, TypeVar, overload

from . import _native
from ._frame import Frame, escape
from ._native import Element
from ._query import (
    Field,
    File,
    Files,
    Names,
    Path,
    Select,
    Units,
    Where,
    field_text,
    key_text,
    make_job,
    selection,
    several,
)
from ._reports import Finding, findings, ids_files
from ._values import Key

T = TypeVar("T")

Elements: TypeAlias = Element | Iterable[Element]


class ArrowStream(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


def listed(elements: Elements) -> list[Element]:
    """Refuses `None`, which a search that failed gives, so that it neither passes unseen nor means every element."""
    if elements is None:
        raise TypeError("expected an element or several, not None")
    return several(elements)


def listed_or_all(elements: Elements | None) -> list[Element] | None:
    return None if elements is None else listed(elements)


class Edit:
    """Changes to a model, which itself stays as it is. Saving keeps every other byte of the file.

    Each call sees what the calls before it have done, and one that raises changes nothing.
    """

    def __init__(self, model: _native.Model) -> None:
        self._model = model
        self._native = _native.Edit(model)

    def _apply(self, elements: Elements | None, **options: object) -> tuple[Any, int]:
        return self._native.apply(listed_or_all(elements), make_job("edit", **options))

    def elements(self, entity: Names = None, *, where: Where = None, select: Select = None) -> list[Element]:
        """The elements that `psets edit` would change. Unlike `Model.elements`, a test alone does not select types."""
        return self._model.elements(make_job("read", **selection(entity, where, select, [self._model])), True)

    @overload
    def set(self, elements: Elements, field: Key[T], value: T | None) -> None: ...
    @overload
    def set(self, elements: Elements, field: str, value: object, *, data_type: str | None = None) -> None: ...
    def set(self, elements: Elements, field: Field, value: object, *, data_type: str | None = None) -> None:
        """Gives a property, an attribute, a classification, `.Material` or `.Storey` a value.

        A number is in SI. Text is read as the command line reads it, so `"240 mm"` is a length. `None` leaves the
        field without a value. `data_type`, such as `IfcLengthMeasure`, is for a property that nothing defines.
        """
        self._native.put(listed(elements), field_text(field), value, data_type)

    def fill(self, elements: Elements, field: Field, template: str, *, data_type: str | None = None) -> None:
        """Like `set`, with each element's own values for the fields in braces, as in `"DW-{.Tag}"`."""
        self._native.fill(listed(elements), field_text(field), template, data_type)

    def remove(self, elements: Elements, field: Field) -> None:
        """Removes the elements' own property or other field, so that the type's value shows. Raises if none has it."""
        self._native.remove(listed(elements), field_text(field))

    def remove_sets(self, pattern: str, *, elements: Elements | None = None) -> None:
        """Removes the sets with this name or pattern, by default from the whole model."""
        self._native.remove_set(listed_or_all(elements), pattern)

    def remove_everywhere(self, field: Field) -> None:
        """Removes a field from the whole model: from types and materials too, and from sets that nothing holds."""
        self._native.remove(None, field_text(field))

    def keep_sets(self, patterns: str | Iterable[str], *, elements: Elements | None = None) -> None:
        """Removes every set but those with these names or patterns, by default from the whole model."""
        self._apply(elements, keep=several(patterns))

    def fix(self, *, elements: Elements | None = None) -> list[Finding]:
        """Repairs each finding of `Model.check` that has exactly one lossless repair, and returns the others."""
        return findings(self._apply(elements, fix=True)[0])

    def fix_ids(self, ids: Files, *, phase: str | None = None, elements: Elements | None = None) -> int:
        """Repairs what fails an IDS and has exactly one repair, and returns how many."""
        return self._apply(elements, fix=True, ids=ids_files(ids), phase=phase)[1]

    def new_guids(self, *, elements: Elements | None = None) -> None:
        """Replaces the GlobalIds that are malformed or repeated."""
        self._apply(elements, new_guids=True)

    def rename_system(self, old: str, new: str) -> None:
        """Renames a classification system, and keeps its codes."""
        self._apply(None, rename_system=[[old, new]])

    def anonymise(self) -> None:
        """Removes people, organisations, addresses, paths and the site's position. `changes` lists them. Call it last."""
        self._apply(None, anonymise=True)

    def apply_sheet(
        self,
        sheet: File,
        *,
        key: Field | None = None,
        headings: Mapping[str, str] | None = None,
        overwrite: bool = False,
        encoding: str | None = None,
        elements: Elements | None = None,
    ) -> None:
        """Applies the changed cells of a sheet that `Model.write_sheet` wrote, or with `key`, of any list.

        `headings` gives the field that each of a list's own headings stands for.
        """
        options = {"from": sheet, "heading": [list(pair) for pair in (headings or {}).items()]}
        self._apply(elements, **options, key=key_text(key), overwrite=overwrite, encoding=encoding)

    def apply_frame(
        self, frame: ArrowStream, *, key: Field | None = None, units: Units = "si", elements: Elements | None = None
    ) -> None:
        """Applies the values of a data frame that differ from the model's.

        The frame has the columns of `Model.properties`, or a column for each field as `Model.table` has. In the second
        form a row's elements are found by `key`, or else by the column `.GlobalId`.
        """
        if not hasattr(frame, "__arrow_c_stream__"):
            raise TypeError(f"expected a data frame with __arrow_c_stream__, not {type(frame).__name__}")
        self._native.apply_frame(listed_or_all(elements), frame, key_text(key), units)

    def apply_map(
        self, rules: File, *, overwrite: bool = False, encoding: str | None = None, elements: Elements | None = None
    ) -> None:
        """Copies, moves or renames properties by the rows of a sheet."""
        self._apply(elements, map=rules, overwrite=overwrite, encoding=encoding)

    def changes(self) -> Frame:
        """A row for each change that saving would make."""
        return Frame(self._native.summary()[1])

    def save(self, path: Path) -> None:
        """Writes the changed model, whole or not at all. The path may be the model's own."""
        self._native.save(path)

    def to_bytes(self) -> bytes:
        """The content of the changed model's file."""
        return self._native.to_bytes()

    def __repr__(self) -> str:
        return f"<Edit: {self._native.summary()[0]}>"

    def _repr_html_(self) -> str:
        summary, rows = self._native.summary()
        return f"<p><b>{escape(summary)}</b></p>{Frame(rows)._repr_html_()}"
