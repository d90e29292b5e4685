//! Where an element is. A file may put it into several places, and then none of them is picked.

use psets_core::entity::{
    Entity, IfcBuilding, IfcBuildingStorey, IfcFacility, IfcSite, IfcSpace, IfcSpatialElement,
    IfcSpatialStructureElement,
};
use psets_core::measure::Length;

use super::{Association, Relation};
use crate::element::{agreed, by_name};
use crate::schema::Link;
use crate::{Element, Error, limits};

type Test<'a> = &'a dyn Fn(Element<'_>) -> bool;

fn is_spatial(element: Element<'_>) -> bool {
    element.is_a(IfcSpatialStructureElement::TYPE) || element.is_a(IfcSpatialElement::TYPE)
}

/// Before IFC4X3 a building is the only facility, and is not called one.
fn is_facility(element: Element<'_>) -> bool {
    element.is_a(IfcBuilding::TYPE) || element.is_a(IfcFacility::TYPE)
}

impl<'m, E> Element<'m, E> {
    /// The site, building, storey or space that the element is directly in. A part without one has its whole's, a door
    /// its wall's, and a port its element's. It is `None` also if there are [several](Self::containers).
    pub fn container(self) -> Option<Element<'m>> {
        agreed(self.containers())
    }

    /// Every place that the element is directly in, by name. A door is often put into the spaces on both its sides.
    pub fn containers(self) -> Vec<Element<'m>> {
        let mut found = Vec::new();
        Climb::new(self.into_any(), &is_spatial, &mut |place| found.push(place), true).above(self.into_any(), 0);
        by_name(found)
    }

    /// The space that the element is in, directly or through its wholes. A space's is itself. It is `None` also if there are
    /// [several](Self::spaces).
    pub fn space(self) -> Option<Element<'m, IfcSpace>> {
        self.into_any().only_place(&|it| it.is_a(IfcSpace::TYPE))?.cast()
    }

    /// Every space that it is in, by name.
    pub fn spaces(self) -> Vec<Element<'m>> {
        self.into_any().all_places(&|it| it.is_a(IfcSpace::TYPE))
    }

    /// The storey that the element is in, directly or not. A storey's is itself. It is `None` also if there are
    /// [several](Self::storeys).
    pub fn storey(self) -> Option<Element<'m, IfcBuildingStorey>> {
        self.into_any().only_place(&|it| it.is_a(IfcBuildingStorey::TYPE))?.cast()
    }

    /// Every storey that it is in, by name.
    pub fn storeys(self) -> Vec<Element<'m>> {
        self.into_any().all_places(&|it| it.is_a(IfcBuildingStorey::TYPE))
    }

    /// The building that the element is in, directly or not. A building's is itself. It is `None` also if there are
    /// [several](Self::buildings).
    pub fn building(self) -> Option<Element<'m, IfcBuilding>> {
        self.into_any().only_place(&|it| it.is_a(IfcBuilding::TYPE))?.cast()
    }

    /// Every building that it is in, by name.
    pub fn buildings(self) -> Vec<Element<'m>> {
        self.into_any().all_places(&|it| it.is_a(IfcBuilding::TYPE))
    }

    /// The nearest site that the element is in, directly or not. A site's is itself. It is `None` also if there are
    /// [several](Self::sites).
    pub fn site(self) -> Option<Element<'m, IfcSite>> {
        self.into_any().only_place(&|it| it.is_a(IfcSite::TYPE))?.cast()
    }

    /// Every site that it is in, by name.
    pub fn sites(self) -> Vec<Element<'m>> {
        self.into_any().all_places(&|it| it.is_a(IfcSite::TYPE))
    }

    /// The building, road, railway or bridge that the element is in. It is `None` also if there are
    /// [several](Self::facilities).
    pub fn facility(self) -> Option<Element<'m>> {
        self.into_any().only_place(&is_facility)
    }

    /// Every facility that it is in, by name.
    pub fn facilities(self) -> Vec<Element<'m>> {
        self.into_any().all_places(&is_facility)
    }

    /// The spaces that the element bounds, by name: a wall's rooms, or the two of a door. Those of the opening that it
    /// fills count too. It goes by the file's space boundaries, which not every export has.
    pub fn adjacent_spaces(self) -> Vec<Element<'m>> {
        let bounding = self.parents(Relation::Filling).chain([self.into_any()]);
        let bounded = bounding.flat_map(|it| it.associations(Association::Bounding));
        by_name(bounded.map(|edge| self.model.element_at(edge.to)).filter(|it| it.is_a(IfcSpace::TYPE)).collect())
    }

    /// A storey's `Elevation`. Where the file leaves that out, and for any other element, it is the height of the
    /// [origin](Self::origin).
    ///
    /// # Errors
    ///
    /// If the attribute or the placement cannot be read.
    pub fn elevation(self) -> Result<Option<Length>, Error> {
        let height = match self.attribute_named("Elevation")?.and_then(|it| it.as_f64()) {
            None => self.origin()?.map(|[_, _, z]| z),
            stated => stated,
        };
        height.map(Length::try_from_si).transpose()
    }
}

impl<'m> Element<'m> {
    fn only_place(self, is_wanted: Test<'_>) -> Option<Self> {
        let (mut first, mut is_only) = (None, true);
        Climb::new(self, is_wanted, &mut |place| is_only &= *first.get_or_insert(place) == place, false).at(self, 0);
        first.filter(|_| is_only)
    }

    fn all_places(self, is_wanted: Test<'_>) -> Vec<Self> {
        let mut found = Vec::new();
        Climb::new(self, is_wanted, &mut |place| found.push(place), false).at(self, 0);
        by_name(found)
    }

    /// What it takes its place from if it has no container: its whole, the opening that it fills, or what it voids.
    pub(super) fn carriers(self) -> impl Iterator<Item = Self> {
        self.model.graph.carriers(self.index).map(move |index| Element::new(self.model, index))
    }
}

/// Goes outwards from an element on every way there is, as far as the first wanted place on each.
struct Climb<'a, 'm> {
    is_wanted: Test<'a>,
    found: &'a mut dyn FnMut(Element<'m>),
    takes_any_container: bool,
    /// Cycles would otherwise double the ways at each level.
    steps_left: usize,
}

impl<'a, 'm> Climb<'a, 'm> {
    fn new(
        start: Element<'m>,
        is_wanted: Test<'a>,
        found: &'a mut dyn FnMut(Element<'m>),
        takes_any_container: bool,
    ) -> Self {
        let steps_left = limits::LEVELS * (limits::LEVELS + start.model.graph.further_tie_count());
        Self { is_wanted, found, takes_any_container, steps_left }
    }

    /// Whether a place was found at or above the element.
    fn at(&mut self, element: Element<'m>, level: usize) -> bool {
        let is_wanted = (self.is_wanted)(element);
        if is_wanted {
            (self.found)(element);
        }
        is_wanted || self.above(element, level)
    }

    fn above(&mut self, element: Element<'m>, level: usize) -> bool {
        if level + 1 >= limits::LEVELS || self.steps_left == 0 {
            return false;
        }
        self.steps_left -= 1;
        let mut is_found = false;
        for container in element.ties(Link::Container) {
            if self.takes_any_container {
                (self.found)(container);
            }
            is_found |= self.takes_any_container || self.at(container, level + 1);
        }
        is_found || element.carriers().fold(false, |any, carrier| self.at(carrier, level + 1) | any)
    }
}
