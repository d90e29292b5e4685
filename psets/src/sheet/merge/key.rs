//! Finding elements by a key, however it was typed and whatever a spreadsheet has made of it.

use foldhash::HashMap;
use psets_core::entity::{Entity, IfcOpeningElement};
use psets_core::text::{DecimalMark, fold, narrow};
use psets_core::{Data, Scalar, Value};
use psets_formats::sheet::{Cell, Row, Tab};
use psets_ifc::{Element, Model, Source, Units};
use rayon::prelude::*;

use super::columns::Columns;
use super::find::Targets;
use super::remarks::{Case, Remark};
use crate::query::{Field, FieldReader, Target};
use crate::sheet::cell;
use crate::text::{describe, spell};

/// The elements that have each value of a field.
pub(super) struct KeyIndex<'a, 'm> {
    field: &'a Field,
    reader: FieldReader<'m>,
    /// By the value without its outer spaces.
    elements: HashMap<String, Vec<Element<'m>>>,
    /// The values by their [`loose`] form, and by the number that they spell.
    by_loose: HashMap<String, Vec<String>>,
    by_number: HashMap<String, Vec<String>>,
}

impl<'a, 'm> KeyIndex<'a, 'm> {
    pub(super) fn new(
        model: &'m Model,
        field: &'a Field,
        elements: Vec<Element<'m>>,
        units: Units,
        unit: Option<&str>,
    ) -> Self {
        let reader = field.reader(model);
        let keys: Vec<_> = elements.par_iter().map(|element| keys_of(&reader, *element, units, unit)).collect();
        let (by_loose, by_number) = Default::default();
        let mut index = Self { field, reader, elements: HashMap::default(), by_loose, by_number };
        for (element, keys) in elements.into_iter().zip(keys) {
            keys.into_iter().for_each(|key| index.elements.entry(key).or_default().push(element));
        }
        // GlobalIds differ by letter case alone, and are no numbers.
        for key in index.elements.keys().filter(|_| *field.target() != Target::GlobalId) {
            index.by_loose.entry(loose(key)).or_default().push(key.clone());
            let number = whole_number(key).or_else(|| decimal_number(key));
            number.into_iter().for_each(|number| index.by_number.entry(number).or_default().push(key.clone()));
        }
        index
    }

    pub(super) fn find(&self, columns: &Columns<'_, 'm>, row: &Row) -> Targets<'m> {
        let mut remarks = Vec::new();
        let key = columns.text(row, columns.key);
        let elements = match (columns.content(row, columns.key), row.get(columns.key)) {
            (Err(cause), _) => Err(Remark::Fault(cause)),
            (Ok(_), Some(cell)) if !key.is_empty() => self.elements_of(&key, cell, columns.tab, &mut remarks),
            _ => Err(Remark::Counted(Case::NoKey)),
        };
        let elements = elements.map_err(|remark| remarks.push(remark)).unwrap_or_default();
        Targets {
            elements,
            remarks: remarks.into_iter().map(|remark| (columns.key, remark)).collect(),
            is_unknown: false,
        }
    }

    fn elements_of(
        &self,
        key: &str,
        cell: &Cell,
        tab: &Tab,
        remarks: &mut Vec<Remark>,
    ) -> Result<Vec<Element<'m>>, Remark> {
        let field = self.field;
        let spelling = match &self.spellings(key, cell, tab)[..] {
            [] => return Err(self.no_match(key, cell)),
            [one] => *one,
            [first, second, ..] => {
                let advice = "write it as the model does, in a cell formatted as text";
                return Err(Remark::Fault(format!("{field} {key:?} could be {first:?} or {second:?}; {advice}")));
            }
        };
        if spelling != key {
            remarks.push(Remark::Counted(Case::LooseKey));
        } else if let Some(other) = self.before_spreadsheet(key).filter(|_| tab.delimiter().is_some()) {
            let doubt = format!("a spreadsheet may have made it of {other:?}, which the model has too");
            remarks.push(Remark::Warning(format!("{field} {key:?} is taken as it stands, but {doubt}")));
        }

        let all = &self.elements[spelling];
        let likeliest = all.iter().map(|element| Sort::of(*element)).min();
        let elements: Vec<_> = all.iter().copied().filter(|element| Some(Sort::of(*element)) == likeliest).collect();
        remarks.extend((elements.len() < all.len()).then_some(Remark::Counted(Case::KeyOfOthersToo)));
        if let Some([first, other]) = self.unexpected_pair(&elements) {
            let (count, first, other) = (elements.len(), describe(first), describe(other));
            let text =
                format!("{count} elements have {field} {key:?}, and the row is applied to all: {first}; {other}");
            remarks.push(Remark::Warning(if count > 2 { format!("{text}; and more") } else { text }));
        }
        Ok(elements)
    }

    /// The model's values that the key may stand for: of the closest kind of match that has any.
    fn spellings(&self, key: &str, cell: &Cell, tab: &Tab) -> Vec<&str> {
        // A workbook's number has lost its zeros for certain, so `7` is no closer to it than `007` is.
        let is_number = matches!(cell, Cell::Number(_));
        if let Some((exact, _)) = self.elements.get_key_value(key).filter(|_| !is_number) {
            return vec![exact];
        }
        let mut found: Vec<_> = self.by_loose.get(&loose(key)).filter(|_| !is_number).into_iter().flatten().collect();
        if found.is_empty() {
            found.extend(numbers_in(key, is_number).iter().filter_map(|number| self.by_number.get(number)).flatten());
        }
        if found.is_empty() && key.contains('?') {
            found.extend(self.elements.keys().filter(|own| cell::is_saved_form(key, own, tab)));
        }
        found.sort_unstable();
        found.dedup();
        found.into_iter().map(String::as_str).collect()
    }

    /// Another of the model's values that a spreadsheet would turn into this key.
    fn before_spreadsheet(&self, key: &str) -> Option<&String> {
        self.by_number.get(key)?.iter().filter(|other| *other != key).min()
    }

    fn no_match(&self, key: &str, cell: &Cell) -> Remark {
        let field = self.field;
        let advice = "format the column as text, and type the keys again";
        if matches!(cell, Cell::Date(_)) {
            Remark::Fault(format!("the spreadsheet has made the date {key} of the key; {advice}"))
        } else if is_rounded(key, cell) {
            Remark::Fault(format!("the spreadsheet has rounded the key to {key}; {advice}"))
        } else {
            Remark::Warning(format!("no element has {field} {key:?}, so the row is passed over"))
        }
    }

    /// Two of the elements, if the person who wrote one row for them is likely to be surprised that there are two.
    fn unexpected_pair(&self, elements: &[Element<'m>]) -> Option<[Element<'m>; 2]> {
        let (first, others) = elements.split_first()?;
        let is_own =
            |value: crate::query::FieldValue<'_>| value.property().is_some_and(|it| it.source() == Source::Own);
        let identifies = self.field.links().is_empty()
            && match self.field.target() {
                Target::Attribute(name) => *name != "ObjectType",
                Target::Property { .. } => self.reader.read(*first).is_ok_and(is_own),
                other => *other == Target::GlobalId,
            };
        let is_of_other_entity = |other: &&Element<'m>| {
            let is_a =
                |one: &Element<'m>, another: &Element<'m>| another.entity().is_none_or(|entity| one.is_a(entity));
            !is_a(other, first) && !is_a(first, other)
        };
        others.iter().find(is_of_other_entity).or(others.first().filter(|_| identifies)).map(|other| [*first, *other])
    }
}

/// What a key may be on, with what a list is most likely about first. Exporters give a door's tag to its opening too.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sort {
    Occurrence,
    Type,
    MaterialOrProfile,
    Opening,
}

impl Sort {
    fn of(element: Element<'_>) -> Self {
        match element {
            _ if element.is_a(IfcOpeningElement::TYPE) => Self::Opening,
            _ if element.is_type() => Self::Type,
            _ if element.guid().is_empty() => Self::MaterialOrProfile,
            _ => Self::Occurrence,
        }
    }
}

/// The element's value as a cell would have it, and each of its items if it has several.
fn keys_of<'m>(reader: &FieldReader<'m>, element: Element<'m>, units: Units, unit: Option<&str>) -> Vec<String> {
    let read = |units| reader.read_in(element, units).ok();
    let in_title_unit =
        [Units::File, Units::Si].into_iter().filter(|_| unit.is_some()).filter_map(read).find(|it| it.unit() == unit);
    let Some(value) = in_title_unit.or_else(|| read(units)) else { return Vec::new() };
    let whole = cell::of_field(&value, unit.or(value.unit())).map(|cell| spell(&cell).into_owned());
    let items = value.value().filter(|value| matches!(value, Value::List(_) | Value::Enumerated(_)));
    let items = items.into_iter().flat_map(Value::scalars).filter_map(Scalar::as_str);
    let mut keys: Vec<_> = items.chain(whole.as_deref()).map(|key| key.trim().to_owned()).collect();
    keys.sort_unstable();
    keys.dedup();
    keys
}

/// Without letter case, full-width forms, invisible letters and repeated spaces, and with one kind of dash.
fn loose(key: &str) -> String {
    let visible = narrow(key).replace(['\u{200B}', '\u{FEFF}', '\u{AD}'], "").replace(['–', '‑', '−'], "-");
    fold(&visible.split_whitespace().collect::<Vec<_>>().join(" "))
}

/// Digits without their leading zeros. They may be more than a float holds.
fn whole_number(text: &str) -> Option<String> {
    let digits = text.strip_prefix('#').unwrap_or(text);
    let significant = Some(digits.trim_start_matches('0')).filter(|rest| !rest.is_empty()).unwrap_or("0");
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then(|| significant.to_owned())
}

fn decimal_number(text: &str) -> Option<String> {
    DecimalMark::read_with_point(text).or_else(|| DecimalMark::read_with_comma(text)).map(number_key)
}

fn number_key(number: f64) -> String {
    Data::Real(number).to_string()
}

/// The numbers that a key may be: `285860.0`, `285,860` and `2.8586E+05` are all 285860.
fn numbers_in(key: &str, is_number: bool) -> Vec<String> {
    let key = narrow(key);
    // Room 1.10 is not room 1.1, unless a spreadsheet has made it so.
    let keeps_its_zeros = |number: &f64| number.fract() != 0.0 && key.ends_with('0');
    match whole_number(&key) {
        Some(whole) => vec![whole],
        None if is_number => decimal_number(&key).into_iter().collect(),
        None => cell::numbers(&key).filter(|number| !keeps_its_zeros(number)).map(number_key).collect(),
    }
}

/// A workbook keeps 15 digits. In CSV, Excel writes a number of 12 digits or more as `4.00638E+12`.
fn is_rounded(key: &str, cell: &Cell) -> bool {
    match cell {
        Cell::Number(number) => number.abs() >= 1e15,
        _ => key.contains(['e', 'E']) && cell::numbers(key).any(|number| number.abs() >= 1e11),
    }
}
