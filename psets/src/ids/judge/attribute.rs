//! The attribute facet. Of the attributes that it names, one must have a value, and all values must fit.

use psets_formats::ids::{Cardinality, Parameter};
use psets_ifc::schema::Attribute;
use psets_ifc::{AttributeValue, Element, Units};

use super::value::{is_empty, shown};
use super::{Judge, Outcome};
use crate::ids::reason::{Cause, Reason};

/// The schema has no two attributes that differ only in letter case, so a name in another case is clear.
pub(in crate::ids) fn is_named(attribute: &Attribute, name: &Parameter) -> bool {
    match name.is_list() {
        true => name.values().any(|listed| listed.trim().eq_ignore_ascii_case(attribute.name())),
        false => name.admits_text(attribute.name()),
    }
}

impl<'m> Judge<'m> {
    pub(super) fn attribute(
        &mut self,
        name: &Parameter,
        wanted: Option<&Parameter>,
        cardinality: Cardinality,
        element: Element<'m>,
    ) -> Outcome {
        let (mut has_value, mut null, mut blank) = (false, None, None);
        for attribute in element.attributes() {
            if !if name.is_list() { is_named(attribute, name) } else { self.admits_text(name, attribute.name()) } {
                continue;
            }
            let value = element.attribute_content(attribute.name(), Units::Si)?;
            match &value {
                AttributeValue::Null => null = Some(attribute),
                AttributeValue::List(items) if items.is_empty() => blank = Some(attribute),
                AttributeValue::Simple(scalar) if is_empty(scalar) => blank = Some(attribute),
                _ => {
                    has_value = true;
                    self.attribute_value(attribute, value, wanted, cardinality, element)?;
                }
            }
        }
        let empty = |attribute: &Attribute, words| Reason::new(Cause::Empty, format!("{} {words}", attribute.name()));
        match (cardinality, blank, null) {
            _ if has_value => Ok(()),
            (Cardinality::Prohibited, Some(attribute), _) if wanted.is_none() => {
                self.fail(|_| Reason::new(Cause::Prohibited, format!("{} is there, though empty", attribute.name())))
            }
            (Cardinality::Prohibited, ..) | (Cardinality::Optional, None, _) => Ok(()),
            (_, Some(attribute), _) => self.fail(|_| empty(attribute, "is empty")),
            (_, _, Some(attribute)) => self.fail(|_| empty(attribute, "has no value")),
            _ => self.fail(|judge| {
                let (entity, release) = (element.entity_name(), judge.model.release());
                Reason::new(Cause::Missing, format!("in {release}, an {entity} has no attribute that is {name}"))
            }),
        }
    }

    fn attribute_value(
        &mut self,
        attribute: &Attribute,
        value: AttributeValue<'m>,
        wanted: Option<&Parameter>,
        cardinality: Cardinality,
        element: Element<'m>,
    ) -> Outcome {
        let is_list = matches!(value, AttributeValue::List(_));
        let scalar = value.into_scalar();
        let fits = wanted.is_none_or(|wanted| scalar.as_ref().is_some_and(|scalar| self.admits(wanted, scalar)));
        if fits != (cardinality == Cardinality::Prohibited) {
            return Ok(());
        }
        self.fail(|judge| {
            let found =
                scalar.as_ref().map_or_else(|| if is_list { "a list" } else { "a reference" }.to_owned(), shown);
            let in_file = || element.attribute_content(attribute.name(), Units::File).ok()?.into_scalar();
            let refused = wanted.zip(scalar.as_ref()).filter(|_| !fits);
            let near_miss = refused.and_then(|(wanted, scalar)| judge.near_value(wanted, scalar, in_file));
            let cause = if fits { Cause::Prohibited } else { Cause::WrongValue };
            Reason::finding(cause, format_args!("{} is", attribute.name()), found).with_near_miss(near_miss)
        })
    }
}
