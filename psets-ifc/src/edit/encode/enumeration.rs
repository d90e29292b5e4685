//! The `IfcPropertyEnumeration` of an enumerated value.

use std::sync::Arc;

use psets_core::entity::{self as ifc, Entity};
use psets_core::measure::DataType;
use psets_core::{Enumeration, Item, PropertyDefinition};

use super::{Encoder, Request, unwritable};
use crate::edit::syntax::{self, NULL, compose, limited_string, record, reference, string};
use crate::record::Record;
use crate::step::Token;
use crate::{Error, ErrorKind};

pub(super) struct Listed {
    pub(super) id: u64,
    /// The body, if it is new.
    new: Option<Arc<[u8]>>,
    /// Each as we would write it.
    items: Vec<Vec<u8>>,
}

impl<'m> Encoder<'m> {
    /// The `IfcPropertyEnumeration` that lists `values`: the replaced property's, else one of the definition's name.
    pub(super) fn enumeration(
        &mut self,
        request: Request<'_, 'm>,
        before: Option<Token<'m>>,
        values: &[Vec<u8>],
        unit: &[u8],
    ) -> Result<Vec<u8>, Error> {
        let lists_all = |items: &[Vec<u8>]| values.iter().all(|value| items.contains(value));
        let before = before.and_then(|token| self.model.records.get(token.reference()?));
        let defined = request.definition.and_then(PropertyDefinition::enumeration);
        if let Some(before) = before.filter(|it| it.is_a(ifc::IfcPropertyEnumeration::TYPE)) {
            let items = items(before.named("EnumerationValues")?);
            if lists_all(&items) {
                return Ok(reference(before.id()));
            } else if defined.is_none() {
                let items = String::from_utf8_lossy(&items.join(&b", "[..])).into_owned();
                return Err(Error::new(ErrorKind::Mismatch, format_args!("{before} allows only {items}")));
            }
        }
        if unit != NULL {
            return Err(unwritable("an enumerated value can have a unit of its own only through its enumeration"));
        }
        let Some(defined) = defined else { return Ok(NULL.to_vec()) };
        let listed = self.listed(defined, request.definition.map_or(DataType::Label, |it| it.measures()[0]))?;
        if !lists_all(&listed.items) {
            return Ok(NULL.to_vec());
        }
        let (id, new) = (listed.id, listed.new.clone());
        self.needs.records.extend(new.map(|body| (id, body)));
        Ok(reference(id))
    }

    fn listed(&mut self, defined: &Enumeration, data_type: DataType) -> Result<&Listed, Error> {
        let enumerations = self.enumerations.get_or_insert_with(|| {
            let is_enumeration = |record: &Record<'_>| record.class().entity == Some(ifc::IfcPropertyEnumeration::TYPE);
            let listed = self.model.records.iter().filter(is_enumeration).filter_map(|record| {
                let [name, values] = record.all_named(["Name", "EnumerationValues"]).ok()?;
                Some((name.text()?.into_owned(), Listed { id: record.id(), new: None, items: items(values) }))
            });
            listed.collect()
        });
        if !enumerations.contains_key(defined.name()) {
            let release = self.model.release();
            let spell = |item: &Item| Ok(record(data_type.name(), [limited_string(item.value(), data_type, release)?]));
            let items: Vec<_> = defined.items().iter().map(spell).collect::<Result<_, Error>>()?;
            let name = limited_string(defined.name(), DataType::Label, release)?;
            let given = [("Name", &*name), ("EnumerationValues", &record("", &items))];
            let body = compose(ifc::IfcPropertyEnumeration::TYPE, release, &given);
            enumerations
                .insert(defined.name().to_owned(), Listed { id: self.ids.next()?, new: Some(body.into()), items });
        }
        Ok(&enumerations[defined.name()])
    }
}

/// An enumeration's items, spelt as we would write them.
fn items(list: Token<'_>) -> Vec<Vec<u8>> {
    let spell = |item: Token<'_>| {
        let Token::Typed(typed) = item else { return None };
        let bare = match typed.items().next()? {
            Token::Enumeration(item) => [b".", item, b"."].concat(),
            token => match token.number() {
                Some(crate::step::Number::Integer(whole)) => whole.to_string().into_bytes(),
                Some(number) => syntax::real(number.real()),
                None => string(&token.text()?),
            },
        };
        Some(record(&String::from_utf8_lossy(&typed.keyword()), [bare]))
    };
    list.items().filter_map(spell).collect()
}
