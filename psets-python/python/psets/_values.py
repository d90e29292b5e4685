"""Typed keys, and the values that Python has no type for."""

import datetime
import math
import numbers
import re
from dataclasses import dataclass
from typing import Any, Generic, Literal, NamedTuple, TypeAlias, TypeVar

from ._errors import InvalidValueError

T = TypeVar("T")

Logical: TypeAlias = bool | Literal["UNKNOWN"]


@dataclass(frozen=True)
class Key(Generic[T]):
    """A property of a set, with the type of its value. `psets convert --to python` writes these."""

    set: str
    property: str
    release: str | None = None


@dataclass(frozen=True)
class Bounded(Generic[T]):
    """A range with a set point. Each of the three may be missing."""

    lower: T | None = None
    upper: T | None = None
    set_point: T | None = None


@dataclass(frozen=True)
class Table:
    """A table value, such as a curve. A row holds the defining value, and then the defined one."""

    rows: list[list[Any]]
    interpolation: str | None = None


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
