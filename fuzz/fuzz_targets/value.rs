//! Any text as a value of any kind and measure. What is accepted must be written, and then read back from its spelling.
#![no_main]

use psets::entity::{Entity, IfcProject};
use psets::measure::DataType;
use psets::query::Field;
use psets::{Definition, Diagnostics, Editor, Model, Property, PropertyDefinition, Registry, Units};

const FILE: &str = "ISO-10303-21; HEADER; FILE_SCHEMA(('IFC4X3')); ENDSEC; DATA;
#1=IFCPROJECT('0000000000000000000001',$,$,$,$,$,$,$,#2);
#2=IFCUNITASSIGNMENT((#3,#4));
#3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);
#4=IFCSIUNIT(*,.THERMODYNAMICTEMPERATUREUNIT.,$,.DEGREE_CELSIUS.);
#5=IFCMATERIAL('Oak');
ENDSEC; END-ISO-10303-21;";

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let [kind, measure, text @ ..] = input else { return };
    let Ok(text) = str::from_utf8(text) else { return };
    let Some(registry) = registry(*kind, DataType::ALL[usize::from(*measure) % DataType::ALL.len()]) else { return };
    let Ok(edited) = put(&Model::from_bytes(FILE).unwrap().with_registry(&registry), text) else { return };
    let Some(written) = property(&edited).filter(|property| !property.value().unwrap().is_null()) else { return };

    let spelt = psets::text::display(written, Units::File);
    let again = put(&edited, &spelt).unwrap_or_else(|error| panic!("{text:?} {spelt:?} {error}"));
    let (written, again) = (written.value().unwrap(), property(&again).unwrap().value().unwrap());
    assert!(again.is_close(&written), "{text:?} {spelt:?} {written:?} {again:?}");
});

/// A registry whose one set `S` has the one property `P`.
fn registry(kind: u8, measure: DataType) -> Option<Registry> {
    let property = match kind % 5 {
        0 => PropertyDefinition::single("P", measure),
        1 => PropertyDefinition::list("P", measure),
        2 => PropertyDefinition::bounded("P", measure),
        3 => PropertyDefinition::table("P", DataType::Length, measure),
        _ => PropertyDefinition::reference("P", None),
    };
    let set = Definition::builder("S").with_entity(IfcProject::TYPE);
    Registry::default().extended([set.with_property(property).build().ok()?]).ok()
}

/// The model that is saved after the text has been put into the project's `S.P`.
fn put(model: &Model, text: &str) -> Result<Model, psets::Error> {
    let mut editor = Editor::new(model);
    editor.put(&[model.element_by_id(1).unwrap()], &Field::property("S", "P"), text, None, &mut Diagnostics::new())?;
    Ok(Model::from_bytes(editor.to_bytes().unwrap()).unwrap().with_registry(model.registry()))
}

fn property(model: &Model) -> Option<Property<'_>> {
    model.element_by_id(1)?.property("S", "P")
}
