//! What a row's element held when the sheet was written, so that a cell that someone changed can be told from one that
//! the model has moved on from.
//!
//! A baseline is `v2` and then hashes of five digits in base 62: one of the element's identity, one of the properties
//! that the row shows, and for each cell that was not blank, one of its column's names and one of its value. If the
//! element has a type, a pair that is no column's follows the own cells, and the inherited cells come after it.
//!
//! In `v1` the second hash is of all the element's properties, so it told of those that the sheet left out. The first
//! sheets also lack the pair before the inherited cells. Sheets keep these hashes, so none may change without a new
//! version.

use std::fmt::{self, Write};

use foldhash::HashMap;
use psets_core::text::fold;
use psets_core::{Data, Value};
use psets_ifc::{Element, Source};

use super::cell;
use crate::query::Field;

const VERSION: &str = "v2";
const FIRST_VERSION: &str = "v1";
const DIGITS: &[u8; 62] = b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";
const WIDTH: usize = 5;
const BEFORE_INHERITED: [Hash; 2] = [*b"_____"; 2];

/// In place of a value, for a blank cell. Only this tells it from a column that was added later.
pub(super) const BLANK: Hash = *b"blank";

/// In place of a column: each blank cell has an entry, and not only those of fields with a dot.
pub(super) const ALL_BLANKS: Hash = *b"_all_";

/// A sheet that leaves properties out lists its blanks, unless it has more columns than this.
pub(super) const MOST_BLANKS: usize = 100;

/// Cells that one baseline covers, so that it fits in a cell itself. A wider row has several.
pub(super) const CELLS: usize = 3000;

pub(super) type Hash = [u8; WIDTH];

/// FNV-1a.
#[derive(Clone, Copy)]
struct Hasher(u64);

impl Hasher {
    const NEW: Self = Self(0xCBF2_9CE4_8422_2325);

    fn bytes(self, bytes: impl IntoIterator<Item = u8>) -> Self {
        // No text has the last byte, which keeps parts apart.
        bytes.into_iter().fold(self, Self::byte).byte(0xFF)
    }

    fn byte(self, byte: u8) -> Self {
        Self((self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3))
    }

    fn text(self, text: &str) -> Self {
        self.bytes(text.bytes())
    }

    fn formatted(mut self, text: fmt::Arguments<'_>) -> Self {
        _ = self.write_fmt(text);
        self.bytes([])
    }

    fn value(self, value: &Value<'_>) -> Self {
        let scalars = value.scalars().fold(self.text(value.kind().name()), |hash, scalar| match scalar.data() {
            Data::Text(text) => hash.text(text),
            Data::Real(number) => hash.bytes(number.to_le_bytes()),
            Data::Integer(number) => hash.bytes(number.to_le_bytes()),
            Data::Boolean(truth) => hash.bytes([u8::from(*truth)]),
            Data::Numbers(parts) => hash.bytes(parts.iter().flat_map(|part| part.to_le_bytes())),
            other => hash.bytes([2 + u8::from(*other == Data::Null)]),
        });
        match value {
            Value::Complex(parts) => parts.iter().fold(scalars, |hash, (name, part)| hash.text(name).value(part)),
            Value::Reference(Some(target)) => scalars.bytes(target.id().to_le_bytes()),
            _ => scalars,
        }
    }

    fn mixed(self) -> u64 {
        (self.0 ^ self.0 >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15)
    }

    fn finish(self) -> Hash {
        let mut rest = self.mixed() >> 24;
        [(); WIDTH].map(|()| {
            let digit = DIGITS[(rest % 62) as usize];
            rest /= 62;
            digit
        })
    }
}

impl Write for Hasher {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        *self = text.bytes().fold(*self, Self::byte);
        Ok(())
    }
}

/// The GlobalId, or for a material or a profile its entity and name.
pub(super) fn identity(element: Element<'_>) -> Hash {
    match &*element.guid() {
        "" => Hasher::NEW.text(&element.entity_name()).text(&element.name().unwrap_or_default()).finish(),
        guid => identity_of_guid(guid),
    }
}

pub(super) fn identity_of_guid(guid: &str) -> Hash {
    Hasher::NEW.text(guid).finish()
}

/// What a column is known by.
#[derive(Clone, Copy)]
pub(super) struct Names(Hasher);

impl Names {
    pub(super) fn of_property(set: &str, property: &str) -> Self {
        Self(Hasher::NEW.text(set).text(property))
    }

    pub(super) fn of_field(field: &Field) -> Self {
        Self(Hasher::NEW.text(&fold(field.as_str())))
    }

    pub(super) fn hash(self) -> Hash {
        self.0.finish()
    }
}

/// Some of an element's properties, in any order.
#[derive(Clone, Copy, Default)]
pub(super) struct State(u64);

impl State {
    /// The value is in SI, and is `None` if it cannot be read.
    pub(super) fn with(self, Names(names): Names, value: Option<&Value<'_>>) -> Self {
        Self(self.0.wrapping_add(value.map_or(names, |value| names.value(value)).mixed()))
    }

    pub(super) fn hash(self) -> Hash {
        Hasher(self.0).finish()
    }
}

/// Numbers count to nine digits, which is what survives a spreadsheet.
pub(super) fn value(value: &Data<'_>) -> Hash {
    let number = Hasher::NEW.text("number");
    match value {
        Data::Boolean(truth) => Hasher::NEW.text("truth").bytes([u8::from(*truth)]),
        Data::Real(large) if large.abs() >= 1e9 => number.formatted(format_args!("{large:.0}")),
        Data::Real(other) => number.formatted(format_args!("{:.8e}", other + 0.0)),
        Data::Text(text) if text.contains(char::is_control) => {
            Hasher::NEW.text(&cell::without_controls(text).collect::<String>())
        }
        Data::Text(text) => Hasher::NEW.text(text),
        _ => Hasher::NEW,
    }
    .finish()
}

/// A cell as it was written.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) column: Hash,
    pub(super) value: Hash,
    /// `None` where the baseline does not tell.
    pub(super) source: Option<Source>,
}

/// The text of a row's baselines.
pub(super) fn write(element: Element<'_>, state: State, entries: &[Entry]) -> Vec<String> {
    let start = [identity(element), state.hash()];
    let one = |entries: &[Entry]| {
        let mut text = Vec::with_capacity(VERSION.len() + 2 * WIDTH * (entries.len() + 2));
        text.extend(VERSION.as_bytes());
        let mut add = |pair: [Hash; 2]| text.extend_from_slice(pair.as_flattened());
        let pairs = |is_inherited| {
            let chosen = entries.iter().filter(move |entry| (entry.source == Some(Source::Type)) == is_inherited);
            chosen.map(|entry| [entry.column, entry.value])
        };
        add(start);
        pairs(false).for_each(&mut add);
        if element.type_object().is_some() || pairs(true).next().is_some() {
            add(BEFORE_INHERITED);
            pairs(true).for_each(add);
        }
        String::from_utf8(text).unwrap_or_default()
    };
    if entries.is_empty() { vec![one(&[])] } else { entries.chunks(CELLS).map(one).collect() }
}

pub(super) struct Baseline {
    pub(super) identity: Hash,
    state: Hash,
    /// Whether the state is of all properties, and not only of those that have an entry.
    covers_all: bool,
    /// By column.
    pub(super) entries: HashMap<Hash, Entry>,
}

impl Baseline {
    /// What the column's cell held, unless it was blank.
    pub(super) fn entry(&self, column: Hash) -> Option<&Entry> {
        self.entries.get(&column).filter(|entry| entry.value != BLANK)
    }

    /// Whether the properties that the state covers are as they were.
    pub(super) fn is_state_of(&self, element: Element<'_>) -> bool {
        let state = element.properties_by_name().fold(State::default(), |state, property| {
            let names = Names::of_property(property.set(), property.name());
            if self.covers(names.hash()) { state.with(names, property.value().ok().as_ref()) } else { state }
        });
        state.hash() == self.state
    }

    /// Whether the state would tell of a change to this column's property.
    pub(super) fn covers(&self, column: Hash) -> bool {
        self.covers_all || self.entry(column).is_some()
    }

    /// Whether the sheet is known to have been written without the column.
    pub(super) fn lacked(&self, column: Hash, is_field: bool) -> bool {
        (is_field || self.entries.contains_key(&ALL_BLANKS)) && !self.entries.contains_key(&column)
    }

    /// `None` if the text is no baseline of a known version.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let (version, hashes) = text.trim().split_at_checked(VERSION.len())?;
        let covers_all = [VERSION, FIRST_VERSION].iter().position(|known| *known == version)? == 1;
        let (hashes, []) = hashes.as_bytes().as_chunks::<WIDTH>() else { return None };
        let ([[identity, state], pairs @ ..], []) = hashes.as_chunks() else { return None };
        let divide = pairs.iter().position(|pair| *pair == BEFORE_INHERITED);
        let entries = pairs.iter().enumerate().map(|(index, &[column, value])| {
            let source = divide.map(|divide| if index < divide { Source::Own } else { Source::Type });
            (column, Entry { column, value, source })
        });
        Some(Self { identity: *identity, state: *state, covers_all, entries: entries.collect() })
    }
}
