use psets::entity::{IfcRoof, IfcSlab, IfcWall};
use psets::measure::{AnyValue, Area, Label, Length, PlaneAngle};
use psets::pset;

#[pset(name = "Acme_Blocks", applies_to(IfcWall, IfcSlab, IfcRoof))]
pub struct AcmeBlocks {
    pub code: Option<Label>,
    #[pset(
        applies_to(IfcWall, measure = Length, revit_parameter = "Width"),
        applies_to(IfcSlab, IfcRoof, measure = Area, revit_parameter = "Area")
    )]
    pub size: Option<AnyValue>,
    #[pset(revit_parameter = "Unconnected Height", applies_to(IfcWall))]
    pub height: Option<Length>,
    #[pset(applies_to(IfcSlab, IfcRoof))]
    pub slope: Option<PlaneAngle>,
}
