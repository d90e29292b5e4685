//! Giving fields their values.

use psets_core::measure::{DataType, unit};
use psets_core::text::NamePattern;
use psets_core::{Data, Scalar, Value};
use psets_ifc::Element;

use super::template::Template;
use super::touched::{Names, Touch};
use super::{Editor, Reach, Stage, Step, TypeHint};
use crate::query::{Field, Link, Target};
use crate::text::{NumberStyle, ValueType, counted, describe};
use crate::{Diagnostics, Error, ErrorKind};

/// What a field is to hold.
#[derive(Clone, Copy)]
pub(super) enum Given<'a> {
    Null,
    Text(&'a str),
    Value(&'a Value<'a>),
}

/// The same for all elements, or each one's own.
#[derive(Clone, Copy)]
enum Source<'a> {
    All(Given<'a>),
    Template(&'a Template),
}

/// The property to write.
#[derive(Clone, Copy)]
struct Aim<'a> {
    set: Option<&'a str>,
    property: &'a str,
    is_pattern: bool,
    data_type: Option<DataType>,
}

impl<'m> Editor<'m> {
    /// Gives each element this value of a field: a property, an attribute such as `.Name`, the codes of one
    /// classification system, `.Material` or `.Storey`. Empty text clears an attribute, and removes codes or a material.
    ///
    /// `data_type` is for a property that nothing defines. Without it, the type is that which the property has on the
    /// element, else on other elements, else the measure of a unit (`240 mm`), else `IfcLabel`. Where the set is a pattern
    /// or is left out, an element without such a set is left alone, with a warning.
    ///
    /// # Errors
    ///
    /// If the field cannot be set, the text is no value of its type, or the model cannot hold it. Without `data_type`, also
    /// if a new name looks like a slip for one of the model's, or other elements disagree on its type.
    pub fn put(
        &mut self,
        elements: &[Element<'m>],
        field: &Field,
        text: &str,
        data_type: Option<DataType>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        self.write(elements, field, Source::All(Given::Text(text)), data_type, diagnostics)
    }

    /// Like [`put`](Self::put), for a value whose scalars are [untyped](Scalar::untyped), as a script or a data frame
    /// has them. They take the property's data type, and numbers are in SI. A list does for an enumerated value, and a
    /// single value for a quantity. A property that has no type yet takes the one that the data suggests.
    ///
    /// # Errors
    ///
    /// As `put`. A number is no value of a label or of a boolean.
    pub fn put_value(
        &mut self,
        elements: &[Element<'m>],
        field: &Field,
        value: &Value<'_>,
        data_type: Option<DataType>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        self.write(elements, field, Source::All(Given::of(value)), data_type, diagnostics)
    }

    /// Like [`put`](Self::put), with each element's own values for the fields in braces, as in `DW-{.Tag}`. `{{` and `}}`
    /// are braces.
    ///
    /// # Errors
    ///
    /// As `put`, and if an element has no value for one of the fields.
    pub fn fill(
        &mut self,
        elements: &[Element<'m>],
        field: &Field,
        template: &str,
        data_type: Option<DataType>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        let template = Template::parse(template)?;
        let is_plain = template.fields().next().is_none();
        let source = if is_plain { Source::All(Given::Text(&template.end)) } else { Source::Template(&template) };
        self.write(elements, field, source, data_type, diagnostics)
    }

    /// Leaves each element without a value of the field. A property stays, and hides the type's value.
    ///
    /// # Errors
    ///
    /// If the field cannot be set, or must have a value.
    pub fn clear(
        &mut self,
        elements: &[Element<'m>],
        field: &Field,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        self.write(elements, field, Source::All(Given::Null), None, diagnostics)
    }

    /// Like [`put`](Self::put), for a property by its two names. A `*` in the set's name makes it a pattern only if
    /// that fits some set.
    #[cfg(feature = "jobs")]
    pub(crate) fn put_named(
        &mut self,
        elements: &[Element<'m>],
        [set, property]: [&str; 2],
        text: Option<&str>,
        data_type: Option<DataType>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        let is_pattern =
            NamePattern::has_wildcard(set) && self.model.property_target(Some(set), property).is_possible();
        let aim = Aim { set: Some(set), property, is_pattern, data_type };
        self.write_property(elements, aim, Source::All(text.map_or(Given::Null, Given::Text)), diagnostics)
    }

    fn write(
        &mut self,
        elements: &[Element<'m>],
        field: &Field,
        source: Source<'_>,
        data_type: Option<DataType>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        if let (Target::Property { set, property }, []) = (field.target(), field.links()) {
            let has_star = || [set.as_deref().unwrap_or("*"), property].into_iter().any(NamePattern::has_wildcard);
            let is_pattern = set.is_none() || !field.is_literal() && has_star();
            let aim = Aim { set: set.as_deref(), property, is_pattern, data_type };
            return self.write_property(elements, aim, source, diagnostics);
        }
        let names = Names::of(self.model, field);
        // Which codes are replaced, and who still inherits one, is read from the model.
        let reads = matches!(field.target(), Target::Classification(_)).then(|| names.clone());
        self.writing(elements, reads, source, |stage, elements, values| {
            stage.touched.note(Touch::Written, names, elements);
            match (field.target(), field.links()) {
                (Target::Attribute("Name"), [Link::Storey]) => stage.put_storeys(elements, values),
                _ => stage.put_each(elements, field, values, diagnostics),
            }
        })
    }

    fn write_property(
        &mut self,
        elements: &[Element<'m>],
        aim: Aim<'_>,
        source: Source<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        let names = Names::new(self.model, aim.set, aim.property);
        // What gives a value its type is worth a new stage for many elements, but not for each of a loop's.
        let is_in_doubt =
            |stage: &Stage<'_>| stage.touched.discarded(self.model, aim.set.unwrap_or("*"), aim.property).is_some();
        if elements.len() > 1 && super::on_stage!(self, |stage| is_in_doubt(stage)) {
            self.step(Step::Reads(&[]), Reach::Everywhere, |_, _| Ok(()))?;
        }
        // Where the model does not tell the set, one that an earlier call has added may.
        let is_unclear = || {
            let target = self.model.property_target(aim.set, aim.property);
            elements.iter().any(|element| !target.names(*element).is_ok_and(|names| !names.is_empty()))
        };
        let reads =
            aim.is_pattern.then(|| match super::on_stage!(self, |stage| stage.touched.len()) > 0 && is_unclear() {
                true => Names::new(self.model, aim.set, "*"),
                false => names.clone(),
            });
        self.writing(elements, reads, source, |stage, elements, values| {
            match aim.set.filter(|_| !aim.is_pattern) {
                Some(set) => elements.iter().zip(values).try_for_each(|(element, given)| {
                    stage.put_property(*element, [set, aim.property], *given, aim.data_type, diagnostics)
                })?,
                None => stage.put_by_pattern(elements, aim, values, diagnostics)?,
            }
            stage.touched.note(
                if aim.data_type.is_some() { Touch::Discarded } else { Touch::Written },
                names,
                elements,
            );
            Ok(())
        })
    }

    /// Hands `work` a value for each element.
    fn writing(
        &mut self,
        elements: &[Element<'m>],
        reads: Option<Names>,
        source: Source<'_>,
        work: impl for<'s> FnOnce(&mut Stage<'s>, &[Element<'s>], &[Given<'_>]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let fields: Vec<_> = if let Source::Template(template) = source { template.fields().collect() } else { vec![] };
        let reads: Vec<_> = fields.iter().map(|field| Names::of(self.model, field)).chain(reads).collect();
        let reads_others = fields.iter().any(|field| !field.links().is_empty());
        let step = if reads_others { Step::Reshapes } else { Step::Reads(&reads) };
        self.step(step, Reach::Elements(elements), |stage, reach| {
            let elements = reach.elements().unwrap_or_default();
            match source {
                Source::All(given) => work(stage, elements, &vec![given; elements.len()]),
                Source::Template(template) => {
                    let texts = template.fill(elements)?;
                    work(stage, elements, &texts.iter().map(|text| Given::Text(text)).collect::<Vec<_>>())
                }
            }
        })
    }
}

impl<'a> Given<'a> {
    fn of(value: &'a Value<'a>) -> Self {
        match value.as_scalar().map(Scalar::data) {
            Some(Data::Null) => Self::Null,
            Some(Data::Text(text)) if value.scalars().all(|scalar| scalar.data_type().is_none()) => Self::Text(text),
            _ => Self::Value(value),
        }
    }
}

impl<'m> Stage<'m> {
    /// As [`Editor::put_value`], for one property by its very names.
    #[cfg(feature = "sheets")]
    pub(crate) fn put_value(
        &mut self,
        element: Element<'m>,
        names: [&str; 2],
        value: &Value<'_>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        self.put_property(element, names, Given::of(value), None, diagnostics)
    }

    fn put_by_pattern(
        &mut self,
        elements: &[Element<'m>],
        Aim { set, property, data_type, .. }: Aim<'_>,
        values: &[Given<'_>],
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        let (model, field) = (self.model(), set.map_or(property.to_owned(), |set| format!("{set}.{property}")));
        let (target, mut placeless) = (model.property_target(set, property), Vec::new());
        for (&element, &given) in elements.iter().zip(values) {
            let names = target
                .names(element)
                .map_err(|cause| Error::new(ErrorKind::Query, cause.message()).about(describe(element)))?;
            placeless.extend(names.is_empty().then_some(element));
            for (found, name) in names {
                if set.is_none() {
                    diagnostics.note(format_args!("{field} is taken for {found}.{name}"));
                }
                self.put_property(element, [found, &name], given, data_type, diagnostics)?;
            }
        }
        match placeless.first() {
            Some(_) if placeless.len() == elements.len() => {
                let advice = match model.lookup(set, property).near() {
                    Some((near, name)) if name == property => format!("did you mean {near}.{name}?"),
                    Some((_, name)) => {
                        format!("did you mean {}{name}?", field.strip_suffix(property).unwrap_or_default())
                    }
                    None => "write it as SET.PROPERTY, without a pattern".to_owned(),
                };
                self.miss(&field, format_args!("none of the elements has a set that {field} could go into; {advice}"));
            }
            Some(first) => {
                let (count, first) = (counted(placeless.len(), "element"), describe(*first));
                diagnostics.warn(format_args!("{field}: {count} left alone, first {first}: no set of theirs fits"));
            }
            None => {}
        }
        Ok(())
    }

    fn put_property(
        &mut self,
        element: Element<'m>,
        [set, name]: [&str; 2],
        given: Given<'_>,
        data_type: Option<DataType>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        let placed = |error: Error| error.about(format_args!("{}: {set}.{name}", describe(element)));
        let expected = self.edit.expected(element, set, name).map_err(placed)?;
        let is_new = expected.definition().is_none() && expected.present().is_none();
        let spelt = is_new.then(|| self.new_names([set, name], data_type.is_some())).transpose().map_err(placed)?;
        let [set, name] = spelt.as_ref().map_or([set, name], |[set, name]| [set, name]);
        let (value_type, value) = match given {
            Given::Null => return self.set_null(element, set, name, TypeHint::default()),
            Given::Text(text) => {
                // `240 mm` is a length, but `101A` is a code and no current.
                let is_lacking = |it: DataType| it == DataType::Duration && !it.exists_in(element.model().release());
                let guess = unit::clear_measure(text).map(|it| if is_lacking(it) { DataType::Time } else { it });
                let hint = TypeHint { data_type, guess, is_forced: true };
                let value_type = self.value_type_or_label(element, set, name, hint, diagnostics).map_err(placed)?;
                let value = value_type.parse(text, NumberStyle::default());
                (value_type, value)
            }
            Given::Value(value) => {
                let hint =
                    TypeHint { data_type: value.as_scalar().and(data_type), is_forced: true, ..TypeHint::default() };
                let known = self.value_type(element, set, name, hint, diagnostics).map_err(placed)?;
                let value_type = known.unwrap_or_else(|| ValueType::suggested_by(element, value, data_type));
                let value = value_type.adopt(value);
                (value_type, value)
            }
        };
        let value = value.map_err(|cause| Error::new(ErrorKind::Mismatch, format_args!("{set}.{name}: {cause}")))?;
        if expected.definition().is_none() && (is_new || data_type.is_some()) {
            self.remember_type([set, name], &value_type);
        }
        self.edit.set_value(element, set, name, &value).map(drop)
    }
}
