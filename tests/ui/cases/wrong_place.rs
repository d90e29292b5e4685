use psets_core::entity::*;
use psets_core::measure::{Label, Length, PositiveLength};
use psets_core::pset;
use psets_ifc::{Edit, Element};

#[pset(applies_to(IfcWall, IfcDoor))]
struct Fire {
    #[pset(applies_to(IfcDoor))]
    closer: Option<Label>,
    width: Option<PositiveLength>,
}

#[pset(applies_to(IfcWall), template = type_driven_only)]
struct Product {
    maker: Option<Label>,
}

#[pset(applies_to(IfcWall), template = occurrence_driven)]
struct Serial {
    number: Option<Label>,
}

fn read(wall: Element<IfcWall>) {
    let _ = wall.get(Fire::CLOSER);
    let _ = wall.is(IfcDoor::GATE);
    let _ = wall.upcast::<IfcDoor>();
    // An occurrence inherits this one.
    let _ = wall.get(Product::MAKER);
}

fn write<'m>(edit: &mut Edit<'m>, wall: Element<'m, IfcWall>, wall_type: Element<'m, IfcWallType>) {
    let _ = edit.set(wall, Product::MAKER, "Acme");
    let _ = edit.write(wall_type, &Serial::default());
    let _ = edit.set(wall, Fire::WIDTH, Length::from_si(1.0));
}

fn main() {}
