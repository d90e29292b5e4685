"""Rows in typed columns."""

from collections.abc import Iterator
from typing import Any, Literal

from . import _native
from ._query import Path

FrameFormat = Literal["csv", "html", "json", "jsonl", "parquet", "xlsx"]

SHOWN_ROWS = 25
WIDEST_CELL = 40


def escape(text: str) -> str:
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


class Frame:
    """Rows in typed columns, which Polars, pandas, DuckDB and pyarrow take as they are."""

    def __init__(self, native: _native.Frame) -> None:
        self._native = native

    @property
    def columns(self) -> list[str]:
        """The titles of the columns."""
        return [title for title, _ in self._native.columns()]

    @property
    def units(self) -> dict[str, str]:
        """The unit of each column that has one."""
        return {title: unit for title, unit in self._native.columns() if unit}

    def to_dicts(self) -> list[dict[str, Any]]:
        """A dictionary for each row, with the values that JSON would have."""
        return self._native.to_dicts()

    def to_bytes(self, format: FrameFormat) -> bytes:
        """The content of a file in this format."""
        return self._native.to_bytes(format)

    def write(self, path: Path, format: FrameFormat | None = None) -> None:
        """Writes a file, by default in the format of its extension."""
        self._native.save(path, format)

    def __arrow_c_stream__(self, requested_schema: object | None = None) -> object:
        return self._native.stream()

    def __len__(self) -> int:
        return len(self._native)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return iter(self.to_dicts())

    def _footer(self) -> str:
        count = len(self)
        return f"{SHOWN_ROWS} of {count:,} rows" if count > SHOWN_ROWS else f"{count} row{'' if count == 1 else 's'}"

    def __repr__(self) -> str:
        def fitted(text: str) -> str:
            text = text if text.isprintable() else repr(text)[1:-1]
            return text if len(text) <= WIDEST_CELL else f"{text[: WIDEST_CELL - 1]}…"

        rows = [[fitted(cell) for cell in row] for row in self._native.preview(SHOWN_ROWS)]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
        return "\n".join([*lines, self._footer()])

    def _repr_html_(self) -> str:
        def line(tag: str, cells: list[str]) -> str:
            return f"<tr>{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in cells)}</tr>"

        headings, *rows = self._native.preview(SHOWN_ROWS)
        head, body = line("th", headings), "".join(line("td", row) for row in rows)
        return f"<table><thead>{head}</thead><tbody>{body}</tbody></table><p><small>{self._footer()}</small></p>"
