//! Imported types read and write a model as declared ones do.

use psets::entity::IfcWall;
use psets::measure::Length;
use psets::{Error, Model, PropertySet, registry};

#[psets::import("tests/client.ids")]
mod client {}

#[psets::import(
    "tests/sizes.csv",
    rename("Acme_Size" = Size, "Acme_Size.width" = class, "Acme_Size.width" = Class, "Acme_Size.width.S" = Small),
    types("Acme_Size.Grade" = super::client::Grade),
    skip("Draft"),
)]
mod own {
    pub(crate) const KEPT: &str = "an item of the module's own";
}

const WALL: &str = "ISO-10303-21; HEADER; FILE_SCHEMA(('IFC4')); ENDSEC; DATA;
    #1=IFCWALL('2O2Fr$t4X7Zf8NOew3FLOH',$,'W',$,$,$,$,$,$);
    #2=IFCPROPERTYSINGLEVALUE('Grade',$,IFCLABEL('A++'),$);
    #3=IFCPROPERTYSET('2O2Fr$t4X7Zf8NOew3FLO3',$,'Client_Energy',$,(#2));
    #4=IFCRELDEFINESBYPROPERTIES('2O2Fr$t4X7Zf8NOew3FLO4',$,$,$,(#1),#3);
    ENDSEC; END-ISO-10303-21;";

#[test]
fn a_view_has_the_standards_types_and_does_not_displace_its_set() -> Result<(), Error> {
    assert!(registry().conflicts().is_empty() && client::ClientEnergy::definition().is_partial());
    assert!(registry().get("Pset_WallCommon").unwrap().property("LoadBearing").is_some());
    let model = Model::from_bytes(WALL)?;
    let (wall, mut edit) = (model.elements::<IfcWall>().next().unwrap(), model.edit());
    assert_eq!(wall.get(client::ClientEnergy::GRADE)?, Some(client::Grade::APlusPlus));
    assert!(edit.write(wall, &client::WallCommon { is_external: true, fire_rating: "EI 45".into() }).is_err());
    edit.write(wall, &client::WallCommon { is_external: true, fire_rating: "EI 60".into() })?;
    let edited = Model::from_bytes(edit.to_bytes()?)?;
    let wall = edited.elements::<IfcWall>().next().unwrap();
    assert_eq!(wall.get(psets::catalog::ifc4::WallCommon::FIRE_RATING)?, Some("EI 60".into()));
    Ok(())
}

#[test]
fn names_and_types_can_be_chosen() {
    let size = own::Size {
        width: Some(Length::from_si(0.8)),
        class: Some(own::Class::Small),
        grade: Some(client::Grade::APlus),
    };
    assert_eq!(serde_json::to_string(&size).unwrap(), r#"{"Width":0.8,"width":"S","Grade":"A+"}"#);
    assert_eq!(own::Size::WIDTH.property().unit(), Some("mm"));
    assert!(registry().get("Draft").is_none() && own::KEPT.starts_with("an item"));
}
