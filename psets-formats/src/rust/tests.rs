use std::collections::HashSet;

use proptest::prelude::*;
use psets_core::entity::{Entity, IfcWall};
use psets_core::measure::DataType;
use psets_core::{Definition, Enumeration, PropertyDefinition, Release};

use crate::testing::import;
use crate::{Error, Exporter, Format};

fn source(exporter: Exporter, sets: &[Definition]) -> Result<String, Error> {
    exporter.export(sets).map(|export| export.text().unwrap().to_owned())
}

fn write(sets: &[Definition]) -> String {
    source(Exporter::new(Format::Rust), sets).unwrap()
}

fn set(name: &str, properties: impl IntoIterator<Item = PropertyDefinition>) -> Definition {
    Definition::builder(name).with_entity(IfcWall::TYPE).with_properties(properties).build().unwrap()
}

#[test]
fn a_set_is_written_as_a_person_would() {
    let width = PropertyDefinition::single("ClearWidth", DataType::Length).with_description("en", "Between the jambs.");
    let finish = PropertyDefinition::one_of("Finish", Enumeration::new("PEnum_Finish", ["PAINT", "2K"]));
    let expected = r#"use psets::entity::IfcWall;
use psets::measure::Length;
use psets::{pset, pset_enum};

#[pset(name = "Acme_Door", applies_to(IfcWall))]
pub struct AcmeDoor {
    /// Between the jambs.
    pub clear_width: Length,
    #[pset(label(de = "Oberfläche"))]
    pub finish: Option<Finish>,
}

#[pset_enum(name = "PEnum_Finish")]
pub enum Finish {
    Paint,
    #[pset(value = "2K")]
    N2k,
}
"#;
    assert_eq!(
        write(&[set("Acme_Door", [width.with_required(true), finish.with_label("de", "Oberfläche")])]),
        expected
    );
}

#[test]
fn one_name_in_two_releases_gives_two_structs() {
    let sets = [Release::Ifc4, Release::Ifc4x3].map(|it| set("A", []).into_builder().with_release(Some(it)).build());
    let source = write(&sets.map(Result::unwrap));
    assert!(source.contains("pub struct AIfc4 {}") && source.contains("pub struct AIfc4x3 {}"), "{source}");
}

#[test]
fn text_that_could_be_code_or_markup_stays_in_a_string() {
    let text = "```\nfn main() {}\n``` \"*/ \u{202e}";
    let source = write(&[set("A", [PropertyDefinition::single("B", DataType::Real).with_description("en", text)])]);
    assert!(source.contains(r#"en = "```\nfn main() {}\n``` \"*/ \u{202e}""#) && !source.contains("///"), "{source}");
}

#[test]
fn a_collision_is_an_error_until_one_is_renamed() {
    let import = import(
        "Set,Property,Type,Entities,Values\nA,Class,Label,IfcWall,A-1|A 1\nB,Class,Label,IfcWall,X\n,class,Real\n",
    );
    let refusal = import.locate(&source(Exporter::new(Format::Rust), import.definitions()).unwrap_err());
    let faults: Vec<_> = refusal.faults().iter().map(|it| (it.line().unwrap(), it.message())).collect();
    let expected = [
        (3, "B.Class: its identifier Class is also that of A.Class"),
        (3, "B.class: its identifier class is also that of B.Class"),
        (2, "A.Class.A 1: its identifier A1 is also that of A.Class.A-1"),
    ];
    assert_eq!(faults, expected);

    let exporter = Exporter::new(Format::Rust).with_rename("B.Class", "Kind").with_rename("A.Class.A 1", "Spaced");
    let exporter = exporter.with_rename("B.class", "factor").with_type("B.class", "crate::Factor").with_crate("ifc");
    let renamed = source(exporter.clone(), import.definitions()).unwrap();
    for part in
        ["use ifc::{pset", "pub class: Option<Kind>", "pub factor: Option<crate::Factor>", "Spaced,", "crate = ifc"]
    {
        assert!(renamed.contains(part), "{part} in {renamed}");
    }
    let refusal = source(exporter.with_rename("C", "C"), import.definitions()).unwrap_err();
    assert!(refusal.message().starts_with("there is no \"C\" that could be C"));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn a_field_depends_on_its_own_name_alone(names in prop::collection::btree_set("[aAß1_ 幅]{1,3}|\\PC{1,4}", 1..6)) {
        let keys_of = |names: &[&String]| {
            let properties = names.iter().map(|name| PropertyDefinition::single(*name, DataType::Real));
            let source = source(Exporter::new(Format::Rust), &[set("A", properties)]).ok()?;
            let fields = source.lines().filter_map(|line| Some(line.strip_prefix("    pub ")?.split_once(':')?.0));
            Some(fields.map(|field| field.trim_start_matches("r#").to_uppercase()).collect::<HashSet<_>>())
        };
        let keys: HashSet<_> = names.iter().flat_map(|name| keys_of(&[name]).unwrap()).collect();
        if let Some(together) = keys_of(&Vec::from_iter(&names)) {
            prop_assert_eq!((&together, together.len()), (&keys, names.len()));
        }
        for key in keys {
            prop_assert!(key.starts_with(char::is_alphabetic) && key.chars().all(|c| c.is_alphanumeric() || c == '_'));
        }
    }
}
