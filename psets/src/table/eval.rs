//! Working out a plan's formulas on the elements of one model.

use std::cell::RefCell;
use std::collections::BTreeMap;

use foldhash::{HashMap, HashSet};
use psets_core::entity::{Entity, IfcBuildingStorey};
use psets_core::measure::DataType;
use psets_core::{Data, Scalar};
use psets_ifc::{Element, Model, Units, parallel};

use super::Cell;
use super::amount::{Amount, Nature};
use super::formula::Expression;
use super::list::Entry;
use super::plan::{Item, Leaf, Plan, Source};
use super::unit::Unit;
use crate::query::{Computed, FieldReader, FieldValue, Target};
use crate::text::describe;
use crate::{Error, ErrorKind};

#[derive(Clone, Default)]
pub(super) enum Value {
    #[default]
    Missing,
    /// The file has a value that cannot be read, or two that disagree.
    Unread(Error),
    Number(Amount),
    Other(Cell),
}

/// A part of an element that has one material.
#[derive(Clone, Copy)]
pub(super) struct Layer<'m> {
    /// `None` for an air gap.
    pub(super) material: Option<Element<'m>>,
    pub(super) share: f64,
}

/// An item's value on an element: one for the whole of it, or one for each layer, which is `None` for an air gap.
pub(super) enum Spread {
    Whole(Value),
    ByLayer(Vec<Option<Value>>),
}

/// Which part of an element a formula is worked out for.
#[derive(Clone, Copy)]
enum Part<'m> {
    /// All of it, with a list for what each of its materials has.
    Whole,
    /// All of it, with nothing for what each of its materials has, since their shares are not known.
    Undivided,
    Layer(Layer<'m>),
}

/// What a value is wanted for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    Shown,
    /// It is shown, and must be a number.
    Summed,
    Operand,
}

/// An element, with those of its own fields that have been read, by their positions. Its layers and sums share them.
pub(super) struct Subject<'m> {
    element: Element<'m>,
    read: RefCell<Vec<(usize, FieldValue<'m>)>>,
}

impl<'m> From<Element<'m>> for Subject<'m> {
    fn from(element: Element<'m>) -> Self {
        Self { element, read: RefCell::default() }
    }
}

pub(super) struct Evaluator<'p, 'm> {
    pub(super) plan: &'p Plan,
    pub(super) readers: Vec<FieldReader<'m>>,
    /// For each reader, whether the file has no such property, as is usual for a fall-back.
    is_absent: Vec<bool>,
    /// Whether a sum is worked out for each layer, and so reads an element's fields several times.
    has_layers: bool,
    /// For each list, the reader of its key, and the row of each value that has one.
    lists: Vec<(FieldReader<'m>, HashMap<String, usize>)>,
    units: Units,
}

impl Value {
    pub(super) fn cell(&self) -> Cell {
        match self {
            Self::Missing => Cell::Null,
            Self::Unread(_) => Cell::Error("#N/A".to_owned()),
            Self::Number(amount) => amount.cell.clone().unwrap_or_default(),
            Self::Other(cell) => cell.clone(),
        }
    }

    /// Exporters write empty text where they have no value.
    pub(super) fn is_blank(&self) -> bool {
        matches!(self, Self::Missing) || matches!(self, Self::Other(cell) if cell.is_blank())
    }

    /// One value of those of several layers: it, if they agree, and else a list.
    pub(super) fn listed(values: impl Iterator<Item = Self>) -> Self {
        let (mut distinct, mut seen) = (Vec::new(), HashSet::default());
        let mut values = values.filter(|value| !value.is_blank()).peekable();
        while let Some(value) = values.next() {
            match value {
                Self::Unread(_) => return value,
                _ if distinct.is_empty() && values.peek().is_none() => return value,
                _ if seen.insert(value.cell().to_string()) => distinct.push(value),
                _ => {}
            }
        }
        match distinct.len() {
            0 | 1 => distinct.pop().unwrap_or_default(),
            _ => Self::Other(Cell::Texts(distinct.iter().map(|value| value.cell().to_string()).collect())),
        }
    }
}

impl Spread {
    pub(super) fn iter(&self) -> impl Iterator<Item = &Value> {
        let (whole, layers) = match self {
            Self::Whole(value) => (Some(value), &[][..]),
            Self::ByLayer(values) => (None, &values[..]),
        };
        whole.into_iter().chain(layers.iter().flatten())
    }

    /// The value of an item that does not depend on layers.
    pub(super) fn into_whole(self) -> Value {
        if let Self::Whole(value) = self { value } else { Value::Missing }
    }
}

/// The element's layers; none if it has no material, or several whose shares are not known.
pub(super) fn layers(element: Element<'_>) -> Result<Vec<Layer<'_>>, Error> {
    let parts = element.material_parts()?;
    let material = |at: usize| parts[at].material().map(Element::into_any);
    let layers = (0..parts.len()).map(|at| Some(Layer { material: material(at), share: parts[at].share()? }));
    Ok(layers.collect::<Option<_>>().unwrap_or_else(|| {
        let name = |at| material(at).and_then(Element::name);
        let is_one = (1..parts.len()).all(|at| name(at) == name(0));
        is_one.then(|| Layer { material: material(0), share: 1.0 }).into_iter().collect()
    }))
}

impl<'p, 'm> Evaluator<'p, 'm> {
    /// The lists are matched with the keys of these elements.
    pub(super) fn new(plan: &'p Plan, model: &'m Model, elements: &[Element<'m>], units: Units) -> Result<Self, Error> {
        let readers: Vec<_> = plan.fields.iter().map(|(field, _)| field.reader(model)).collect();
        let is_absent = readers.iter().map(FieldReader::is_absent).collect();
        let lists = plan.lists.0.iter().map(|list| (list.key.reader(model), HashMap::default())).collect();
        let has_layers = plan.sums.iter().any(|sum| sum.reach.is_of_layers);
        let mut evaluator = Self { plan, readers, is_absent, has_layers, lists, units };
        for (at, list) in plan.lists.0.iter().enumerate() {
            let keys = parallel::map(elements, |element| evaluator.keys(at, *element, Part::Whole)).into_iter();
            let keys = keys.filter(|keys| !keys.as_ref().is_err_and(|error| error.kind() != ErrorKind::Query));
            let keys: HashSet<_> = keys.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect();
            evaluator.lists[at].1 = list.rows_of(keys.into_iter().collect())?;
        }
        Ok(evaluator)
    }

    /// The readers of the lists' keys.
    pub(super) fn key_readers(&self) -> impl Iterator<Item = &FieldReader<'m>> {
        self.lists.iter().map(|(reader, _)| reader)
    }

    /// Counts the elements whose key has no row in a list, by that key. `takes` tells which materials count.
    pub(super) fn count_unlisted(
        &self,
        list: usize,
        elements: &[Element<'m>],
        takes: impl Fn(Element<'m>, Element<'m>) -> bool + Sync,
        counts: &mut BTreeMap<String, usize>,
    ) {
        let (reader, rows) = &self.lists[list];
        let unlisted = |&element: &Element<'m>| {
            let mut keys = self.keys(list, element, Part::Whole).unwrap_or_default();
            if !reader.field().is_of_material() && keys.iter().any(|key| rows.contains_key(key)) {
                keys.clear();
            }
            keys.retain(|key| !rows.contains_key(key));
            if !keys.is_empty() && reader.field().is_of_material() {
                let materials = element.materials().unwrap_or_default().into_iter().map(Element::into_any);
                let taken = materials.filter(|material| takes(element, *material));
                let parts = taken.map(|material| Part::Layer(Layer { material: Some(material), share: 1.0 }));
                let taken: Vec<_> = parts.flat_map(|part| self.keys(list, element, part)).flatten().collect();
                keys.retain(|key| taken.contains(key));
            }
            keys
        };
        let keys = parallel::flat_map(elements, unlisted);
        keys.into_iter().for_each(|key| *counts.entry(key).or_default() += 1);
    }

    /// The item's value on the whole element. What is worked out for each layer is added up, or else listed.
    pub(super) fn value(&self, item: &Item, element: Element<'m>) -> Result<Value, Error> {
        if !item.reach.is_of_layers || self.plan.field_of(item).is_some() && item.unit.is_none() {
            return self.of_part(item, &element.into(), Part::Whole, Use::Shown);
        }
        let materials = || element.materials().map(|all| all.into_iter().map(|it| it.into_any()));
        if !item.reach.is_own {
            let layer = |material| self.of_layer(item, element, Layer { material: Some(material), share: 1.0 });
            return match materials() {
                Ok(materials) if materials.len() > 0 => {
                    Ok(Value::listed(materials.map(layer).collect::<Result<Vec<_>, _>>()?.into_iter()))
                }
                Ok(_) => self.of_part(item, &element.into(), Part::Undivided, Use::Shown),
                Err(error) => Ok(Value::Unread(error)),
            };
        }
        let values = match self.spread(item, &element.into(), &layers(element), Use::Shown)? {
            Spread::Whole(value) => return Ok(value),
            Spread::ByLayer(values) => values.into_iter().flatten(),
        };
        if !values.clone().any(|value| matches!(value, Value::Number(_))) {
            return Ok(Value::listed(values));
        }
        let mut total = Amount::written(0.0, None);
        for value in values {
            let Value::Number(amount) = value else { return Ok(if value.is_blank() { Value::Missing } else { value }) };
            total =
                total.combine(super::formula::Operator::Plus, amount, None).map_err(|it| fault(item, element, it))?;
        }
        finish(item, Value::Number(total)).map_err(|cause| fault(item, element, cause))
    }

    /// The value for one layer, without regard to its share.
    pub(super) fn of_layer(&self, item: &Item, element: Element<'m>, layer: Layer<'m>) -> Result<Value, Error> {
        self.of_part(item, &element.into(), Part::Layer(layer), Use::Shown)
    }

    /// The item's value on each layer, if it depends on their materials.
    pub(super) fn spread(
        &self,
        item: &Item,
        subject: &Subject<'m>,
        layers: &Result<Vec<Layer<'m>>, Error>,
        purpose: Use,
    ) -> Result<Spread, Error> {
        let layers = match layers {
            Err(error) if item.reach.is_of_layers => return Ok(Spread::Whole(Value::Unread(error.clone()))),
            Ok(layers) if item.reach.is_of_layers && !layers.is_empty() => layers,
            _ => return self.of_part(item, subject, Part::Undivided, purpose).map(Spread::Whole),
        };
        let mut values = Vec::with_capacity(layers.len());
        for layer in layers {
            values.push(
                match layer.material.map(|_| self.of_part(item, subject, Part::Layer(*layer), purpose)).transpose()? {
                    // A fall-back, such as the element's own price, stands for all of its layers.
                    Some(Value::Number(it)) if it.is_own && !it.is_of_layer && !it.is_shared() => {
                        return Ok(Spread::Whole(Value::Number(it)));
                    }
                    Some(Value::Number(amount)) => Some(Value::Number(amount.share(layer.share))),
                    other => other,
                },
            );
        }
        Ok(Spread::ByLayer(values))
    }

    /// The elevation of the storey whose name the item is.
    pub(super) fn elevation(&self, item: &Item, element: Element<'m>) -> Option<f64> {
        let owners = self.readers[self.plan.storey_field(item)?].owners(element).into_iter();
        let storeys = owners.filter(|owner| owner.is_a(IfcBuildingStorey::TYPE));
        storeys.filter_map(|storey| Some(storey.elevation().ok()??.si())).min_by(f64::total_cmp)
    }

    fn of_part(&self, item: &Item, subject: &Subject<'m>, part: Part<'m>, purpose: Use) -> Result<Value, Error> {
        let purpose = if item.unit.is_some() { Use::Summed } else { purpose };
        let value = self.work_out(&item.expression, subject, part, purpose);
        value.and_then(|value| finish(item, value)).map_err(|cause| fault(item, subject.element, cause))
    }

    fn work_out(
        &self,
        expression: &Expression<Leaf>,
        subject: &Subject<'m>,
        part: Part<'m>,
        purpose: Use,
    ) -> Result<Value, String> {
        let operand = |inner| match self.work_out(inner, subject, part, Use::Operand)? {
            value if value.is_blank() => Ok(Value::Missing),
            Value::Other(cell) => Err(format!("{:?} is no number", cell.to_string())),
            value => Ok(value),
        };
        Ok(match expression {
            Expression::Leaf(leaf) => return self.leaf(*leaf, subject, part, purpose),
            Expression::Number(amount) => Value::Number(amount.clone()),
            Expression::Text(text) => Value::Other(text.as_str().into()),
            Expression::Negative(inner) => match operand(inner)? {
                Value::Number(amount) => Value::Number(amount.negative()?),
                other => other,
            },
            Expression::Chain(first, others) => {
                let share = if let Part::Layer(layer) = part { Some(layer.share).filter(|it| *it < 1.0) } else { None };
                let mut result = operand(first)?;
                for (operator, next) in others {
                    result = match (result, operand(next)?) {
                        (Value::Number(a), Value::Number(b)) => Value::Number(a.combine(*operator, b, share)?),
                        (unread @ Value::Unread(_), _) | (_, unread @ Value::Unread(_)) => unread,
                        _ => Value::Missing,
                    };
                }
                result
            }
            Expression::First(choices) => {
                let mut values = choices.iter().map(|choice| self.work_out(choice, subject, part, purpose));
                match values.find(|value| !value.as_ref().is_ok_and(Value::is_blank)).transpose()? {
                    // A factor that stands in for a material's is that layer's too.
                    Some(Value::Number(it)) if !it.is_own && expression.reach().is_of_layers => {
                        Value::Number(it.foreign(true))
                    }
                    found => found.unwrap_or_default(),
                }
            }
        })
    }

    fn leaf(
        &self,
        Leaf { source, reach }: Leaf,
        subject: &Subject<'m>,
        part: Part<'m>,
        purpose: Use,
    ) -> Result<Value, String> {
        let element = subject.element;
        let at = match source {
            Source::Field(at) => at,
            Source::List(list, column) => {
                return Ok(match self.entry(list, column, element, part) {
                    Err(error) => Value::Unread(error),
                    Ok(Some(Entry { fault: Some(fault), .. })) if purpose != Use::Shown => return Err(fault.clone()),
                    Ok(Some(Entry { number: Some(it), text, .. })) if purpose != Use::Shown || *text == Cell::Null => {
                        Value::Number(it.clone().foreign(reach.is_of_layers))
                    }
                    Ok(entry) => entry
                        .filter(|it| it.text != Cell::Null)
                        .map(|it| Value::Other(it.text.clone()))
                        .unwrap_or_default(),
                });
            }
        };
        if self.is_absent[at] && self.readers[at].own_lookup().is_some_and(|it| it.unread(element).is_none()) {
            return Ok(Value::Missing);
        }
        let read = |units| read(&self.readers[at], element, part, units);
        let known = subject.read.borrow().iter().find(|(own, _)| *own == at).map(|(_, found)| Ok(found.clone()));
        let is_kept = self.has_layers && !self.readers[at].field().is_of_material();
        let keep = |found: &FieldValue<'m>| subject.read.borrow_mut().extend(is_kept.then(|| (at, found.clone())));
        let found = match known.unwrap_or_else(|| read(Units::Si).inspect(keep)) {
            Ok(found) if found.is_missing() => return Ok(Value::Missing),
            Ok(found) => found,
            Err(error) => return Ok(Value::Unread(error)),
        };
        let is_difference =
            found.measure() == Some(DataType::ThermodynamicTemperature) && self.readers[at].is_difference(&found);
        // The one room beside a window is a list of one.
        let only = found.value().filter(|value| value.kind() == psets_core::Kind::List && purpose != Use::Shown);
        let only = only.filter(|list| list.scalars().count() == 1).and_then(|list| list.scalars().next());
        let amount = found.scalar().or(only).and_then(|scalar| Amount::read(scalar, found.unit(), is_difference));
        let cell = || match self.units {
            Units::File => read(Units::File).map(|found| Cell::from(&found)).unwrap_or_default(),
            _ => Cell::from(&found),
        };
        Ok(match amount {
            Some(mut amount) => {
                if matches!(self.readers[at].field().target(), Target::Attribute(name) if name.contains("Elevation")) {
                    amount.nature = Nature::Level;
                }
                let has_its_unit = found.unit().is_some() || amount.sort.currency().is_none();
                amount.cell = (purpose != Use::Operand && only.is_none() && has_its_unit).then(cell);
                Value::Number(if reach.is_own { amount } else { amount.foreign(reach.is_of_layers) })
            }
            None => Value::Other(cell()),
        })
    }

    fn entry(
        &self,
        list: usize,
        column: usize,
        element: Element<'m>,
        part: Part<'m>,
    ) -> Result<Option<&'p Entry>, Error> {
        let keys = self.keys(list, element, part)?;
        let mut rows = keys.iter().filter_map(|key| Some((key, *self.lists[list].1.get(key)?)));
        match (rows.next(), rows.next()) {
            (Some((first, _)), Some((second, _))) => {
                let cause = format_args!("{} has rows for both {first:?} and {second:?}", self.plan.lists.0[list].name);
                Err(Error::new(ErrorKind::Mismatch, cause).about(describe(element)))
            }
            (row, _) => Ok(row.map(|(_, row)| &self.plan.lists.0[list].columns[column][row])),
        }
    }

    /// The element's values of a list's key, as its first column would have them.
    fn keys(&self, list: usize, element: Element<'m>, part: Part<'m>) -> Result<Vec<String>, Error> {
        let (found, list) = (read(&self.lists[list].0, element, part, Units::Si)?, &self.plan.lists.0[list]);
        let key = |scalar: &Scalar<'_>| match (Amount::read(scalar, found.unit(), false), &list.key_unit) {
            (Some(amount), unit @ Some(_)) => {
                amount.shown(unit.as_ref()).map(|cell| Cell::from(cell.as_f64()).text().into_owned())
            }
            (Some(_), None) if found.unit().is_some() => Err("write its unit in the first title, as in [mm]".into()),
            _ => Ok(crate::text::spell(scalar.data()).trim().to_owned()),
        };
        let keys = found.value().into_iter().flat_map(|value| value.scalars()).filter(|it| !it.is_null()).map(key);
        let mut keys = keys.collect::<Result<Vec<_>, String>>().map_err(|cause| {
            Error::new(ErrorKind::Query, format_args!("the key {}: {cause}", list.key)).in_file(&list.name)
        })?;
        keys.retain(|key| !key.is_empty());
        keys.sort_unstable();
        keys.dedup();
        Ok(keys)
    }
}

fn read<'m>(
    reader: &FieldReader<'m>,
    element: Element<'m>,
    part: Part<'m>,
    units: Units,
) -> Result<FieldValue<'m>, Error> {
    match part {
        Part::Layer(Layer { material: Some(material), .. }) if reader.field().is_of_material() => {
            reader.read_of_material(material, units)
        }
        Part::Layer(_) | Part::Undivided if reader.field().is_of_material() => Ok(FieldValue::default()),
        _ => reader.read_in(element, units),
    }
}

/// Gives a number the cell that the item's column shows.
fn finish(item: &Item, value: Value) -> Result<Value, String> {
    match (value, &item.unit) {
        (Value::Number(mut amount), unit) => {
            amount.cell = Some(amount.shown(unit.as_ref())?);
            Ok(Value::Number(amount))
        }
        (value, Some(_)) if value.is_blank() => Ok(Value::Missing),
        (Value::Other(cell), Some(unit)) => Err(format!("{:?} is no number in {}", cell.to_string(), unit.symbol)),
        (value, _) => Ok(value),
    }
}

fn fault(item: &Item, element: Element<'_>, cause: String) -> Error {
    Error::new(
        ErrorKind::Mismatch,
        format_args!("{} cannot be worked out for {}: {cause}", item.title, describe(element)),
    )
}

/// An item as the field of a test.
pub(super) struct Tested<'e, 'p, 'm>(pub(super) &'e Evaluator<'p, 'm>, pub(super) &'p Item);

impl<'m> Computed<'m> for Tested<'_, '_, 'm> {
    fn is_of_material(&self) -> bool {
        self.1.reach.is_of_layers && !self.1.reach.is_own
    }

    fn read(
        &self,
        element: Element<'m>,
        layer: Option<Option<Element<'m>>>,
    ) -> Result<psets_core::Value<'static>, Error> {
        let Self(evaluator, item) = *self;
        let of_layer = |material| evaluator.of_layer(item, element, Layer { material, share: 1.0 });
        let values = match layer {
            Some(material) => vec![of_layer(material)?],
            None if self.is_of_material() => {
                element.materials()?.into_iter().map(|it| of_layer(Some(it.into_any()))).collect::<Result<_, _>>()?
            }
            None => vec![evaluator.value(item, element)?],
        };
        let (label, mut scalars) = (|text: String| Scalar::new(DataType::Label, Data::Text(text.into())), Vec::new());
        for value in values {
            match value {
                Value::Missing => {}
                Value::Unread(error) => return Err(error),
                Value::Number(amount) => scalars.push(amount.to_scalar()),
                Value::Other(Cell::Boolean(truth)) => {
                    scalars.push(Scalar::new(DataType::Boolean, Data::Boolean(truth)))
                }
                Value::Other(Cell::Texts(texts)) => scalars.extend(texts.into_iter().map(label)),
                Value::Other(cell) => scalars.push(label(cell.to_string())),
            }
        }
        Ok(match scalars.len() {
            0 | 1 => psets_core::Value::Single(scalars.pop().unwrap_or_default()),
            _ => psets_core::Value::List(Some(scalars)),
        })
    }

    fn number(&self, text: &str, found: &Scalar<'_>) -> Result<Scalar<'static>, String> {
        let (digits, symbol) = psets_core::text::split_number(text);
        let number = psets_core::text::DecimalMark::LikelyPoint.parse(digits).map_err(|error| error.cause())?;
        let unit = if symbol.is_empty() { self.1.unit.clone() } else { Some(Unit::parse(symbol)?) };
        let wanted = Amount::written(number, unit.as_ref());
        match found.currency() {
            _ if wanted.nature == Nature::Zero || found.as_f64() == Some(0.0) && found.currency().is_none() => {
                Ok(found.clone().with_data(Data::Real(wanted.si)).into_owned())
            }
            own if own == wanted.sort.symbol().as_deref() => Ok(wanted.to_scalar()),
            Some(own) if unit.is_none() => Err(format!("{text} has no unit; write it as {text} {own}, or in another")),
            own => Err(format!("{text} is {}, and {} is in {}", wanted.sort, self.1.title, own.unwrap_or("no unit"))),
        }
    }
}
