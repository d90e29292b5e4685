//! Declares a set, and reads, checks and edits a model through both kinds of sheet, with no file, clock or thread.

use psets::catalog::ifc4::WallCommon;
use psets::check::Check;
use psets::entity::IfcWall;
use psets::measure::{Identifier, PositiveLength};
use psets::sheet::{Merge, Sheet, Writer};
use psets::{Code, Diagnostics, Editor, Error, Model, pset, registry};
use unused_sets as _;

/// An insulating layer on the inside.
#[pset(name = "Acme_Lining", applies_to(IfcWall))]
pub struct Lining {
    #[pset(pattern = "L-[0-9]+")]
    pub report: Identifier,
    pub thickness: Option<PositiveLength>,
}

fn first_wall(model: &Model) -> psets::Element<'_, IfcWall> {
    model.elements().next().expect("the model has a wall")
}

fn merged(model: &Model, name: &str, bytes: Vec<u8>) -> Result<Vec<u8>, Error> {
    let mut editor = Editor::new(model);
    Merge::new(&Sheet::new(name, bytes)).apply(&mut editor, &mut Diagnostics::new())?;
    editor.to_bytes()
}

fn main() -> Result<(), Error> {
    assert!(registry().get("Pset_SlabCommon").is_some() && registry().get("Acme_Lining").is_some());
    assert!(registry().get("Unused_Hardware").is_some());

    let plant = Model::from_bytes(include_str!("../../../examples/plant.ifc"))?;
    assert_eq!(first_wall(&plant).get(WallCommon::THERMAL_TRANSMITTANCE)?.map(|u| u.si()), Some(0.24));
    assert!(Check::new().run(&plant)?.passed());

    let mut edit = plant.edit();
    let lining = Lining { report: "L-7".into(), thickness: Some(PositiveLength::from_millimetres(80.0)) };
    edit.write(first_wall(&plant), &lining)?;
    let bytes = edit.to_bytes()?;
    let model = Model::from_bytes(bytes.clone())?;

    let (mut csv, mut workbook, mut diagnostics) = (Vec::new(), Vec::new(), Diagnostics::new());
    Writer::new(&model).write_csv(&mut csv, &mut diagnostics)?;
    Writer::new(&model).write_xlsx(&mut workbook, &mut diagnostics)?;
    assert_eq!(merged(&model, "untouched.xlsx", workbook)?, bytes);

    let csv = String::from_utf8_lossy(&csv);
    let edited = Model::from_bytes(merged(&model, "edited.csv", csv.replace("L-7,80", "L-8,12 cm").into())?)?;
    let expected = Lining { report: "L-8".into(), thickness: Some(PositiveLength::from_millimetres(120.0)) };
    assert_eq!(first_wall(&edited).read()?, Some(expected));
    assert_eq!(model.diff(&edited).len(), 2);

    // The set's own limits guard the sheet and the file alike.
    let refusal = merged(&model, "wrong.csv", csv.replace("L-7", "seven").into()).expect_err("it breaks the pattern");
    assert!(refusal.faults()[0].place().is_some());
    let faulty = Model::from_bytes(String::from_utf8_lossy(&bytes).replace("'Thickness'", "'Thicknes'"))?;
    assert!(faulty.check()?.iter().any(|finding| finding.code() == Code::UnknownProperty));
    Ok(())
}
