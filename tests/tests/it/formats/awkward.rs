use psets::entity::{IfcDoor, IfcPump, IfcWall};
use psets::measure::{Integer, Label, Length, Ratio, Real, Text, Time};
use psets::{pset, pset_enum};

#[pset(name = "2nd fix / snag list", applies_to(IfcWall))]
pub struct N2ndFixSnagList {
    /// A keyword.
    #[pset(name = "type")]
    pub r#type: Label,
    #[pset(
        name = "Type",
        description(en = "Collides with \"type\", and has `markup` */ [too](x).")
    )]
    pub type_2: Option<Text>,
    #[pset(name = "self")]
    pub self_: Option<bool>,
    #[pset(name = "30 min rating", range(min = 0.0))]
    pub n30_min_rating: Option<Time>,
    #[pset(name = "Größe")]
    pub grosse: Option<Length>,
    #[pset(name = "Groesse?")]
    pub groesse: Option<Length>,
    #[pset(name = "%")]
    pub unnamed: Option<Ratio>,
    #[pset(name = "耐火 等級")]
    pub 耐火_等級: Option<耐火等級>,
    pub option: Option<OptionEnum>,
}

#[pset(name = "Length", applies_to(IfcPump("Booster")))]
pub struct LengthSet {
    pub length: Option<Length>,
}

#[pset(name = "length", applies_to(IfcWall))]
pub struct LengthSet2 {
    pub ifc_wall: Option<Integer>,
}

#[pset(name = "防火", applies_to(IfcDoor))]
pub struct 防火 {
    #[pset(name = "ロ")]
    pub ro: Option<Real>,
}

#[pset_enum(name = "耐火 等級")]
pub enum 耐火等級 {
    #[pset(value = "1時間")]
    N1時間,
    #[pset(value = "２時間")]
    N2時間,
    #[pset(value = "Self")]
    Self_,
    #[pset(value = "self")]
    Self2,
    #[pset(value = "A-1")]
    A1,
    #[pset(value = "A 1")]
    A1_2,
}

#[pset_enum(name = "Option")]
pub enum OptionEnum {
    #[pset(value = "None")]
    None,
    #[pset(value = "Some")]
    Some,
}
