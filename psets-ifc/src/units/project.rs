//! The unit that a project assigns to each measure.

use foldhash::HashMap;
use psets_core::entity::{Entity, IfcUnitAssignment};
use psets_core::measure::DataType;

use super::{CURRENCY, Declared, Sort, Unit, follow_to_unit, unit_type};
use crate::Error;
use crate::record::Record;

/// By `DataType as usize`; `None` stands for SI.
#[derive(Clone)]
pub(crate) struct ProjectUnits(Vec<Result<Option<Unit>, Error>>);

impl ProjectUnits {
    /// The units of a project, or SI throughout for a file without one.
    pub(super) fn new(project: Option<Record<'_>>, declared: &Declared, warn: &mut impl FnMut(Error)) -> Self {
        let mut by_type: HashMap<String, Record<'_>> = HashMap::default();
        // A unit that cannot be found may be any measure's, and taking SI in its place would give wrong numbers.
        let mut lost = None;
        for unit in project.map(listed_units).unwrap_or_default() {
            match unit.and_then(|unit| Ok((unit_type(unit)?, unit))) {
                Ok((unit_type, unit)) => match by_type.get(&unit_type) {
                    Some(first) => rivalry(declared, &unit_type, *first, unit).into_iter().for_each(&mut *warn),
                    None => _ = by_type.insert(unit_type, unit),
                },
                Err(error) => lost = lost.or(Some(error.about("the project's unit is unknown"))),
            }
        }
        let assigned = |data_type: &DataType| {
            let wanted = if *data_type == DataType::Monetary { Some(CURRENCY) } else { data_type.unit_type() };
            match (wanted.and_then(|wanted| by_type.get(wanted)), &lost) {
                (Some(unit), _) => declared[&unit.slot].clone().map(Some),
                (None, Some(error)) if data_type.si_unit().is_some() => Err(error.clone()),
                _ => Ok(None),
            }
        };
        let units = Self(DataType::ALL.iter().map(assigned).collect());
        lost.into_iter().for_each(warn);
        units
    }

    #[inline]
    pub(crate) fn get(&self, data_type: DataType) -> Result<Option<&Unit>, Error> {
        self.0[data_type as usize].as_ref().map(Option::as_ref).map_err(Error::clone)
    }

    /// Whether numbers of this type mean the same in both projects.
    pub(super) fn agrees_on(&self, other: &Self, data_type: DataType) -> bool {
        match (&self.0[data_type as usize], &other.0[data_type as usize]) {
            (Ok(Some(one)), Ok(Some(other))) => one.means_the_same_as(other),
            (Ok(None), Ok(None)) | (Err(_), Err(_)) => true,
            (Ok(Some(unit)), Ok(None)) | (Ok(None), Ok(Some(unit))) => {
                unit.conversion.is_si() && matches!(unit.sort, Sort::Physical(_))
            }
            _ => false,
        }
    }

    /// Makes the numbers of a type unreadable.
    pub(super) fn refuse(&mut self, data_type: DataType, cause: Error) {
        self.0[data_type as usize] = Err(cause);
    }
}

/// The schema allows a project one unit of each type. Two that mean the same do no harm.
fn rivalry(declared: &Declared, unit_type: &str, first: Record<'_>, later: Record<'_>) -> Option<Error> {
    let (used, ignored) = (declared[&first.slot].as_ref().ok()?, declared[&later.slot].as_ref().ok()?);
    (!used.means_the_same_as(ignored) && unit_type != "USERDEFINED").then(|| {
        let (used, ignored) = (&used.symbol, &ignored.symbol);
        later.unreadable(format_args!(
            "the project has both {used} and {ignored} as its {unit_type}; the first, {used}, is used"
        ))
    })
}

/// The units that a project lists. Of those that are missing, only the first is given.
fn listed_units(project: Record<'_>) -> Vec<Result<Record<'_>, Error>> {
    let listed = || {
        let token = project.named("UnitsInContext")?;
        if token.is_null() {
            return Ok(Vec::new());
        }
        let assignment = project.follow(token, "a unit assignment", |target| target.is_a(IfcUnitAssignment::TYPE))?;
        let mut failed = false;
        let units = assignment.named("Units")?.items().map(|token| follow_to_unit(assignment, token));
        Ok(units.filter(|unit| unit.is_ok() || !std::mem::replace(&mut failed, true)).collect())
    };
    listed().unwrap_or_else(|error| vec![Err(error)])
}
