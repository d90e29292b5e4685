//! Where an element's own coordinates start. It needs the placements alone, and no shape.

use psets_core::entity::{Entity, IfcAxis2Placement2D, IfcAxis2Placement3D, IfcLinearPlacement, IfcLocalPlacement};
use psets_core::measure::DataType;

use crate::record::Record;
use crate::source::Wrapping;
use crate::step::{Number, Token};
use crate::{Element, Error, ErrorKind, limits};

type Vector = [f64; 3];

impl<E> Element<'_, E> {
    /// The origin of the element's placement, in the project's world coordinates and in metres. No conversion to a
    /// map's coordinates is applied.
    ///
    /// It is `None` without a placement, on a grid, along an alignment with no Cartesian position, and in ifcXML. The
    /// first call reads the model's geometry.
    ///
    /// # Errors
    ///
    /// If a placement is broken, missing or cyclic, or the model's file has changed since it was opened.
    pub fn origin(self) -> Result<Option<[f64; 3]>, Error> {
        let own = follow(self.record(), "ObjectPlacement")
            .map(|it| it.filter(|_| !matches!(self.model.wrapping, Wrapping::Xml)));
        let Some(mut placement) = own? else { return Ok(None) };
        let mut point = [0.0; 3];
        for _ in 0..limits::PLACEMENTS {
            let axes = match placement.class().entity {
                Some(IfcLocalPlacement::TYPE) => Some(required(placement, "RelativePlacement")?),
                Some(IfcLinearPlacement::TYPE) => follow(placement, "CartesianPosition")?,
                _ => None,
            };
            let Some(axes) = axes else { return Ok(None) };
            point = outside(axes, point)?;
            match follow(placement, "PlacementRelTo")? {
                Some(outer) => placement = outer,
                None => {
                    let unit = self.unit(DataType::Length)?;
                    return Ok(Some(point.map(|it| unit.map_or(it, |unit| unit.conversion().to_si(it)))));
                }
            }
        }
        let (record, limit) = (self.record(), limits::PLACEMENTS);
        let message = format_args!("the placements of {record} are cyclic, or deeper than the limit of {limit} levels");
        Err(record.error(ErrorKind::Limit, message))
    }
}

fn follow<'m>(record: Record<'m>, attribute: &str) -> Result<Option<Record<'m>>, Error> {
    let token = record.named(attribute)?;
    let target = token.reference().map(|id| record.records.try_get_any(id)).transpose()?.flatten();
    if target.is_some() || token.is_null() {
        Ok(target)
    } else {
        Err(record.bad_reference(token.reference(), attribute))
    }
}

fn required<'m>(record: Record<'m>, attribute: &str) -> Result<Record<'m>, Error> {
    follow(record, attribute)?.ok_or_else(|| record.bad_reference(None, attribute))
}

/// A point of the axes' coordinates, in those around them.
fn outside(axes: Record<'_>, [x, y, z]: Vector) -> Result<Vector, Error> {
    let unreadable = || axes.unreadable(format_args!("no axes can be read from {}", axes.excerpt()));
    if !axes.is_a(IfcAxis2Placement3D::TYPE) && !axes.is_a(IfcAxis2Placement2D::TYPE) {
        return Err(unreadable());
    }
    let direction = |name| follow(axes, name)?.map(|it| vector(it, "DirectionRatios")).transpose();
    let location = vector(required(axes, "Location")?, "Coordinates")?;
    if [x, y, z] == [0.0; 3] {
        return Ok(location);
    }
    // As the schema's function IfcBuildAxes has it.
    let up = normalised(direction("Axis")?.unwrap_or([0.0, 0.0, 1.0])).ok_or_else(unreadable)?;
    let reference =
        direction("RefDirection")?.unwrap_or(if up[1..] == [0.0; 2] { [0.0, 1.0, 0.0] } else { [1.0, 0.0, 0.0] });
    let across = normalised(cross(up, reference)).ok_or_else(unreadable)?;
    let along = cross(across, up);
    Ok(std::array::from_fn(|i| location[i] + x * along[i] + y * across[i] + z * up[i]))
}

fn vector(record: Record<'_>, attribute: &str) -> Result<Vector, Error> {
    let numbers: Option<Vec<_>> =
        record.named(attribute)?.items().take(4).map(|it| Token::number(it).map(Number::real)).collect();
    match numbers.as_deref() {
        Some(&[x, y]) => Ok([x, y, 0.0]),
        Some(&[x, y, z]) => Ok([x, y, z]),
        _ => Err(record.unreadable(format_args!("no {attribute} can be read from {}", record.excerpt()))),
    }
}

fn cross(a: Vector, b: Vector) -> Vector {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

fn normalised(vector: Vector) -> Option<Vector> {
    let length = vector.iter().map(|it| it * it).sum::<f64>().sqrt();
    length.is_normal().then(|| vector.map(|it| it / length))
}
