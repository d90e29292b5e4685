//! What the standard's sets are in their other releases, whichever of those are linked.
//!
//! The catalog always has one small table of all releases, so that turning on a release's feature changes no edit.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::{LazyLock, OnceLock};

use super::{Definition, Enumeration, Item, Kind, PropertyDefinition};
use crate::Release;

/// A row for each set, with tabs between its cells: the release, the name, the template type, the entities, and then
/// each enumerated property as its name, its enumeration's name and its items. Aliases follow their item after a `=`.
pub struct Outlines(pub &'static str);

inventory::collect!(Outlines);

fn outline(release: Release, name: &str) -> Option<&'static Definition> {
    type Rows = HashMap<&'static str, (&'static str, OnceLock<Option<Box<Definition>>>)>;
    static BY_RELEASE: LazyLock<[Rows; crate::release::RELEASES]> = LazyLock::new(|| {
        std::array::from_fn(|release| {
            let rows = inventory::iter::<Outlines>().flat_map(|table| table.0.lines());
            let own = rows.filter_map(|row| row.strip_prefix(Release::ALL[release].name())?.strip_prefix('\t'));
            own.filter_map(|row| row.split_once('\t')).map(|(name, cells)| (name, (cells, OnceLock::new()))).collect()
        })
    });
    let (cells, built) = BY_RELEASE[release as usize].get(name)?;
    built.get_or_init(|| parse(release, name, cells).map(Box::new)).as_deref()
}

fn parse(release: Release, name: &str, cells: &str) -> Option<Definition> {
    let mut cells = cells.split('\t');
    let mut set = Definition::builder(name).with_release(Some(release)).with_standard(true).0;
    set.template = cells.next()?.parse().ok();
    set.quantities = crate::text::has_quantity_prefix(name);
    set.applies_to = cells.next()?.split(' ').map(|entity| entity.parse().ok()).collect::<Option<_>>()?;
    for cell in cells {
        let mut words = cell.split(' ');
        let (property, enumeration) = (words.next()?, words.next()?);
        let items = words.filter_map(|word| {
            let mut spellings = word.split('=');
            let item = Item::new(spellings.next()?);
            Some(spellings.fold(item, Item::with_alias))
        });
        set.properties.push(PropertyDefinition::enumerated(property, Enumeration::new(enumeration, items)));
    }
    Some(set)
}

impl Definition {
    /// The standard set that this one is in another release, or that holds one of its properties there. It has that
    /// release's name, template type and entities, and of its properties only the enumerated ones.
    ///
    /// It is the set itself for its own release, for a set that is not the standard's, and where there is none.
    pub fn outline_in(&self, release: Release, property: Option<&PropertyDefinition>) -> &Self {
        if !self.standard || self.release.is_none_or(|own| own == release) {
            return self;
        }
        let name = property.and_then(|property| property.set_in(release)).or_else(|| self.name_in(release));
        name.and_then(|name| outline(release, name)).unwrap_or(self)
    }

    /// Like [`PropertyDefinition::in_release`] for one of its properties, with the items that the standard gives its
    /// enumeration in that release.
    pub fn property_in<'a>(
        &self,
        property: &'a PropertyDefinition,
        release: Release,
    ) -> Option<Cow<'a, PropertyDefinition>> {
        let mut there = property.in_release(release)?;
        let outline = self.outline_in(release, Some(property));
        if there.kind == Kind::Enumerated
            && !std::ptr::eq(outline, self)
            && let Some(listed) = outline.property(there.name())
        {
            there.to_mut().enumeration = listed.enumeration.clone();
        }
        Some(there)
    }
}
