//! Which project's units a record's numbers are in, where a file has projects or libraries whose units differ.

use foldhash::HashMap;

use super::Association;
use crate::schema::Role;
use crate::step::index::Slot;
use crate::units::ProjectUnits;
use crate::{Element, Model, Property};

/// A bit for each of [`UnitTable::differing`](crate::units::UnitTable::differing) that a record belongs to.
type Projects = u64;

pub(super) type Membership = HashMap<Slot, Projects>;

impl Model {
    #[inline]
    fn units_of(&self, slot: impl FnOnce() -> Slot) -> &ProjectUnits {
        if self.units.differing.is_empty() { &self.units.common } else { self.units_among_several(slot()) }
    }

    #[cold]
    fn units_among_several(&self, slot: Slot) -> &ProjectUnits {
        let Some(bits) = self.indexes.membership.get_or_init(|| membership(self)).get(&slot) else {
            return &self.units.common;
        };
        let only = Some(bits).filter(|bits| bits.is_power_of_two());
        only.and_then(|bit| self.units.differing.get(bit.ilog2() as usize)).unwrap_or(&self.units.mixed)
    }
}

impl<'m, E> Element<'m, E> {
    #[inline]
    pub(crate) fn project_units(self) -> &'m ProjectUnits {
        self.model.units_of(|| self.record().slot)
    }

    /// The units of a layer in a file with a library, where they need not be those of the element that has it.
    pub(super) fn units_if_from_library(self) -> Option<&'m ProjectUnits> {
        (!self.model.units.libraries.is_empty()).then(|| self.project_units())
    }
}

impl<'m> Property<'m> {
    /// Those of the set's holders. A set that two projects share has no one meaning where their units differ.
    #[inline]
    pub(crate) fn project_units(self) -> &'m ProjectUnits {
        self.model.units_of(|| self.set)
    }
}

fn membership(model: &Model) -> Membership {
    // Projects past the width of the bits share the last one, which stands for no units of its own.
    let bit = |index: usize| 1 << index.min(Projects::BITS as usize - 1);
    let mut projects: Membership = model.units.projects.iter().map(|(slot, index)| (*slot, bit(*index))).collect();
    let edges = |association| model.edges(association).all().iter();

    // What a library declares has the library's units, whoever uses it.
    let mut fixed: Membership = model.units.libraries.iter().map(|(slot, index)| (*slot, bit(*index))).collect();
    let declaring =
        || [Association::Declaration, Association::Nesting, Association::Aggregation].into_iter().flat_map(edges);
    let libraries = fixed.clone();
    spread(&mut fixed, &libraries, declaring().map(|edge| (edge.to, edge.from)));
    projects.extend(&fixed);

    // Down from each project to all that it holds or declares.
    let held = declaring().chain(edges(Association::Containment)).map(|edge| (edge.to, edge.from));
    let carried = model.all_elements().flat_map(|it| it.carriers().map(move |by| (by.record().slot, it.record().slot)));
    spread(&mut projects, &fixed, held.chain(carried));
    if let [(_, only)] = model.units.projects[..] {
        for object in model.all_elements().map(Element::record).filter(|it| it.class().role == Role::Object) {
            projects.entry(object.slot).or_insert(bit(only));
        }
    }

    // From those to the types, materials and groups that serve them.
    let serving = [Association::Typing, Association::Grouping].into_iter().flat_map(edges);
    spread(&mut projects, &fixed, serving.map(|edge| (edge.from, edge.to)));
    let made_of = model.all_elements().flat_map(|element| {
        let (holder, definitions) = element.materials_with_holder().unwrap_or((element, Vec::new()));
        definitions.into_iter().map(move |definition| (holder.record().slot, definition.record().slot))
    });
    spread(&mut projects, &fixed, made_of);

    let sets = model.all_elements().flat_map(|it| it.own_sets().map(move |set| (it.record().slot, set.attachment.set)));
    spread(&mut projects, &fixed, sets);
    projects
}

/// Gives the second record of each pair the projects of the first, unless its own are `fixed`, and so on from there.
fn spread(projects: &mut Membership, fixed: &Membership, pairs: impl Iterator<Item = (Slot, Slot)>) {
    let mut followers: HashMap<Slot, Vec<Slot>> = HashMap::default();
    for (leader, follower) in pairs.filter(|(_, follower)| !fixed.contains_key(follower)) {
        followers.entry(leader).or_default().push(follower);
    }
    let mut pending: Vec<Slot> = projects.keys().copied().collect();
    while let Some(leader) = pending.pop() {
        let bits = projects[&leader];
        for follower in followers.get(&leader).into_iter().flatten() {
            let known = projects.entry(*follower).or_default();
            if *known | bits != *known {
                *known |= bits;
                pending.push(*follower);
            }
        }
    }
}
