//! What a revision does to the counts, areas and volumes of each storey and type.

use std::collections::BTreeMap;

use psets_core::entity::{self as ifc, Entity};
use psets_core::measure::DataType;
use psets_ifc::{Element, Model, PropertyLookup, Relation};
use serde::Serialize;

use super::Revision;

/// The names of the standard's quantities, the most telling first.
const AREAS: &[&str] =
    &["NetSideArea", "NetFloorArea", "NetArea", "GrossSideArea", "GrossFloorArea", "GrossArea", "Area"];
const VOLUMES: &[&str] = &["NetVolume", "GrossVolume", "Volume"];

/// The elements and spaces of one entity and one type on one storey, in the older model and in the newer.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Total {
    /// The storey's name.
    pub storey: Option<String>,
    /// The entity.
    pub entity: String,
    /// The name of the type object.
    #[serde(rename = "type")]
    pub type_name: Option<String>,
    /// How many there were, and are.
    pub count: [usize; 2],
    /// Their area, if any of them states one.
    pub area: Option<Quantity>,
    /// Their volume, if any of them states one.
    pub volume: Option<Quantity>,
}

/// The sums of one quantity in a [`Total`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Quantity {
    /// The quantity's name, such as `NetVolume`. Quantities of different names are never added or compared.
    pub name: &'static str,
    /// Before and after, in SI.
    pub sum: [f64; 2],
    /// How many elements lack one clear value, and so are not in the sums.
    pub lacking: [usize; 2],
}

impl Quantity {
    fn has_changed(&self) -> bool {
        (self.sum[1] - self.sum[0]).abs() > 1e-9 * self.sum[0].abs() || self.lacking[0] != self.lacking[1]
    }
}

type Lookups<'m> = Vec<(&'static str, [PropertyLookup<'m>; 2])>;

impl<'m> Revision<'m> {
    /// The totals that have changed, by storey, entity and type. Openings are left out, and a part is not added to a
    /// whole of its own kind.
    pub fn totals(&self) -> Vec<Total> {
        let is_counted = |it: &Element<'_>| {
            it.is_a(ifc::IfcElement::TYPE) && !it.is_a(ifc::IfcFeatureElementSubtraction::TYPE)
                || it.is_a(ifc::IfcSpace::TYPE)
        };
        let names = |all: Vec<Element<'m>>| {
            Some(all.into_iter().filter_map(Element::name).collect::<Vec<_>>().join("; ")).filter(|it| !it.is_empty())
        };
        let key = |it: Element<'m>| (names(it.storeys()), it.entity_name(), names(it.type_objects()));
        let mut groups = BTreeMap::<_, [Vec<Element<'m>>; 2]>::new();
        for element in
            self.changes.iter().flat_map(|it| [it.pair.older(), it.pair.newer()]).flatten().filter(is_counted)
        {
            groups.entry(key(element)).or_default();
        }
        for pair in self.pairs.iter().take(if groups.is_empty() { 0 } else { usize::MAX }) {
            for (side, element) in [pair.older(), pair.newer()].into_iter().enumerate() {
                let Some(element) = element.filter(is_counted) else { continue };
                groups.get_mut(&key(element)).into_iter().for_each(|sides| sides[side].push(element));
            }
        }
        let lookups = |names: &[&'static str]| -> Lookups<'m> {
            let all = names.iter().map(|name| (*name, self.models.map(|model: &'m Model| model.lookup(None, name))));
            all.filter(|(_, lookups)| lookups.iter().any(PropertyLookup::occurs)).collect()
        };
        let (areas, volumes) = (lookups(AREAS), lookups(VOLUMES));
        let total =
            |((storey, entity, type_name), sides): ((_, std::borrow::Cow<'_, str>, _), [Vec<Element<'m>>; 2])| Total {
                storey,
                entity: entity.into_owned(),
                type_name,
                count: sides.each_ref().map(Vec::len),
                area: quantity(&areas, DataType::Area, &sides),
                volume: quantity(&volumes, DataType::Volume, &sides),
            };
        let has_changed =
            |it: &Total| it.count[0] != it.count[1] || it.area.iter().chain(&it.volume).any(Quantity::has_changed);
        groups.into_iter().map(total).filter(has_changed).collect()
    }
}

/// The quantity that most of the elements have.
fn quantity(lookups: &Lookups<'_>, measure: DataType, sides: &[Vec<Element<'_>>; 2]) -> Option<Quantity> {
    let of_side = |lookup: &PropertyLookup<'_>, elements: &[Element<'_>]| {
        let value = |element: Element<'_>| {
            let value = lookup.find_one(element).ok()??.value().ok()?;
            value.as_scalar().filter(|scalar| scalar.data_type() == Some(measure))?.as_f64()
        };
        let values: foldhash::HashMap<_, _> = elements.iter().filter_map(|it| Some((it.id(), value(*it)?))).collect();
        let has_own = |whole: &Element<'_>| values.get(&whole.id()).is_some_and(|value| *value != 0.0);
        let apart =
            elements.iter().filter(|it| !it.ancestors(&[Relation::Aggregation, Relation::Nesting]).iter().any(has_own));
        let (mut known, mut lacking) = (Vec::new(), 0);
        apart.for_each(|it| values.get(&it.id()).map_or_else(|| lacking += 1, |value| known.push(*value)));
        // The order of the records must not show in the last digit.
        known.sort_by(f64::total_cmp);
        (known.iter().fold(0.0, |sum, value| sum + value), lacking)
    };
    let all = lookups.iter().map(|(name, lookups)| {
        let both = [0, 1].map(|side| of_side(&lookups[side], &sides[side]));
        Quantity { name, sum: both.map(|it| it.0), lacking: both.map(|it| it.1) }
    });
    let lacking = |it: &Quantity| it.lacking[0] + it.lacking[1];
    all.min_by_key(lacking).filter(|best| lacking(best) < sides[0].len() + sides[1].len())
}
