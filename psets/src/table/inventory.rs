//! Which sets and properties the models have.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;
use psets_core::{Kind, Scalar};
use psets_ifc::{Element, Property, Units, parallel};

use super::{Cell, Column, ColumnType, Table};
use crate::Diagnostics;

const ELEMENTS_IN_BATCH: usize = 4096;

/// By the names of set and property.
#[derive(Default)]
pub(super) struct Inventory(BTreeMap<(String, String), Usage>);

#[derive(Default)]
struct Usage {
    kinds: BTreeSet<String>,
    measures: BTreeSet<String>,
    units: BTreeSet<String>,
    /// The elements that have the property.
    count: usize,
    /// Those of them that have a value in it.
    filled: usize,
    /// The elements that were counted last in each, since one may have two values of one name.
    last: [usize; 2],
}

impl Inventory {
    pub(super) fn add(&mut self, elements: &[Element<'_>], units: Units, diagnostics: &mut Diagnostics) {
        for survey in parallel::each(elements.chunks(ELEMENTS_IN_BATCH), |elements| Survey::of(elements, units)) {
            diagnostics.extend(survey.faults);
            for ((set, property), usage) in survey.usages {
                self.0.entry((set.to_owned(), property.to_owned())).or_default().merge(usage);
            }
        }
    }

    pub(super) fn finish(self) -> Table {
        let texts = ["set", "property", "kind", "measure", "unit"].map(|title| Column::new(title, ColumnType::Text));
        let counts = ["count", "filled"].map(|title| Column::new(title, ColumnType::Integer));
        let mut table = Table::new(texts.into_iter().chain(counts));
        let joined = |names: BTreeSet<String>| Cell::from(names.into_iter().reduce(|all, name| all + "; " + &name));
        for ((set, property), usage) in self.0 {
            let (kinds, measures, units) = (joined(usage.kinds), joined(usage.measures), joined(usage.units));
            table.push([set.into(), property.into(), kinds, measures, units, usage.count.into(), usage.filled.into()]);
        }
        table
    }
}

/// What one thread has found.
#[derive(Default)]
struct Survey<'m> {
    usages: HashMap<(&'m str, &'m str), Usage>,
    faults: Vec<crate::Error>,
}

impl<'m> Survey<'m> {
    fn of(elements: &[Element<'m>], units: Units) -> Self {
        let mut survey = Self::default();
        let with_place = |(at, element): (usize, &Element<'m>)| element.properties().map(move |it| (at + 1, it));
        for (element, property) in elements.iter().enumerate().flat_map(with_place) {
            let usage = survey.usages.entry((property.set(), property.name())).or_default();
            survey.faults.extend(usage.add(element, property, units).err());
        }
        survey
    }
}

impl Usage {
    fn add(&mut self, element: usize, property: Property<'_>, units: Units) -> Result<(), crate::Error> {
        self.count += usize::from(std::mem::replace(&mut self.last[0], element) != element);
        let value = property.value();
        insert(&mut self.kinds, Kind::name(value.as_ref().map_or_else(|_| property.kind(), |value| value.kind())));
        let value = value?;
        self.filled += usize::from(!value.is_null() && std::mem::replace(&mut self.last[1], element) != element);
        value.scalars().filter_map(Scalar::type_name).for_each(|measure| insert(&mut self.measures, measure));
        property.unit(units).into_iter().for_each(|unit| insert(&mut self.units, unit));
        Ok(())
    }

    fn merge(&mut self, other: Self) {
        self.kinds.extend(other.kinds);
        self.measures.extend(other.measures);
        self.units.extend(other.units);
        self.count += other.count;
        self.filled += other.filled;
    }
}

fn insert(names: &mut BTreeSet<String>, name: &str) {
    if !names.contains(name) {
        names.insert(name.to_owned());
    }
}
