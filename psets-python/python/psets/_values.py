"""Typed keys, and the values that Python has no type for."""

import datetime
import math
import numbers
import re
from typing import Any, Final, Generic, Literal, NamedTuple, TypeAlias, TypeVar

from ._errors import InvalidValueError

T = TypeVar("T")

Logical: TypeAlias = bool | Literal["UNKNOWN"]


class Record:
    """Equality and `repr` by attributes. Importing `dataclasses` would slow `import psets`."""

    def _parts(self) -> dict[str, object]:
        # `Bounded[float](...)` leaves a note of typing's among the attributes.
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, type(self)) and self._parts() == other._parts()

    def __hash__(self) -> int:
        return hash(tuple(self._parts().values()))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in self._parts().items())})"


class Key(Record, Generic[T]):
    """A property of a set, with the type of its value. `psets convert --to python` writes these."""

    def __init__(self, set: str, property: str, release: str | None = None) -> None:
        self.set: Final = set
        self.property: Final = property
        self.release: Final = release


class Bounded(Record, Generic[T]):
    """A range with a set point. Each of the three may be missing."""

    def __init__(self, lower: T | None = None, upper: T | None = None, set_point: T | None = None) -> None:
        self.lower: Final = lower
        self.upper: Final = upper
        self.set_point: Final = set_point


class Table(Record):
    """A table value, such as a curve. A row holds the defining value, and then the defined one."""

    def __init__(self, rows: list[list[Any]], interpolation: str | None = None) -> None:
        self.rows: Final = rows
        self.interpolation: Final = interpolation


class Reference(NamedTuple):
    """A value that refers to a record of the model, such as a material."""

    entity: str
    id: int
    name: str | None = None


def parse_moment(data_type: str, text: str) -> object:
    """The date or time of an ISO 8601 text. One that Python cannot hold, such as `31.03.2024`, stays text."""
    # Python 3.10 takes neither `Z` nor every length of fraction.
    plain = re.sub(r"(?<=:\d\d\.)\d+", lambda digits: digits[0].ljust(6, "0")[:6], text).replace("Z", "+00:00")
    try:
        if data_type == "IfcDate":
            return datetime.date.fromisoformat(plain)
        return (datetime.datetime if data_type == "IfcDateTime" else datetime.time).fromisoformat(plain)
    except ValueError:
        return text


def moment_type(value: object) -> str | None:
    """The data type of a date or a time."""
    if isinstance(value, datetime.datetime):
        return "IfcDateTime"
    if isinstance(value, datetime.date):
        return "IfcDate"
    return "IfcTime" if isinstance(value, datetime.time) else None


def plain_number(value: Any) -> object:
    """A number of NumPy's or of another library as Python's own, and anything else as it is."""
    if type(value).__module__ == "numpy" and type(value).__name__.startswith("bool"):
        return bool(value)
    if isinstance(value, bool | complex) or not isinstance(value, numbers.Number):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    number = float(value)  # type: ignore[arg-type]
    if not math.isfinite(number):
        raise InvalidValueError(f"{number} is not a finite number")
    return number
