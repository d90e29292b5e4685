//! The data type that a value given as text is to have, and the spelling of a new property's names.

use foldhash::HashMap;
use psets_core::measure::DataType;
use psets_core::text::fold;
use psets_core::{Kind, Value};
use psets_ifc::{Element, Model, Property, Source};

use super::Stage;
use crate::text::ValueType;
use crate::{Diagnostics, Error, ErrorKind};

/// What the user has said of the type of a new property.
#[derive(Clone, Copy, Default)]
pub(crate) struct TypeHint {
    pub(crate) data_type: Option<DataType>,
    /// The measure that the value itself shows, for when nothing else tells.
    pub(crate) guess: Option<DataType>,
    /// Whether `data_type` also replaces the type that the element's property has.
    pub(crate) is_forced: bool,
}

#[derive(Default)]
pub(super) struct KnownTypes<'m> {
    /// By set and property, for the elements that lack the property.
    new: HashMap<[String; 2], Option<ValueType<'m>>>,
    /// The names that such a property gets, by those that were asked for.
    spellings: HashMap<[String; 2], [String; 2]>,
    /// The model's properties by their folded names: one for each spelling and each type of value.
    samples: Option<HashMap<[String; 2], Vec<Property<'m>>>>,
}

impl KnownTypes<'_> {
    pub(super) fn forget_guesses(&mut self) {
        self.new.clear();
        self.spellings.clear();
    }
}

impl<'m> Stage<'m> {
    /// The type of a value for this place: its definition's, else that of the property that it replaces, else the
    /// hint's data type, else that which the property has on other elements, else the hint's guess.
    pub(crate) fn value_type(
        &mut self,
        element: Element<'m>,
        set: &str,
        name: &str,
        hint: TypeHint,
        diagnostics: &mut Diagnostics,
    ) -> Result<Option<ValueType<'m>>, Error> {
        let (model, expected) = (self.model(), self.edit.expected(element, set, name)?);
        let is_gone = |holder| self.touched.discarded(model, set, name).is_some_and(|test| test(holder));
        let is_type_discarded = element.type_object().is_some_and(is_gone);
        let is_discarded =
            |it: &Property<'m>| if it.source() == Source::Own { is_gone(element) } else { is_type_discarded };
        let of_type = || element.type_object()?.property(set, name).filter(|_| !is_type_discarded);
        let replaced = expected.present().and_then(|it| if is_discarded(&it) { of_type() } else { Some(it) });
        let definition = expected.definition();
        let declared = || hint.data_type.map(|data_type| ValueType::single(element, data_type));
        if let Some(found) = ValueType::new(element, definition, replaced).or_else(declared) {
            let forced = hint.data_type.filter(|_| hint.is_forced && definition.is_none());
            if let (Some(wanted), Some(is), None) = (hint.data_type, found.measure(), forced)
                && wanted.base() != is.base()
                && !(found.is_text() && ValueType::single(element, wanted).is_text())
            {
                let advice = if definition.is_some() { "its definition says so" } else { "remove it first" };
                return Err(Error::new(
                    ErrorKind::Mismatch,
                    format_args!("it is an {is} and not an {wanted}; {advice}"),
                ));
            }
            return Ok(Some(forced.into_iter().fold(found, ValueType::retyped)));
        }
        let names = [set, name].map(str::to_owned);
        if !self.types.new.contains_key(&names) {
            let mut samples = self.samples(set, name);
            let is_exact = |it: &Property<'m>| (it.set(), it.name()) == (set, name);
            if samples.iter().any(is_exact) {
                samples.retain(is_exact);
            }
            let found =
                one_type(element, samples.into_iter().filter(|it| it.value().is_ok_and(|value| !value.is_null())))?;
            self.types.new.insert(names.clone(), found);
        }
        Ok(self.types.new[&names].clone().map(|known| known.on(element)).or_else(|| {
            let measure = hint.guess?;
            diagnostics.note(format_args!("{set}.{name} has no type yet, and is written as an {measure}"));
            Some(ValueType::single(element, measure))
        }))
    }

    /// Like [`value_type`](Self::value_type), with text as the last resort, of which the user is told.
    pub(crate) fn value_type_or_label(
        &mut self,
        element: Element<'m>,
        set: &str,
        name: &str,
        hint: TypeHint,
        diagnostics: &mut Diagnostics,
    ) -> Result<ValueType<'m>, Error> {
        Ok(self.value_type(element, set, name, hint, diagnostics)?.unwrap_or_else(|| {
            diagnostics.note(format_args!("{set}.{name} has no type yet, and is written as an IfcLabel"));
            let label = ValueType::single(element, DataType::Label);
            self.remember_type([set, name], &label);
            label
        }))
    }

    /// Makes it the type of the next value of these names, for an element whose own property does not say.
    pub(super) fn remember_type(&mut self, names: [&str; 2], value_type: &ValueType<'m>) {
        self.types.new.insert(names.map(str::to_owned), Some(value_type.clone().detached()));
    }

    /// Gives the element the property without a value.
    pub(crate) fn set_null(
        &mut self,
        element: Element<'m>,
        set: &str,
        name: &str,
        hint: TypeHint,
    ) -> Result<(), Error> {
        self.edit.expected(element, set, name)?;
        // Where the other elements disagree, a single value does as well as any.
        let found = self.value_type(element, set, name, hint, &mut Diagnostics::new()).ok().flatten();
        self.edit.set_value(element, set, name, &Value::null(found.map_or(Kind::Single, |it| it.kind()))).map(drop)
    }

    /// The names for a property that nothing defines and that an element lacks: those that the model has elsewhere, in
    /// whatever letter case. Unless they are `meant` as they are, names that look like a slip are refused.
    pub(crate) fn new_names(&mut self, [set, name]: [&str; 2], is_meant: bool) -> Result<[String; 2], Error> {
        let asked = [set, name].map(str::to_owned);
        if let Some(known) = self.types.spellings.get(&asked) {
            return Ok(known.clone());
        }
        let mut spellings: Vec<_> = self.samples(set, name).iter().map(|it| [it.set(), it.name()]).collect();
        spellings.sort_unstable();
        spellings.dedup();
        let near = || self.model().lookup(Some(set), name).literal().near().filter(|_| !is_meant);
        let names = match spellings[..] {
            [only] => only.map(str::to_owned),
            [] if let Some((near_set, near)) = near().filter(|near| is_slip([set, name], [near.0, near.1])) => {
                let refusal = Error::new(ErrorKind::Query, format_args!("it is new; did you mean {near_set}.{near}?"));
                return Err(refusal.advise("to add it, name its data type with {}", "type"));
            }
            _ => asked.clone(),
        };
        self.types.spellings.insert(asked, names.clone());
        Ok(names)
    }

    /// The properties of these names in any letter case: one for each spelling and each type of value.
    fn samples(&mut self, set: &str, name: &str) -> Vec<Property<'m>> {
        let model = self.model();
        let lookup = model.lookup(Some(set), name).literal();
        if !lookup.occurs() {
            return Vec::new();
        }
        match self.touched.discarded(model, set, name) {
            Some(is_discarded) => {
                let holders = model.all_elements().filter(|holder| !is_discarded(*holder));
                holders.flat_map(|it| lookup.matches(it)).filter(|it| it.source() == Source::Own).collect()
            }
            None => {
                let all = self.types.samples.get_or_insert_with(|| samples(model));
                all.get(&[set, name].map(fold)).cloned().unwrap_or_default()
            }
        }
    }
}

/// Whether names that are near others are more likely mistyped than meant. Short ones differ little anyway, and so do
/// those of a series, such as `Mark 1` and `Zone B`.
pub(crate) fn is_slip(asked: [&str; 2], near: [&str; 2]) -> bool {
    let stem = |name: &str| {
        let words = name.split(|letter: char| !letter.is_alphabetic()).filter(|word| word.chars().count() > 1);
        let stem: String = words.collect();
        fold(stem.trim_end_matches(|letter: char| letter.is_uppercase()))
    };
    asked.into_iter().zip(near).any(|(asked, near)| stem(asked).chars().count() > 6 && stem(asked) != stem(near))
}

/// The type that all these have. Of several types of text, any will do.
fn one_type<'m>(
    element: Element<'m>,
    samples: impl Iterator<Item = Property<'m>>,
) -> Result<Option<ValueType<'m>>, Error> {
    let mut types: Vec<_> = samples.filter_map(|sample| ValueType::new(element, None, Some(sample))).collect();
    let name = |it: &ValueType<'_>| it.measure().map_or_else(|| it.kind().to_string(), |it| it.to_string());
    types.sort_by_cached_key(|it| (it.kind() != Kind::Single, it.measure() != Some(DataType::Label), name(it)));
    let base = |it: &ValueType<'_>| it.measure().map(DataType::base);
    let differs = |other: &&ValueType<'_>| base(other) != base(&types[0]) && !(other.is_text() && types[0].is_text());
    match types.iter().find(differs) {
        Some(other) => {
            let message = format_args!("other elements have it as an {} and as an {}", name(&types[0]), name(other));
            Err(Error::new(ErrorKind::Mismatch, message).advise("name its data type with {}", "type"))
        }
        None => Ok(types.into_iter().next().map(ValueType::detached)),
    }
}

fn samples(model: &Model) -> HashMap<[String; 2], Vec<Property<'_>>> {
    let mut distinct = HashMap::default();
    for property in model.all_elements().flat_map(Element::properties).filter(|it| it.source() == Source::Own) {
        let measure = property.value().ok().and_then(|value| value.scalars().find(|it| !it.is_null())?.data_type());
        distinct.entry((property.set(), property.name(), property.kind(), measure)).or_insert(property);
    }
    let mut samples = HashMap::<_, Vec<_>>::default();
    distinct.into_values().for_each(|it| samples.entry([it.set(), it.name()].map(fold)).or_default().push(it));
    samples.values_mut().for_each(|same| same.sort_unstable_by_key(|it| it.id()));
    samples
}
