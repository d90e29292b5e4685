//! A file's units, and which of them the project assigns to each measure.

mod project;
mod resolve;

use foldhash::HashMap;
use psets_core::entity::{Entity, IfcContext, IfcMonetaryUnit, IfcProject, IfcProjectLibrary};
use psets_core::measure::{Conversion, DataType, Dimension};

pub(crate) use self::project::ProjectUnits;
use crate::load::Graph;
use crate::record::{Record, Records};
use crate::schema::Role;
use crate::step::Token;
use crate::step::index::Slot;
use crate::{Error, limits};

/// Which units numbers are given in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Units {
    /// SI, with angles in radians and temperatures in kelvins.
    #[default]
    Si,
    /// As the file has them.
    File,
}

/// `si` or `file`.
impl std::fmt::Display for Units {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.pad(if *self == Self::Si { "si" } else { "file" })
    }
}

impl std::str::FromStr for Units {
    type Err = crate::Error;

    fn from_str(name: &str) -> Result<Self, crate::Error> {
        [Self::Si, Self::File].into_iter().find(|units| units.to_string().eq_ignore_ascii_case(name)).ok_or_else(|| {
            crate::Error::new(crate::ErrorKind::Query, format_args!("the units are si or file, not {name:?}"))
        })
    }
}

/// A unit that a file declares.
#[derive(Clone, Debug)]
pub struct Unit {
    pub(crate) slot: Slot,
    pub(crate) sort: Sort,
    symbol: Box<str>,
    si_symbol: Box<str>,
    conversion: Conversion,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sort {
    Physical(Dimension),
    Currency,
    /// Has a name and no relation to SI, like "parts".
    ContextDependent,
}

impl Unit {
    /// A readable symbol, such as `mm`, `ft³/min` or `EUR`.
    #[inline]
    pub fn symbol(&self) -> &str {
        &self.symbol
    }

    /// How its numbers become SI. Those of a currency or a context-dependent unit stay as they are.
    #[inline]
    pub fn conversion(&self) -> Conversion {
        self.conversion
    }

    /// The dimension; `None` for a currency or a context-dependent unit.
    pub fn dimension(&self) -> Option<Dimension> {
        if let Sort::Physical(dimension) = self.sort { Some(dimension) } else { None }
    }

    fn means_the_same_as(&self, other: &Self) -> bool {
        self.conversion == other.conversion && (self.sort != Sort::Currency || self.symbol == other.symbol)
    }

    /// Whether its zero is not SI's, as with °C.
    #[inline]
    pub(crate) fn has_offset(&self) -> bool {
        self.conversion != self.conversion.without_offset()
    }
}

/// The symbol that goes with a number of a data type, given the file's unit for it.
#[inline]
pub(crate) fn symbol(unit: Option<&Unit>, data_type: Option<DataType>, units: Units) -> Option<&str> {
    let standard = data_type.and_then(DataType::si_unit);
    match unit {
        None => standard,
        Some(unit) if units == Units::File => Some(&unit.symbol),
        Some(unit) => standard.filter(|_| unit.dimension().is_some()).or(Some(&unit.si_symbol)),
    }
}

type Declared = HashMap<Slot, Result<Unit, Error>>;

pub(crate) struct UnitTable {
    declared: Declared,
    /// The project's units. If there are several projects, a measure on which they differ is unreadable here.
    pub(crate) common: ProjectUnits,
    /// The different assignments of units; empty unless there are at least two.
    pub(crate) differing: Vec<ProjectUnits>,
    /// Each project's record, with its position in `differing`. That is past the end if there were too many.
    pub(crate) projects: Vec<(Slot, usize)>,
    /// Likewise each library that has units of its own.
    pub(crate) libraries: Vec<(Slot, usize)>,
    /// Like `common`, with the libraries counted among the projects.
    pub(crate) mixed: ProjectUnits,
}

impl UnitTable {
    pub(crate) fn new(records: &Records, graph: &mut Graph) -> Self {
        let declared = resolve::all(records, &graph.units);
        let objects = || graph.objects.iter().map(|object| records.at(object.slot));
        let mut projects: Vec<_> = objects().filter(|object| object.class().entity == Some(IfcProject::TYPE)).collect();
        if projects.is_empty() {
            projects.extend(objects().find(|object| object.is_a(IfcContext::TYPE)));
        }
        let has_units = |it: &Record<'_>| it.named("UnitsInContext").is_ok_and(|units| !units.is_null());
        let is_library = |it: &Record<'_>| it.class().entity == Some(IfcProjectLibrary::TYPE) && has_units(it);
        let libraries: Vec<_> = objects().filter(is_library).filter(|it| it.slot != projects[0].slot).collect();
        let mut warn = |warning| graph.warnings.extend((graph.warnings.len() < limits::WARNINGS).then_some(warning));
        let common = ProjectUnits::new(projects.first().copied(), &declared, &mut warn);
        let (differing, mixed) = (Vec::new(), common.clone());
        let mut table = Self { declared, common, mixed, differing, projects: Vec::new(), libraries: Vec::new() };
        if let [first, others @ ..] = &projects[..]
            && others.len() + libraries.len() > 0
        {
            table.projects = vec![table.add(*first, &mut drop)];
            for project in others {
                let added = table.add(*project, &mut warn);
                table.projects.push(added);
            }
            table.common = table.mixed.clone();
            table.libraries = libraries.into_iter().map(|library| table.add(library, &mut warn)).collect();
        }
        if table.differing.len() == 1 {
            table.differing.clear();
        }
        table
    }

    /// Takes in the units of a project or a library, and returns its slot and its position in `differing`.
    fn add(&mut self, context: Record<'_>, warn: &mut impl FnMut(Error)) -> (Slot, usize) {
        let units = ProjectUnits::new(Some(context), &self.declared, warn);
        let agrees = |known: &ProjectUnits| DataType::ALL.iter().all(|it| known.agrees_on(&units, *it));
        let position = self.differing.iter().position(agrees).unwrap_or(self.differing.len());
        if position < self.differing.len() {
            return (context.slot, position);
        }
        for &data_type in DataType::ALL {
            if self.mixed.get(data_type).is_ok() && !self.mixed.agrees_on(&units, data_type) {
                let cause = context.unreadable(format_args!(
                    "the file's projects have different units for {data_type}, and it cannot be told which apply here"
                ));
                self.mixed.refuse(data_type, cause);
            }
        }
        self.differing.extend((position < limits::PROJECTS).then_some(units));
        (context.slot, position)
    }

    /// Every unit that can be read, in the order of ids.
    pub(crate) fn declared(&self) -> Vec<&Unit> {
        let mut units: Vec<_> = self.declared.values().flatten().collect();
        units.sort_unstable_by_key(|unit| unit.slot);
        units
    }

    /// The unit that one of `record`'s attributes refers to, unless that is null.
    pub(crate) fn own(&self, record: Record<'_>, token: Token<'_>) -> Result<Option<&Unit>, Error> {
        if token.is_null() {
            return Ok(None);
        }
        self.declared[&follow_to_unit(record, token)?.slot].as_ref().map(Some).map_err(Error::clone)
    }
}

/// Stands for the unit type that a currency lacks.
const CURRENCY: &str = "MONETARYUNIT";

fn follow_to_unit<'m>(record: Record<'m>, token: Token<'_>) -> Result<Record<'m>, Error> {
    record.follow(token, "a unit", |target| target.class().role == Role::Unit)
}

fn unit_type(unit: Record<'_>) -> Result<String, Error> {
    if unit.is_a(IfcMonetaryUnit::TYPE) {
        return Ok(CURRENCY.to_owned());
    }
    Ok(unit.named("UnitType")?.item().unwrap_or_default().into_owned())
}
