//! Removing properties and sets, by name or by pattern.

use foldhash::HashSet;
use psets_ifc::{Element, Model, SetLookup, Source};

use super::Editor;
use super::put::require_settable;
use crate::query::{Field, Target};
use crate::text::syntax;
use crate::{Diagnostics, Error, ErrorKind};

/// What to do about values that are still inherited. Only a property can be left without a value to hide the type's.
const OF_PROPERTIES: &str = "select their types, or clear the value, which hides the type's";
const OF_OTHER_FIELDS: &str = "select their types";

/// Which part of a model a removal reaches.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Reach<'a, 'm> {
    /// These elements' own sets. What they inherit stays.
    Elements(&'a [Element<'m>]),
    /// Every element, type and material, and the sets that nothing holds.
    Everywhere,
}

impl<'m> Editor<'m> {
    /// Removes sets, or one property of them. Both names may be patterns, such as `PSet_Revit*`.
    ///
    /// Without `property`, a name that is no set's is read as a [field](Field): `Dimensions.Width`, `.Description` or
    /// `.Classification[Uniclass]`. A warning says if nothing was removed, or if elements still inherit the value.
    ///
    /// # Errors
    ///
    /// If the field cannot be removed, or the model cannot be changed so.
    pub fn remove_named(
        &mut self,
        reach: Reach<'_, 'm>,
        set: &str,
        property: Option<&str>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        let model = self.model;
        let is_set = || sets_named(model, set).occurs();
        if property.is_none() && set.contains('.') && !is_set() {
            return self.remove_field(reach, &set.parse()?, diagnostics);
        }
        let elements = self.reached(reach);
        // A script that strips a set from many models must not take a property of that name from one that lacks the set.
        let is_property = property.is_none() && !is_set() && self.model.lookup(None, set).occurs();
        let (removed, inheriting) = match property {
            Some(property) => self.remove_properties(reach, &elements, Some(set), property, false)?,
            None => self.remove_whole_sets(reach, &elements, set, diagnostics)?,
        };
        if is_property && removed == 0 {
            diagnostics.warn(format_args!("no set is called {set}; to remove the property, write '*.{set}'"));
            return Ok(());
        }
        let name = property.map_or(set.to_owned(), |property| format!("{set}.{property}"));
        tell(&name, removed, inheriting, OF_PROPERTIES, diagnostics);
        Ok(())
    }

    /// Removes a property, clears an attribute, or removes classification codes.
    ///
    /// # Errors
    ///
    /// As [`remove_named`](Self::remove_named).
    pub fn remove_field(
        &mut self,
        reach: Reach<'_, 'm>,
        field: &Field,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        require_settable(field).map_err(|cause| Error::new(ErrorKind::Query, cause))?;
        let mut elements = self.reached(reach);
        let (removed, inheriting) = if let Target::Property { set, property } = field.target() {
            self.remove_properties(reach, &elements, set.as_deref(), property, field.is_literal())?
        } else {
            let reader = field.reader(self.model);
            let has_value = |element: Element<'m>| !reader.read(element).is_ok_and(|value| value.is_missing());
            let is_inherited = !matches!(field.target(), Target::Attribute(_));
            let inheriting = if is_inherited { inheriting(&elements, has_value) } else { 0 };
            let removed = elements.iter().filter(|element| has_value(**element)).count();
            // Codes may also have been given earlier in this edit.
            elements.retain(|element| matches!(field.target(), Target::Classification(_)) || has_value(*element));
            elements.iter().try_for_each(|element| self.put_dotted(*element, field, None).map(drop))?;
            (removed, inheriting)
        };
        let advice = if field.is_property() { OF_PROPERTIES } else { OF_OTHER_FIELDS };
        tell(&field.to_string(), removed, inheriting, advice, diagnostics);
        Ok(())
    }

    /// Removes every set but those with these names or patterns. A warning names each that no set has.
    ///
    /// # Errors
    ///
    /// If no set of the model has any of the names, since that is more likely a slip than a wish to remove everything.
    pub fn keep_only(
        &mut self,
        reach: Reach<'_, 'm>,
        names: &[impl AsRef<str>],
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        let (model, names) = (self.model, names.iter().map(AsRef::as_ref).collect::<Vec<_>>());
        let unknown: Vec<_> = names.iter().copied().filter(|name| !sets_named(model, name).occurs()).collect();
        if unknown.len() == names.len() {
            let message =
                format_args!("no set fits {}, so none would be kept; remove * to do that", names.join(" or "));
            return Err(Error::new(ErrorKind::Query, message));
        }
        unknown.iter().for_each(|name| diagnostics.warn(format_args!("no set fits {name}, which is to be kept")));

        let lookups: Vec<SetLookup<'m>> = names.iter().map(|name| sets_named(model, name)).collect();
        let mut kept_somewhere = HashSet::default();
        let elements = self.reached(reach);
        let is_kept = |element: Element<'m>, set: &str| lookups.iter().any(|lookup| lookup.covers(element, set));
        for &element in &elements {
            kept_somewhere.extend(element.set_names().into_iter().filter(|set| is_kept(element, set)));
            self.edit.remove_sets(element, |set| !is_kept(element, set))?;
        }
        let has_others = |element: Element<'m>| element.set_names().iter().any(|set| !is_kept(element, set));
        match inheriting(&elements, has_others) {
            0 => {}
            count => {
                diagnostics.warn(format_args!("{count} of the elements still inherit other sets; select their types"))
            }
        }
        if let Reach::Everywhere = reach {
            self.edit.remove_sets_everywhere(|set| {
                !kept_somewhere.contains(set) && !lookups.iter().any(|lookup| lookup.fits(set))
            });
        }
        Ok(())
    }

    fn reached(&self, reach: Reach<'_, 'm>) -> Vec<Element<'m>> {
        match reach {
            Reach::Elements(elements) => elements.to_vec(),
            Reach::Everywhere => self.model.all_elements().collect(),
        }
    }

    /// How many were removed, and how many elements still inherit one.
    fn remove_whole_sets(
        &mut self,
        reach: Reach<'_, 'm>,
        elements: &[Element<'m>],
        set: &str,
        diagnostics: &mut Diagnostics,
    ) -> Result<(usize, usize), Error> {
        let asked = sets_named(self.model, set);
        let lookup = asked.clone().exact_if_present();
        if asked.is_pattern() && !lookup.is_pattern() {
            diagnostics.note(format_args!("a set is called {set}, so that is taken as its name and not as a pattern"));
        }
        let mut removed = 0;
        for &element in elements {
            removed += self.edit.remove_sets(element, |name| lookup.covers(element, name))?;
        }
        if let Reach::Everywhere = reach {
            removed += self.edit.remove_sets_everywhere(|name| lookup.fits(name));
        }
        let has_set = |element: Element<'m>| element.set_names().iter().any(|name| lookup.covers(element, name));
        Ok((removed, inheriting(elements, has_set)))
    }

    /// How many were removed, and how many elements still inherit one.
    fn remove_properties(
        &mut self,
        reach: Reach<'_, 'm>,
        elements: &[Element<'m>],
        set: Option<&str>,
        property: &str,
        is_literal: bool,
    ) -> Result<(usize, usize), Error> {
        let (lookup, mut removed) = (self.model.lookup(set, property), 0);
        let lookup = if is_literal { lookup.literal() } else { lookup.exact_if_present() };
        for &element in elements {
            if let Some(set) = set.filter(|_| !lookup.is_pattern()) {
                removed += usize::from(self.edit.remove_property(element, set, property)?);
                continue;
            }
            let own = element.properties().filter(|found| found.source() == Source::Own);
            for found in own.filter(|found| lookup.covers(element, found.set(), found.name())) {
                removed += usize::from(self.edit.remove_exactly(element, found.set(), found.name())?);
            }
        }
        if let Reach::Everywhere = reach {
            removed += self.edit.remove_properties_everywhere(|set, name| lookup.fits(set, name));
        }
        Ok((removed, inheriting(elements, |element| !lookup.matches(element).is_empty())))
    }
}

/// As in a field, a name in quotes is no pattern.
fn sets_named<'m>(model: &'m Model, name: &str) -> SetLookup<'m> {
    match syntax::quoted(name) {
        Some((unquoted, "")) if !model.set_lookup(name).occurs() => model.set_lookup(&unquoted).literal(),
        _ => model.set_lookup(name),
    }
}

/// How many of the elements have a type that is not among them and passes the test.
fn inheriting<'m>(elements: &[Element<'m>], test: impl Fn(Element<'m>) -> bool) -> usize {
    let ids: HashSet<_> = elements.iter().map(|element| element.id()).collect();
    elements
        .iter()
        .filter_map(|element| element.type_object())
        .filter(|it| !ids.contains(&it.id()) && test(*it))
        .count()
}

fn tell(name: &str, removed: usize, inheriting: usize, advice: &str, diagnostics: &mut Diagnostics) {
    if inheriting > 0 {
        diagnostics.warn(format_args!("{inheriting} of the elements still inherit {name}; {advice}"));
    } else if removed == 0 {
        diagnostics.warn(format_args!("none of the elements has {name}"));
    }
}
