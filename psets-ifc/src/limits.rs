//! The limits of reading. `docs/limits.md` states them for users.

/// Levels of parentheses in a record, of complex properties, and of units defined by other units.
pub(crate) const NESTING: usize = 32;

/// Steps from an element to its outermost whole or container, and from a classification's code to its system.
pub(crate) const LEVELS: usize = 64;

/// Placements on the way from an element to the world.
pub(crate) const PLACEMENTS: usize = 1024;

/// Records on the way from one element to its materials, counted with repeats.
pub(crate) const MATERIAL_RECORDS: usize = 100_000;

/// Assignments of units that are told apart in a file with several projects.
pub(crate) const PROJECTS: usize = 63;

/// Levels of elements in ifcXML, where an entity may be written inside the first that refers to it.
pub(crate) const XML_NESTING: usize = 100_000;

/// Bytes in a record that is parsed. Geometry is only stepped over, and may be of any size.
pub(crate) const RECORD_BYTES: usize = 32 << 20;

/// Values in one property: list items, table cells and the parts of complex properties, counted with repeats.
pub(crate) const VALUES: usize = 1_000_000;

/// Pairs of an object and a set that relationships with several sets may stand for, in one file.
pub(crate) const SET_PAIRS: usize = 16_000_000;

/// Bytes of a model, unzipped. It keeps the counts of records and of references below 2³².
pub(crate) const MODEL_BYTES: u64 = 8 << 30;

/// How many times its archive's size a model may be, if it is larger than [`UNZIPPED_FREELY`].
pub(crate) const UNZIPPED_RATIO: u64 = 200;

/// Bytes of a model that is unzipped whatever its ratio.
pub(crate) const UNZIPPED_FREELY: u64 = 64 << 20;

/// Warnings that a model keeps. One more gives the count of the rest.
pub(crate) const WARNINGS: usize = 10_000;

/// Bytes in a unit's name or symbol.
pub(crate) const SYMBOL_BYTES: usize = 1024;
