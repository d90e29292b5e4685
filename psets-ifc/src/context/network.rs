//! Ports, and the elements that they join into networks of ducts, pipes and cables.

use foldhash::HashSet;
use psets_core::entity::IfcPort;

use super::{Association, Relation};
use crate::Element;

/// Which connections a walk follows.
#[derive(Clone, Copy, PartialEq)]
enum Way {
    Any,
    Upstream,
    Downstream,
}

impl<'m, E> Element<'m, E> {
    /// The element's ports, whether it nests them as in IFC4 or is connected to them as in IFC2X3.
    pub fn ports(self) -> impl Iterator<Item = Element<'m, IfcPort>> + use<'m, E> {
        let connected = self.model.edges(Association::Porting).to(self.record().slot).iter();
        let all = self.children(Relation::Nesting).chain(connected.map(move |edge| self.model.element_at(edge.from)));
        let mut seen = HashSet::default();
        all.filter_map(Element::cast).filter(move |port| seen.insert(port.index))
    }

    /// The elements that its ports lead to, each once. For a port they are those that it leads to itself.
    pub fn connected(self) -> impl Iterator<Item = Element<'m>> + use<'m, E> {
        self.into_any().neighbours(Way::Any).into_iter()
    }

    /// The other elements that can be reached through ports, each once, the nearest first.
    pub fn network(self) -> impl Iterator<Item = Element<'m>> + use<'m, E> {
        self.into_any().reachable(Way::Any).into_iter()
    }

    /// The elements that feed this one, directly or not, the nearest first.
    ///
    /// A connection has a direction if one of its ports is a `SOURCE` or a `SINK`, and the other is not the same. The
    /// walk ends at any other.
    pub fn upstream(self) -> impl Iterator<Item = Element<'m>> + use<'m, E> {
        self.into_any().reachable(Way::Upstream).into_iter()
    }

    /// The elements that this one feeds, directly or not, by the rule of [`upstream`](Self::upstream).
    pub fn downstream(self) -> impl Iterator<Item = Element<'m>> + use<'m, E> {
        self.into_any().reachable(Way::Downstream).into_iter()
    }
}

impl<'m> Element<'m> {
    fn neighbours(self, way: Way) -> Vec<Self> {
        let (model, connections) = (self.model, self.model.edges(Association::Connection));
        let (mut found, mut seen) = (Vec::new(), HashSet::from_iter([self]));
        for port in self.cast::<IfcPort>().into_iter().chain(self.ports()).map(Element::into_any) {
            let slot = port.record().slot;
            let others =
                connections.from(slot).iter().map(|it| it.to).chain(connections.to(slot).iter().map(|it| it.from));
            for other in others.map(|slot| model.element_at(slot)) {
                let follows = match way {
                    Way::Any => true,
                    Way::Upstream => other.outflow() > port.outflow(),
                    Way::Downstream => port.outflow() > other.outflow(),
                };
                let connected = other.associations(Association::Porting).iter().map(|edge| model.element_at(edge.to));
                found
                    .extend(other.parents(Relation::Nesting).chain(connected).filter(|it| follows && seen.insert(*it)));
            }
        }
        found
    }

    /// 1 for a port that is a source, -1 for a sink, and 0 if it is both or the file does not say.
    fn outflow(self) -> i8 {
        match self.record().named("FlowDirection").ok().and_then(|it| it.item()).as_deref() {
            Some("SOURCE") => 1,
            Some("SINK") => -1,
            _ => 0,
        }
    }

    fn reachable(self, way: Way) -> Vec<Self> {
        let (mut found, mut seen, mut done) = (vec![self], HashSet::from_iter([self]), 0);
        while let Some(&element) = found.get(done) {
            found.extend(element.neighbours(way).into_iter().filter(|it| seen.insert(*it)));
            done += 1;
        }
        found.split_off(1)
    }
}
