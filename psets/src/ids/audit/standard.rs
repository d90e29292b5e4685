//! A property facet against the standard's own sets.

use psets_core::measure::DataType;
use psets_core::text::has_reserved_prefix;
use psets_core::{Definition, NameMatch, PropertyDefinition, Release, registry};
use psets_formats::ids::{Parameter, PropertyFilter};

use super::Weight;
use super::rules::Auditor;

/// The standard's sets of exactly this name in these releases, the newest first.
pub(super) fn standard_sets(name: &str, releases: &[Release]) -> Vec<&'static Definition> {
    releases
        .iter()
        .rev()
        .filter_map(|release| registry().get_in(*release, name))
        .filter(|set| set.is_standard())
        .collect()
}

impl Auditor<'_> {
    pub(super) fn standard_property(&mut self, filter: &PropertyFilter) {
        let releases = self.specification.releases();
        // A program may be built without some release's sets.
        if !releases.iter().all(|release| registry().in_release(*release).any(Definition::is_standard)) {
            return;
        }
        let mut sets = Vec::new();
        for name in filter.set().values() {
            let found = standard_sets(name, releases);
            if found.is_empty() {
                self.unknown_set(name);
            }
            sets.extend(found);
        }
        // A property may be meant for one of the user's own sets.
        let is_standard = |name| sets.iter().any(|set| set.name() == name);
        let Some(first) = sets.first().filter(|_| filter.set().values().all(is_standard)) else { return };
        for name in filter.name().values() {
            let properties: Vec<_> = sets.iter().filter_map(|set| set.property(name)).collect();
            match properties.is_empty() {
                true => self.unknown_property(first, name),
                false => self.compare(filter, first, &properties),
            }
        }
    }

    fn unknown_set(&mut self, name: &str) {
        let Some(&release) = self.specification.releases().last() else { return };
        if let Some((set, NameMatch::OtherCase)) = registry().find(release, name) {
            self.add(Weight::Slip, format_args!("the standard's set is spelt {}, and not {name}", set.name()));
        } else if !standard_sets(name, Release::ALL).is_empty() {
            self.add(Weight::Doubt, format_args!("the standard has {name}, but not in {}", self.release_names()));
        } else if let Some(Err(error)) = has_reserved_prefix(name).then(|| registry().require(Some(release), name)) {
            let is_near = psets_core::suggest(name, registry().names_in(release)).is_some();
            self.add(
                if is_near { Weight::Slip } else { Weight::Mistake },
                format_args!("this prefix is the standard's own: {error}"),
            );
        }
    }

    fn unknown_property(&mut self, set: &Definition, name: &str) {
        let set_name = set.name();
        if standard_sets(set_name, Release::ALL).iter().any(|other| other.property(name).is_some()) {
            let message = format!("the standard has {set_name}.{name}, but not in {}", self.release_names());
            return self.add(Weight::Doubt, message);
        }
        let near = set.find_property(name).map(|(property, _)| property.name());
        let near = near.or_else(|| psets_core::suggest(name, set.properties().iter().map(PropertyDefinition::name)));
        let advice = near.map(|near| format!("; did you mean {near}?")).unwrap_or_default();
        let weight = if near.is_some() { Weight::Slip } else { Weight::Mistake };
        self.add(weight, format_args!("the standard's {set_name} has no property {name:?}{advice}"));
    }

    /// `properties` is one property as each release defines it.
    fn compare(&mut self, filter: &PropertyFilter, set: &Definition, properties: &[&PropertyDefinition]) {
        let subject = format!("{}.{}", set.name(), properties[0].name());
        let mut measures = properties.iter().flat_map(|property| property.measures());
        if let Some(wanted) = filter.data_type().and_then(|data_type| data_type.data_type())
            && let Some(own) = properties[0].measures().last()
            && !measures.any(|measure| [wanted, DataType::AnyValue].contains(measure))
        {
            let weight = if self.is_choosing() { Weight::Slip } else { Weight::Mistake };
            self.add(weight, format_args!("the standard's {subject} is an {own}, and no {wanted}"));
        }
        let items = || properties.iter().filter_map(|property| property.enumeration()).flat_map(|it| it.items());
        let mut values = filter.value().into_iter().flat_map(Parameter::values).filter(|_| items().next().is_some());
        if let Some(value) = values.find(|value| !items().any(|item| item.value() == *value)) {
            self.add(Weight::Doubt, format_args!("the standard's {subject} has no item {value:?}"));
        }
    }
}
