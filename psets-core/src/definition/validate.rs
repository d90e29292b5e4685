//! A whole set's values against its definition: conforming them, the rules, and the JSON that a struct has.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Definition, NameMatch, PropertyDefinition, writable};
use crate::error::{Error, Fault};
use crate::value::tree::Tree;
use crate::{SetValue, Value};

/// How much of a definition values must meet.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Demand {
    /// What the fields' Rust types keep. A draft meets this.
    Types,
    /// The properties' own limits too.
    Limits,
    /// What any edit asks too.
    Writing,
}

impl Definition {
    /// The values under exactly this set's names, kinds and measures, in its order. Those that are null are left out.
    ///
    /// Of two names for one property the better match wins, and of two equal names the later. The rule is not run.
    /// A [partial](Self::is_partial) definition passes on the properties that it does not know, after its own.
    ///
    /// # Errors
    ///
    /// If a property is unknown or does not [conform](PropertyDefinition::conform), or a required one has no value.
    pub fn conform<'a>(&self, values: &SetValue<'a>) -> Result<SetValue<'a>, Error> {
        self.conform_all(values, Demand::Limits).map_err(|error| error.in_set(&self.name))
    }

    /// Like [`conform`](Self::conform), but goes on after an error. It gives the values that conform, and an error for
    /// each property that does not.
    pub fn conform_partial<'a>(&self, values: &SetValue<'a>) -> (SetValue<'a>, Vec<Error>) {
        self.conform_partial_to(values, Demand::Limits)
    }

    pub(crate) fn conform_partial_to<'a>(&self, values: &SetValue<'a>, demand: Demand) -> (SetValue<'a>, Vec<Error>) {
        let (conformed, errors) = self.conform_each(values, demand);
        (conformed, errors.into_iter().map(|error| error.in_set(&self.name)).collect())
    }

    /// Everything that is wrong with the values: an error for each property that does not conform, in the set's order,
    /// and then one for each broken rule.
    ///
    /// What no edit would write is wrong too: an empty list, a complex property without parts, a currency that is no
    /// code, a list in several currencies, and a label or an identifier of more than 255 characters.
    pub fn violations(&self, values: &SetValue<'_>) -> Vec<Error> {
        let mut errors = self.conform_partial_to(values, Demand::Writing).1;
        errors.extend(self.run_rules(values, Demand::Types).into_iter().map(|error| error.in_set(&self.name)));
        errors
    }

    /// Checks the values' types and limits, and the set's rules.
    ///
    /// # Errors
    ///
    /// With the first of the [`violations`](Self::violations).
    pub fn validate(&self, values: &SetValue<'_>) -> Result<(), Error> {
        self.violations(values).into_iter().next().map_or(Ok(()), Err)
    }

    /// Runs the set's rule and those of its groups, and gives an error with the message of each that is broken.
    ///
    /// Properties that are unknown or do not conform count as absent, since they are faults of their own. A rule is
    /// not run while a property that its struct requires is missing.
    pub fn broken_rules(&self, values: &SetValue<'_>) -> Vec<Error> {
        self.run_rules(values, Demand::Limits)
    }

    /// Runs the set's rules, if it has any.
    ///
    /// # Errors
    ///
    /// With the first of the [`broken_rules`](Self::broken_rules).
    pub fn check_rule(&self, values: &SetValue<'_>) -> Result<(), Error> {
        self.broken_rules(values).into_iter().next().map_or(Ok(()), Err)
    }

    /// Reads the JSON, or other serde form, that a struct of this set has.
    ///
    /// As for a struct, the result may be a draft: [`validate`](Self::validate) checks its limits and rules.
    ///
    /// # Errors
    ///
    /// If a key is unknown, a value is not of its property's type, or a required property has no value.
    pub fn values_from<'de, D: Deserializer<'de>>(&self, deserializer: D) -> Result<SetValue<'static>, D::Error> {
        self.draft_from(Tree::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }

    /// Writes values in the form that [`values_from`](Self::values_from) reads.
    ///
    /// # Errors
    ///
    /// For what `values_from` would refuse, and if the serializer fails.
    pub fn values_to<S: Serializer>(&self, values: &SetValue<'_>, serializer: S) -> Result<S::Ok, S::Error> {
        self.tree_of(values).map_err(serde::ser::Error::custom)?.serialize(serializer)
    }

    fn draft_from(&self, tree: Tree) -> Result<SetValue<'static>, Error> {
        let draft = tree.into_set(self).and_then(|values| self.conform_all(&values, Demand::Types));
        draft.map_err(|error| error.in_set(&self.name))
    }

    fn tree_of(&self, values: &SetValue<'_>) -> Result<Tree, Error> {
        let draft = self.conform_all(values, Demand::Types).map_err(|error| error.in_set(&self.name))?;
        // This form names no types, so even a partial definition cannot write a property that it does not know.
        match draft.iter().find(|(name, _)| self.property(name).is_none()) {
            Some((unknown, _)) => Err(self.unknown_property(unknown).in_set(&self.name)),
            None => Ok(Tree::from_set(&draft, self)),
        }
    }

    fn run_rules(&self, values: &SetValue<'_>, demand: Demand) -> Vec<Error> {
        if !self.has_rule() {
            return Vec::new();
        }
        let sound = self.conform_each(values, demand).0;
        self.rules.0.iter().filter_map(|rule| rule(&sound).err()).collect()
    }

    pub(crate) fn conform_all<'a>(&self, values: &SetValue<'a>, demand: Demand) -> Result<SetValue<'a>, Error> {
        let (conformed, errors) = self.conform_each(values, demand);
        errors.into_iter().next().map_or(Ok(conformed), Err)
    }

    fn conform_each<'a>(&self, values: &SetValue<'a>, demand: Demand) -> (SetValue<'a>, Vec<Error>) {
        let mut chosen: Vec<Option<(NameMatch, &Value<'a>)>> = vec![None; self.properties.len()];
        let (mut others, mut errors) = (Vec::new(), Vec::new());
        for (name, value) in values.iter() {
            match self.find_index(name) {
                Some((rank, index)) if chosen[index].is_none_or(|(best, _)| rank <= best) => {
                    chosen[index] = Some((rank, value));
                }
                Some(_) => {}
                None if self.partial => others.push((name, value)),
                None => errors.push(self.unknown_property(name)),
            }
        }
        let mut conformed = SetValue::new(self.name.clone());
        for (property, chosen) in self.properties.iter().zip(chosen) {
            let writable = |value: Option<Value<'a>>| match &value {
                Some(given) if demand == Demand::Writing => writable::check(given, self.release).map(|()| value),
                _ => Ok(value),
            };
            let member = conform_member(property, chosen.map(|(_, value)| value), demand);
            match member.and_then(|value| writable(value).map_err(|error| vec![error])) {
                Ok(Some(value)) => conformed.push(property.name.clone(), value),
                Ok(None) => {}
                Err(own) => errors.extend(own.into_iter().map(|error| error.in_property(property))),
            }
        }
        others.into_iter().for_each(|(name, value)| conformed.push(name.to_owned(), value.clone()));
        (conformed, errors)
    }
}

/// Only a complex property has more than one error.
fn conform_member<'a>(
    property: &PropertyDefinition,
    value: Option<&Value<'a>>,
    demand: Demand,
) -> Result<Option<Value<'a>>, Vec<Error>> {
    match (value.filter(|value| !value.is_null()), property.parts()) {
        (None, _) if property.required => Err(vec![Fault::MissingRequired.into()]),
        (None, _) => Ok(None),
        (Some(Value::Complex(parts)), Some(definition)) => {
            let (parts, errors) = definition.conform_each(parts, demand);
            if errors.is_empty() { Ok(Some(Value::Complex(Box::new(parts)))) } else { Err(errors) }
        }
        (Some(value), _) => property.conform_to(value, demand).map(Some).map_err(|error| vec![error]),
    }
}
