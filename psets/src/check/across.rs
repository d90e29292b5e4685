//! What is wrong between the models of a delivery: one element in two of them, and storeys that disagree.

use std::collections::hash_map::Entry;

use foldhash::HashMap;
use psets_core::Data;
use psets_core::entity::{self as ifc, Entity, EntityType};
use psets_ifc::{Code, Element, Model, Severity, guid};

use super::Check;
use crate::ElementRef;

/// Storeys that are closer than this many metres are at one elevation.
const TOLERANCE: f64 = 0.001;

/// Takes in one model after another, and keeps only its elements' GlobalIds and its storeys.
#[derive(Debug)]
pub struct Across {
    check: Check,
    models: Vec<Clashes>,
    seen: HashMap<[u8; 22], Seen>,
    storeys: Vec<Storey>,
}

/// The first element with a GlobalId.
#[derive(Debug)]
struct Seen {
    id: u64,
    line: u32,
    model: u32,
    entity: Option<EntityType>,
    is_told: bool,
}

/// A name at an elevation, with each model that has it.
#[derive(Debug)]
struct Storey {
    name: String,
    elevation: f64,
    found: Vec<(usize, ElementRef<'static>, usize)>,
}

/// What one model has wrong against the others.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Clashes {
    /// The model's file.
    pub file: String,
    /// What the others' findings call it.
    pub name: String,
    /// The findings, by code and then by message.
    pub findings: Vec<Clash>,
}

/// A finding that takes two models.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Clash {
    /// [`Code::SharedGuid`] or [`Code::StoreyMismatch`].
    pub code: Code,
    /// Its severity in this check.
    pub severity: Severity,
    /// The element.
    pub element: ElementRef<'static>,
    /// Its line.
    pub line: usize,
    /// What is wrong, with the name of another model.
    pub message: String,
    /// Where the element is placed, in metres.
    pub origin: Option<[f64; 3]>,
}

impl Check {
    /// Begins to check models against each other.
    pub fn across(&self) -> Across {
        Across { check: self.clone(), models: Vec::new(), seen: HashMap::default(), storeys: Vec::new() }
    }
}

impl Across {
    /// Adds a model, or these elements of it. Its project, places, grids and types may be in other models too.
    pub fn add<'m>(&mut self, name: &str, model: &'m Model, selected: Option<&[Element<'m>]>) {
        let (position, file) = (self.models.len(), model.name().map_or(name.into(), |path| path.to_string_lossy()));
        self.models.push(Clashes { file: file.into_owned(), name: name.to_owned(), findings: Vec::new() });
        let shared = [ifc::IfcSpatialElement::TYPE, ifc::IfcSpatialStructureElement::TYPE, ifc::IfcGrid::TYPE];
        for element in selected.map_or_else(|| model.all_elements().collect(), <[_]>::to_vec) {
            if element.is_a(ifc::IfcBuildingStorey::TYPE) {
                self.add_storey(position, element);
            } else if element.is_a(ifc::IfcProduct::TYPE) && !shared.iter().any(|entity| element.is_a(*entity)) {
                self.add_element(position, element);
            }
        }
    }

    fn add_element(&mut self, model: usize, element: Element<'_>) {
        let own = element.guid();
        let Some(key) = <[u8; 22]>::try_from(own.as_bytes()).ok().filter(|_| guid::is_valid(&own)) else { return };
        let first = match self.seen.entry(key) {
            Entry::Occupied(first) if first.get().model as usize == model => return,
            Entry::Occupied(first) => first.into_mut(),
            Entry::Vacant(free) => {
                let (id, line, entity) = (element.id(), element.line() as u32, element.entity());
                free.insert(Seen { id, line, model: model as u32, entity, is_told: false });
                return;
            }
        };
        let (later, origin) = (ElementRef::from(element).into_owned(), element.origin().ok().flatten());
        let mut both = vec![(model, first.model as usize, later.clone(), element.line())];
        if !std::mem::replace(&mut first.is_told, true) {
            let name = later.name.clone().filter(|_| first.entity == element.entity());
            let earlier = ElementRef { id: first.id, entity: first.entity.map(|it| it.name().into()), name, ..later };
            both.push((first.model as usize, model, earlier, first.line as usize));
        }
        for (model, other, element, line) in both {
            let message = format!("{} has an element with this GlobalId too", self.models[other].name);
            self.tell(model, Code::SharedGuid, (element, line), message, origin);
        }
    }

    fn add_storey(&mut self, model: usize, storey: Element<'_>) {
        let Some((name, elevation)) = storey.name().zip(storey.elevation().ok().flatten().map(|it| it.si())) else {
            return;
        };
        let found = (model, ElementRef::from(storey).into_owned(), storey.line());
        match self.storeys.iter_mut().find(|it| it.name == name && (it.elevation - elevation).abs() < TOLERANCE) {
            Some(known) => known.found.push(found),
            None => self.storeys.push(Storey { name: name.into_owned(), elevation, found: vec![found] }),
        }
    }

    fn tell(
        &mut self,
        model: usize,
        code: Code,
        (element, line): (ElementRef<'static>, usize),
        message: String,
        origin: Option<[f64; 3]>,
    ) {
        if !self.check.allowed.contains(&code) {
            let severity = super::severity(code, &self.check.denied);
            self.models[model].findings.push(Clash { code, severity, element, line, message, origin });
        }
    }

    /// The findings of each model that has any. Of two storeys that disagree, the one that fewer models have is at fault,
    /// or both if as many have each.
    pub fn finish(mut self) -> Vec<Clashes> {
        let storeys = std::mem::take(&mut self.storeys);
        for own in &storeys {
            let is_akin = |other: &&Storey| {
                let has_guid =
                    |(_, it, _): &(_, ElementRef<'_>, _)| it.guid.is_some() && it.guid == own.found[0].1.guid;
                other.name == own.name
                    || (other.elevation - own.elevation).abs() < TOLERANCE
                    || other.found.iter().any(has_guid)
            };
            let mut rivals: Vec<_> =
                storeys.iter().filter(|other| other.found.len() >= own.found.len()).filter(is_akin).collect();
            rivals.sort_by_key(|rival| std::cmp::Reverse(rival.found.len()));
            for (model, element, line) in &own.found {
                // A model with two buildings has both.
                let mut lacking = rivals.iter().filter(|rival| !rival.is_in(*model));
                let found = lacking.find_map(|rival| Some((rival, rival.found.iter().find(|it| !own.is_in(it.0))?.0)));
                let Some((rival, other)) = found else { continue };
                let message = format!("it is {own}, and {} has {rival}", self.models[other].name);
                self.tell(*model, Code::StoreyMismatch, (element.clone(), *line), message, None);
            }
        }
        self.models.retain(|model| !model.findings.is_empty());
        for model in &mut self.models {
            model.findings.sort_by(|a, b| (a.code, &a.message, a.element.id).cmp(&(b.code, &b.message, b.element.id)));
        }
        self.models
    }
}

impl Storey {
    fn is_in(&self, model: usize) -> bool {
        self.found.binary_search_by_key(&model, |found| found.0).is_ok()
    }
}

impl std::fmt::Display for Storey {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:?} at {} m", self.name, Data::Real((self.elevation * 1e4).round() / 1e4 + 0.0))
    }
}

impl Clashes {
    /// How many findings are errors.
    pub fn errors(&self) -> usize {
        self.findings.iter().filter(|finding| finding.severity == Severity::Error).count()
    }
}

/// Such as `0 errors, 3 warnings against other models`.
impl std::fmt::Display for Clashes {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (errors, counted) = (self.errors(), crate::text::counted);
        write!(
            f,
            "{}, {} against other models",
            counted(errors, "error"),
            counted(self.findings.len() - errors, "warning")
        )
    }
}
