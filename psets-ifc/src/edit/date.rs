//! Dates and times in IFC2X3, which has no text for them. A property there refers to a record that holds the numbers.

use psets_core::entity::{self as ifc, Entity, EntityType};
use psets_core::measure::DataType;
use psets_core::{Data, Kind, PropertyDefinition, Release, Scalar, Value};

use super::encode::{Encoder, unwritable};
use super::place::mismatch;
use super::syntax::{NULL, real, reference};
use crate::record::Record;
use crate::step::Number;
use crate::{Error, Property};

/// Each type of the later releases, with the entity that stands for it in IFC2X3.
const ENTITIES: [(DataType, EntityType); 3] = [
    (DataType::Date, ifc::IfcCalendarDate::TYPE),
    (DataType::DateTime, ifc::IfcDateAndTime::TYPE),
    (DataType::TimeOfDay, ifc::IfcLocalTime::TYPE),
];

/// The type of the dates or times that records of this entity hold.
pub(super) fn data_type_of(entity: EntityType) -> Option<DataType> {
    ENTITIES.iter().find(|(_, known)| *known == entity).map(|(data_type, _)| *data_type)
}

/// The value's one date or time, if the release needs a record for that.
pub(super) fn needing_record<'a, 'v>(value: &'a Value<'v>, release: Release) -> Option<&'a Scalar<'v>> {
    let is_date = |scalar: &Scalar<'_>| ENTITIES.iter().any(|(data_type, _)| scalar.data_type() == Some(*data_type));
    match value {
        Value::Single(scalar) if release == Release::Ifc2x3 && !scalar.is_null() && is_date(scalar) => Some(scalar),
        _ => None,
    }
}

/// Checks a date or a time against the definition of a reference, which says which of them it refers to.
pub(super) fn check_fit(date: &Scalar<'_>, definition: &PropertyDefinition) -> Result<(), Error> {
    let found = date.data_type().unwrap_or(DataType::Date);
    match definition.target().filter(|target| data_type_of(*target) != Some(found)) {
        Some(target) => Err(mismatch(format_args!("expected a reference to an {target}, found {found} {date}"))),
        // A definition of a later release does not say what IFC2X3 refers to, and there that is mostly the day alone.
        None if definition.target().is_none()
            && definition.kind_in(Release::Ifc4) == Kind::Single
            && found != DataType::Date =>
        {
            Err(mismatch(format_args!(
                "it is not known that IFC2X3 has a time of day here; give a date, and not {date}"
            )))
        }
        None => found.validate(date.data()).map_err(mismatch),
    }
}

impl Property<'_> {
    /// The date or time that a reference to an `IfcCalendarDate`, `IfcDateAndTime` or `IfcLocalTime` stands for, as the
    /// `IfcDate`, `IfcDateTime` or `IfcTime` of later releases. It is `None` for any other property.
    pub fn date(self) -> Option<Scalar<'static>> {
        if self.model.release() != Release::Ifc2x3 || self.kind() != Kind::Reference || self.attribute.is_some() {
            return None;
        }
        read(follow(self.record(), "PropertyReference")?)
    }
}

/// The date or time in a record, if it holds a valid one.
pub(crate) fn read(record: Record<'_>) -> Option<Scalar<'static>> {
    let data_type = data_type_of(record.class().entity?)?;
    let text = match data_type {
        DataType::Date => date_text(record)?,
        DataType::TimeOfDay => time_text(record)?,
        _ => {
            format!("{}T{}", date_text(follow(record, "DateComponent")?)?, time_text(follow(record, "TimeComponent")?)?)
        }
    };
    let data = Data::Text(text.into());
    data_type.validate(&data).is_ok().then(|| Scalar::new(data_type, data))
}

fn follow<'m>(record: Record<'m>, attribute: &str) -> Option<Record<'m>> {
    record.records.get(record.named(attribute).ok()?.reference()?)
}

fn number(record: Record<'_>, attribute: &str) -> Option<f64> {
    record.named(attribute).ok()?.number().map(Number::real)
}

fn date_text(date: Record<'_>) -> Option<String> {
    let [year, month, day] = ["YearComponent", "MonthComponent", "DayComponent"].map(|name| number(date, name));
    Some(format!("{:04}-{:02}-{:02}", year?, month?, day?))
}

fn time_text(time: Record<'_>) -> Option<String> {
    let [minute, second] = ["MinuteComponent", "SecondComponent"].map(|name| number(time, name).unwrap_or(0.0));
    let padding = if second < 10.0 { "0" } else { "" };
    let local = format!("{:02}:{minute:02}:{padding}{second}", number(time, "HourComponent")?);
    let Some(zone) = follow(time, "Zone") else { return Some(local) };

    let sign = if zone.named("Sense").ok()?.item()? == "BEHIND" { -1.0 } else { 1.0 };
    let standard = sign * (number(zone, "HourOffset")? * 60.0 + number(zone, "MinuteOffset").unwrap_or(0.0));
    let minutes = (standard + number(time, "DaylightSavingOffset").unwrap_or(0.0) * 60.0) as i64;
    let (sign, ahead) = (if minutes < 0 { '-' } else { '+' }, minutes.unsigned_abs());
    Some(if ahead == 0 { local + "Z" } else { format!("{local}{sign}{:02}:{:02}", ahead / 60, ahead % 60) })
}

/// Digits without the zeros that pad them.
fn whole(digits: &str) -> Vec<u8> {
    digits.parse::<u32>().map_or(NULL.to_vec(), |number| number.to_string().into_bytes())
}

impl Encoder<'_> {
    /// Adds the records of a date or a time, and returns the reference to it.
    pub(super) fn date(&mut self, date: &Scalar<'_>) -> Result<Vec<u8>, Error> {
        let (data_type, text) = (date.data_type().unwrap_or(DataType::Date), date.as_str().unwrap_or_default());
        data_type.validate(date.data()).map_err(unwritable)?;
        match text.split_once('T') {
            Some((day, time)) => {
                let given = [("DateComponent", &*self.calendar_date(day)?), ("TimeComponent", &self.local_time(time)?)];
                self.compose(ifc::IfcDateAndTime::TYPE, &given).map(reference)
            }
            None if data_type == DataType::Date => self.calendar_date(text),
            None => self.local_time(text),
        }
    }

    fn calendar_date(&mut self, text: &str) -> Result<Vec<u8>, Error> {
        let [year, month, day @ [_, _]] = text.as_bytes().split(|byte| *byte == b'-').collect::<Vec<_>>()[..] else {
            return Err(unwritable(format_args!("IFC2X3 cannot hold a date with a time zone, such as {text}")));
        };
        let [year, month, day] = [year, month, day].map(|digits| whole(&String::from_utf8_lossy(digits)));
        let given = [("DayComponent", &*day), ("MonthComponent", &month), ("YearComponent", &year)];
        self.compose(ifc::IfcCalendarDate::TYPE, &given).map(reference)
    }

    fn local_time(&mut self, text: &str) -> Result<Vec<u8>, Error> {
        let (local, zone) = text.split_at(text.find(['Z', '+', '-']).unwrap_or(text.len()));
        let numbers: Vec<f64> = local.split(':').filter_map(|part| part.parse().ok()).collect();
        let [hour @ ..24.0, minute, second @ ..60.0] = numbers[..] else {
            return Err(unwritable(format_args!("IFC2X3 cannot hold the time {text}: its day ends with 23:59:59")));
        };
        let zone = match zone.get(1..) {
            Some(offset) => {
                let (hours, minutes) = offset.split_once(':').unwrap_or(("0", "0"));
                let sense: &[u8] = if zone.starts_with('-') { b".BEHIND." } else { b".AHEAD." };
                let given = [("HourOffset", &*whole(hours)), ("MinuteOffset", &whole(minutes)), ("Sense", sense)];
                reference(self.compose(ifc::IfcCoordinatedUniversalTimeOffset::TYPE, &given)?)
            }
            None => NULL.to_vec(),
        };
        let [hour, minute] = [hour, minute].map(|number| number.to_string().into_bytes());
        let given = [
            ("HourComponent", &*hour),
            ("MinuteComponent", &minute),
            ("SecondComponent", &real(second)),
            ("Zone", &zone),
        ];
        self.compose(ifc::IfcLocalTime::TYPE, &given).map(reference)
    }
}
