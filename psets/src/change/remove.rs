//! Removing properties and sets, by name or by pattern. A removal that misses its aim is refused, since the file may be
//! about to be sent.

use foldhash::{HashMap, HashSet};
use psets_ifc::{Element, Model, SetLookup, Source};

use super::dotted::require_own;
use super::touched::{Names, Touch};
use super::{Editor, Reach, Stage, Step};
use crate::query::{Field, Target};
use crate::text::{counted, syntax};
use crate::{Diagnostics, Error, ErrorKind};

impl<'m> Editor<'m> {
    /// Removes a property, whose names may be patterns, or the value of an attribute, classification codes or the
    /// material. A warning says if elements still inherit a value.
    ///
    /// # Errors
    ///
    /// If none of the elements has such a value of its own, or the field cannot be removed.
    pub fn remove(&mut self, reach: Reach<'_, 'm>, field: &Field, diagnostics: &mut Diagnostics) -> Result<(), Error> {
        require_own(field)?;
        let names = [Names::of(self.model, field)];
        self.step(Step::Reads(&names), reach, |stage, reach| stage.remove_field(reach, field, diagnostics))
    }

    /// Removes the sets with a name or a pattern, such as `PSet_Revit*`. A name in double quotes is no pattern.
    ///
    /// # Errors
    ///
    /// If none of the elements has such a set, or one would still have it from a type that is not among them. An element
    /// whose own set is removed by its very name may go on to inherit it.
    pub fn remove_sets(
        &mut self,
        reach: Reach<'_, 'm>,
        name: &str,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        let names = [Names::new(self.model, Some(&syntax::unquote(name)), "*")];
        self.step(Step::Reads(&names), reach, |stage, reach| stage.remove_sets_named(reach, name, diagnostics))
    }

    /// Removes every set but those with these names or patterns.
    ///
    /// # Errors
    ///
    /// If a name fits no set and is near one of the model's, or if no name fits any set of the model or the registry. If
    /// an element would still have another set from a type that is not among the elements.
    pub fn keep_sets(
        &mut self,
        reach: Reach<'_, 'm>,
        names: &[impl AsRef<str>],
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        let (names, all) = (names.iter().map(AsRef::as_ref).collect::<Vec<_>>(), [Names::new(self.model, None, "*")]);
        self.step(Step::Reads(&all), reach, |stage, reach| stage.keep_sets(reach, &names, diagnostics))
    }

    /// Removes a set and a property by their two names. One name is that of sets, or if there are none, a field.
    #[cfg(feature = "jobs")]
    pub(crate) fn remove_named(
        &mut self,
        reach: Reach<'_, 'm>,
        set: &str,
        property: Option<&str>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        let Some(property) = property else {
            return match set.contains('.') && !sets_named(self.model, set).occurs() {
                true => self.remove(reach, &set.parse()?, diagnostics),
                false => self.remove_sets(reach, set, diagnostics),
            };
        };
        self.step(Step::Reads(&[Names::new(self.model, Some(set), property)]), reach, |stage, reach| {
            stage.remove_properties(reach, Some(set), property, false, diagnostics)
        })
    }
}

impl<'m> Stage<'m> {
    fn remove_field(
        &mut self,
        reach: Reach<'_, 'm>,
        field: &Field,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        if let Target::Property { set, property } = field.target() {
            return self.remove_properties(reach, set.as_deref(), property, field.is_literal(), diagnostics);
        }
        let (model, mut elements, mut removed) = (self.model(), self.reached(reach), 0);
        if !matches!(field.target(), Target::Classification(_)) {
            let reader = field.reader(model);
            elements.retain(|element| !reader.read(*element).is_ok_and(|value| value.is_missing()));
        }
        for &element in &elements {
            removed += usize::from(self.put_dotted(element, field, None)?);
        }
        self.touched.note(Touch::Discarded, Names::of(model, field), &elements);
        if removed > 0 {
            warn_if_inherited(model, reach, field, diagnostics);
        } else if inheriting_field(model, reach, field) > 0 {
            self.miss(field, format_args!("the elements only inherit {field}; select their types"));
        } else {
            self.miss(field, format_args!("none of the elements has {field}"));
        }
        Ok(())
    }

    fn remove_properties(
        &mut self,
        reach: Reach<'_, 'm>,
        set: Option<&str>,
        property: &str,
        is_literal: bool,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        let (model, elements, mut removed) = (self.model(), self.reached(reach), 0);
        let lookup = model.lookup(set, property);
        let lookup = if is_literal { lookup.literal() } else { lookup.exact_if_present() };
        self.note_discarded(reach, false, |element, set, name| lookup.covers(element, set, name));
        for &element in &elements {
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
        let name = set.map_or(property.to_owned(), |set| format!("{set}.{property}"));
        let advice = "select their types, or clear the value, which hides the type's";
        match (removed, inheriting(reach, |its_type| !lookup.matches(its_type).is_empty())) {
            (0, 0) => {
                let advice = match lookup.near() {
                    _ if set.is_some() && model.set_lookup(property).occurs() && property != "*" => {
                        format!("; {property} is a set, and each set needs a removal of its own")
                    }
                    near => near.map(|(set, name)| format!("; did you mean {set}.{name}?")).unwrap_or_default(),
                };
                self.miss(&name, format_args!("none of the elements has {name}{advice}"));
            }
            (0, _) => self.miss(&name, format_args!("the elements only inherit {name}; {advice}")),
            (_, 0) => {}
            (_, count) => diagnostics.warn(format_args!("{count} of the elements still inherit {name}; {advice}")),
        }
        Ok(())
    }

    fn remove_sets_named(
        &mut self,
        reach: Reach<'_, 'm>,
        set: &str,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        let (model, elements, mut removed) = (self.model(), self.reached(reach), 0);
        let asked = sets_named(model, set);
        let lookup = asked.clone().exact_if_present();
        if asked.is_pattern() && !lookup.is_pattern() {
            diagnostics.note(format_args!("a set is called {set}, so that is taken as its name and not as a pattern"));
        }
        // To remove an element's overrides by their set's very name is to have the type's values show.
        let is_reset = |element: &Element<'m>| {
            let owns =
                || element.properties().any(|it| it.source() == Source::Own && lookup.covers(*element, it.set()));
            !element.is_type() && !lookup.is_pattern() && owns()
        };
        let others: Vec<_> = reach.elements().into_iter().flatten().copied().filter(|it| !is_reset(it)).collect();
        refuse_if_inherited(Reach::Elements(&others), set, |its_type, name| lookup.covers(its_type, name))?;
        if let count @ 1.. = inheriting(reach, |it| it.set_names().iter().any(|name| lookup.covers(it, name))) {
            diagnostics.warn(format_args!("{count} of the elements still inherit {set}; select their types"));
        }
        for &element in &elements {
            removed += self.edit.remove_sets(element, |name| lookup.covers(element, name))?;
        }
        if let Reach::Everywhere = reach {
            removed += self.edit.remove_sets_everywhere(|name| lookup.fits(name));
        }
        self.note_discarded(reach, true, |element, set, _| lookup.covers(element, set));
        if removed == 0 {
            // A script that strips a set from many models must not take a property of that name from one that lacks it.
            let advice = match !lookup.occurs() && model.lookup(None, set).occurs() {
                true => format!("; to remove the property, write \"*.{set}\""),
                false => advice_on(model, set).unwrap_or_default(),
            };
            self.miss(set, format_args!("none of the elements has a set {set}{advice}"));
        }
        Ok(())
    }

    fn keep_sets(&mut self, reach: Reach<'_, 'm>, names: &[&str], diagnostics: &mut Diagnostics) -> Result<(), Error> {
        let (model, elements) = (self.model(), self.reached(reach));
        let lookups: Vec<_> = names.iter().map(|name| sets_named(model, name)).collect();
        let is_known = |lookup: &SetLookup<'m>| {
            lookup.occurs() || model.registry().names_in(model.release()).any(|name| lookup.fits(name))
        };
        let is_any_known = lookups.iter().any(is_known);
        for (name, lookup) in names.iter().zip(&lookups).filter(|(_, lookup)| !lookup.occurs()) {
            match advice_on(model, name) {
                Some(advice) => self.miss(name, format_args!("no set fits {name}, which is to be kept{advice}")),
                None if is_known(lookup) => {}
                None if is_any_known => diagnostics.warn(format_args!("no set fits {name}, which is to be kept")),
                None => self.miss(name, format_args!("no set fits {name}, so none would be kept; remove * to do that")),
            }
        }

        let is_kept = |element: Element<'m>, set: &str| lookups.iter().any(|lookup| lookup.covers(element, set));
        refuse_if_inherited(reach, "*", |its_type, set| !is_kept(its_type, set))?;
        let mut kept_somewhere = HashSet::default();
        for &element in &elements {
            kept_somewhere.extend(element.set_names().into_iter().filter(|set| is_kept(element, set)));
            self.edit.remove_sets(element, |set| !is_kept(element, set))?;
        }
        let is_other = |set: &str| !kept_somewhere.contains(set) && !lookups.iter().any(|lookup| lookup.fits(set));
        if let Reach::Everywhere = reach {
            self.edit.remove_sets_everywhere(is_other);
        }
        self.note_discarded(reach, true, |element, set, _| !is_kept(element, set));
        Ok(())
    }

    /// Notes the elements' own properties that pass the test. After a call on the whole model nothing need be noted.
    fn note_discarded(
        &mut self,
        reach: Reach<'_, 'm>,
        whole_sets: bool,
        test: impl Fn(Element<'m>, &str, &str) -> bool,
    ) {
        let mut holders = HashMap::<_, Vec<_>>::default();
        for &element in reach.elements().unwrap_or_default() {
            let own =
                element.properties().filter(|it| it.source() == Source::Own && test(element, it.set(), it.name()));
            own.for_each(|it| {
                holders.entry((it.set(), if whole_sets { "*" } else { it.name() })).or_default().push(element)
            });
        }
        for ((set, name), holders) in holders {
            self.touched.note(Touch::Discarded, Names::new(self.edit.model(), Some(set), name), &holders);
        }
    }
}

/// As in a field, a name in quotes is no pattern.
fn sets_named<'m>(model: &'m Model, name: &str) -> SetLookup<'m> {
    match syntax::quoted(name) {
        Some((unquoted, "")) if !model.set_lookup(name).occurs() => model.set_lookup(&unquoted).literal(),
        _ => model.set_lookup(name),
    }
}

/// What may have been meant by a name that fits no set of the model.
fn advice_on(model: &Model, name: &str) -> Option<String> {
    let occurs = |name: &str| model.set_lookup(name).occurs();
    let unquoted = name.trim_matches('\'');
    if unquoted != name && occurs(unquoted) {
        return Some("; put it in double quotes, since this shell passes single ones on".to_owned());
    }
    if name.contains([',', ';', ' ']) && name.split([',', ';', ' ']).all(|part| part.is_empty() || occurs(part)) {
        return Some("; name each set by itself".to_owned());
    }
    // A pattern is near a name whose beginning it nearly has.
    let near_start = || {
        let stem = name.strip_suffix('*').filter(|stem| !stem.contains('*'))?;
        let sets: HashSet<_> = model.all_elements().flat_map(Element::set_names).collect();
        let start = |set: &&str| format!("{}*", set.chars().take(stem.chars().count()).collect::<String>());
        let mut starts: Vec<_> = sets.iter().map(start).collect();
        starts.sort_unstable();
        let is_standard = model.registry().names_in(model.release()).any(|set| model.set_lookup(name).fits(set));
        psets_core::suggest(name, starts.iter().map(String::as_str)).filter(|_| !is_standard).map(str::to_owned)
    };
    let near = sets_named(model, name).near().filter(|near| occurs(near)).map(str::to_owned).or_else(near_start);
    near.map(|near| format!("; did you mean {near}?"))
}

/// For each of the elements, those of its types that are not among them.
fn outer_types<'m>(reach: Reach<'_, 'm>) -> impl Iterator<Item = Element<'m>> {
    let elements = reach.elements().unwrap_or_default();
    let ids: HashSet<_> = elements.iter().map(|element| element.id()).collect();
    elements.iter().flat_map(|element| element.type_objects()).filter(move |it| !ids.contains(&it.id()))
}

fn inheriting<'m>(reach: Reach<'_, 'm>, test: impl Fn(Element<'m>) -> bool) -> usize {
    outer_types(reach).filter(|its_type| test(*its_type)).count()
}

fn inheriting_field<'m>(model: &'m Model, reach: Reach<'_, 'm>, field: &Field) -> usize {
    let (reader, is_inherited) = (field.reader(model), !matches!(field.target(), Target::Attribute(_)));
    inheriting(reach, |its_type| is_inherited && !reader.read(its_type).is_ok_and(|value| value.is_missing()))
}

pub(super) fn warn_if_inherited<'m>(model: &'m Model, reach: Reach<'_, 'm>, field: &Field, said: &mut Diagnostics) {
    if let count @ 1.. = inheriting_field(model, reach, field) {
        said.warn(format_args!("{count} of the elements still inherit {field}; select their types"));
    }
}

/// `is_unwanted` takes a type and the name of one of its sets.
fn refuse_if_inherited<'m>(
    reach: Reach<'_, 'm>,
    asked: &str,
    is_unwanted: impl Fn(Element<'m>, &str) -> bool,
) -> Result<(), Error> {
    let unwanted = |its_type: Element<'m>| its_type.set_names().into_iter().find(|set| is_unwanted(its_type, set));
    let found: Vec<_> = outer_types(reach).filter_map(unwanted).collect();
    let Some(first) = found.first() else { return Ok(()) };
    let (count, own) = (counted(found.len(), "element"), if asked == "*" { first } else { asked });
    let advice = format_args!("select the types too, or remove only the elements' own properties, as \"{own}.*\"");
    Err(Error::new(ErrorKind::Query, format_args!("{count} would still have {first} from a type; {advice}")))
}
