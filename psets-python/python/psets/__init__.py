"""Read, check and edit the property sets of IFC models.

Start with `psets.open(path)`. The standard's typed keys are in `psets.ifc2x3`, `psets.ifc4` and `psets.ifc4x3`.
"""

import importlib
from typing import TYPE_CHECKING

from ._edit import Edit
from ._errors import (
    DataWarning,
    DefinitionError,
    Diagnostic,
    EditError,
    Error,
    FileError,
    InputError,
    InvalidValueError,
    MissingFileError,
    ModelError,
    Note,
    QueryError,
)
from ._frame import Frame
from ._model import Model, find_models, open, properties, table
from ._native import VERSION, Definition, Element, PropertyDefinition
from ._query import AnyOf
from ._registry import Export, Hit, Registry, convert, registry
from ._reports import (
    Difference,
    Differences,
    ElementChange,
    Failure,
    FieldChange,
    Finding,
    Findings,
    IdsReport,
    Revision,
    Specification,
    audit_ids,
    write_reports,
)
from ._run import Outcome, run
from ._values import Bounded, Key, Logical, Reference, Table

__version__ = VERSION

__all__ = [
    "AnyOf", "Bounded", "DataWarning", "Definition", "DefinitionError", "Diagnostic", "Difference", "Differences",
    "Edit", "EditError", "Element", "ElementChange", "Error", "Export", "Failure", "FieldChange", "FileError",
    "Finding", "Findings", "Frame", "Hit", "IdsReport", "InputError", "InvalidValueError", "Key", "Logical",
    "MissingFileError", "Model", "ModelError", "Note", "Outcome", "PropertyDefinition", "QueryError", "Reference",
    "Registry", "Revision", "Specification", "Table", "audit_ids", "convert", "find_models", "open", "properties",
    "registry", "run", "table", "write_reports",
]  # fmt: skip

if TYPE_CHECKING:
    from . import ifc2x3 as ifc2x3
    from . import ifc4 as ifc4
    from . import ifc4x3 as ifc4x3
else:
    # Tracebacks and pickles name the public module.
    for _name in __all__:
        if isinstance(globals()[_name], type) and globals()[_name].__module__.startswith("psets._"):
            globals()[_name].__module__ = __name__

    def __getattr__(name):
        """Imports a catalog when it is first used, since each has thousands of keys."""
        if name in ("ifc2x3", "ifc4", "ifc4x3"):
            return importlib.import_module(f"{__name__}.{name}")
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
