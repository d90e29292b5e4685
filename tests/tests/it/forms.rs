//! Sets behind a form, and beside other crates: errors as data, languages, schemas, random values and serde's formats.

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;
use psets_core::entity::IfcDuctSegment;
use psets_core::measure::*;
use psets_core::{Bounded, Error, List, PropertySet, pset, registry};
use psets_tests::acme::{Acoustics, Duty, Finish, Seal};
use serde::{Deserialize, Serialize};
use serde_json::json;

#[pset(name = "Form_Sizing", applies_to(IfcDuctSegment), check = Self::check)]
struct Sizing {
    #[pset(unit = "m³/h", range(max = "50000 m³/h"), label(de = "Volumenstrom", ja = "風量"))]
    design_flow: VolumetricFlowRate,
    #[pset(pattern = r"L-\d{2,3}")]
    line: Option<Label>,
    #[pset(unit = "mm")]
    width: Option<PositiveLength>,
    #[pset(unit = "°C")]
    service: Option<Bounded<ThermodynamicTemperature>>,
    prices: Option<List<Monetary>>,
    note: Option<Label>,
    checked: Option<Date>,
    finish: Option<Finish>,
}

impl Sizing {
    fn check(&self) -> Result<(), Error> {
        match self.checked.is_some() && self.note.is_none() {
            true => Err(Self::NOTE.error("say who checked it").with_translation("de", "Prüfer angeben")),
            false => Ok(()),
        }
    }
}

fn violation(json: serde_json::Value) -> Error {
    let mut whole = json!({"DesignFlow": 1});
    whole.as_object_mut().unwrap().extend(json.as_object().unwrap().clone());
    serde_json::from_value::<Sizing>(whole).unwrap().validate().unwrap_err()
}

#[test]
fn an_error_speaks_the_users_language_and_unit() {
    let error = violation(json!({"DesignFlow": 20}));
    assert_eq!(error.message(), "72000 m³/h is outside the property's range, which is at most 50000 m³/h");
    for (language, expected) in [
        ("de-AT", "Volumenstrom: darf höchstens 50.000 m³/h sein, ist aber 72.000 m³/h"),
        ("fr", "DesignFlow\u{a0}: doit valoir au plus 50\u{202f}000 m³/h, mais vaut 72\u{202f}000 m³/h"),
        ("ja", "風量：50,000 m³/h以下にしてください（現在の値：72,000 m³/h）"),
        ("tr", "DesignFlow: must be at most 50,000 m³/h, but is 72,000 m³/h"),
    ] {
        assert_eq!(error.localized(language), expected);
    }
    let expected = json!({"kind": "OutOfRange", "set": "Form_Sizing", "path": "DesignFlow", "message": error.message(),
        "code": "at-most", "found": 20.0, "limit": 50_000.0 / 3600.0});
    assert_eq!(serde_json::to_value(&error).unwrap(), expected);
}

#[test]
fn a_rule_names_its_field() {
    let error = violation(json!({"Checked": "2026-03-31"}));
    assert_eq!(error.to_string(), "Form_Sizing.Note: say who checked it");
    assert_eq!([error.localized("de"), error.localized("zh")], ["Note: Prüfer angeben", "Note：say who checked it"]);
}

#[test]
fn every_mistake_is_told_at_run_time() {
    let given = json!({"Line": "7", "Width": -0.002, "Service": {"lower": 300, "upper": 283.15}, "Prices": 3, "Note": 7,
        "Checked": "31.3.", "Finish": "Oil", "Color": 1});
    let read = Sizing::definition().partial_from(given).unwrap();
    let expected = [
        r#"there is no field "Color""#,
        "DesignFlow: a value is required",
        r#"Line: "7" does not have the form L-\d{2,3}"#,
        "Width: must be above 0 mm, but is -2 mm",
        "Service: the lower bound 26.85 °C is above the upper bound 10 °C",
        "Prices: the value is not of the right type (expected an array, found 3)",
        "Note: 7 is not a text",
        r#"Checked: "31.3." is not valid; write it like 2024-03-31"#,
        r#"Finish: "Oil" is not allowed; choose one of PAINT, 2K-LACQUER"#,
    ];
    assert_eq!(read.errors().iter().map(|error| error.localized("en")).collect::<Vec<_>>(), expected);
}

#[test]
fn what_no_edit_would_take_is_not_valid() {
    let amount = |currency| json!({"amount": 1, "currency": currency});
    for (given, code) in [
        (json!({"Prices": []}), "empty"),
        (json!({"Prices": [amount("Euro please")]}), "currency"),
        (json!({"Prices": [amount("EUR"), amount("CHF")]}), "mixed"),
        (json!({"Note": "ä".repeat(256)}), "too-long"),
    ] {
        assert_eq!(violation(given).faults()[0].code(), Some(code));
    }
}

#[test]
fn a_schema_has_the_sets_own_names_and_limits() {
    #[derive(schemars::JsonSchema)]
    #[allow(dead_code, reason = "only its schema is wanted")]
    struct Request {
        sizing: Sizing,
        finish: Finish,
        depths: List<PositiveLength>,
    }
    let schema = schemars::schema_for!(Request).to_value();
    let flow = &schema["$defs"]["Form_Sizing"]["properties"]["DesignFlow"];
    assert_eq!((&flow["maximum"], &flow["x-unit"]), (&json!(50_000.0 / 3600.0), &json!("m³/h")));
    assert_eq!(schema["properties"]["finish"]["enum"], json!(["PAINT", "2K-LACQUER"]));
    assert_eq!(schema["properties"]["depths"]["items"]["exclusiveMinimum"], 0.0);
}

#[test]
fn every_property_of_the_catalog_gets_a_valid_value() {
    let mut runner = TestRunner::deterministic();
    for set in registry().iter().filter(|set| set.is_standard()) {
        for property in set.properties() {
            let value = property.strategy().new_tree(&mut runner).unwrap().current();
            assert!(!value.is_null() && property.conform(&value).is_ok(), "{}.{}", set.name(), property.name());
        }
    }
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Line {
    code: Identifier,
    name: Option<Label>,
    width: PositiveLength,
    count: Count,
    number: Integer,
    finish: Finish,
    checked: Date,
    tested: Logical,
    price: Monetary,
}

#[test]
fn csv_keeps_a_code_that_looks_like_a_number() {
    let text =
        "code,name,width,count,number,finish,checked,tested,price\n007,true,2.0,3.0,4,PAINT,2026-03-31,UNKNOWN,9.5\n";
    let line: Line = csv::Reader::from_reader(text.as_bytes()).deserialize().next().unwrap().unwrap();
    assert_eq!((line.code.as_str(), line.name.as_ref().unwrap().as_str()), ("007", "true"));
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.serialize(&line).unwrap();
    assert_eq!(writer.into_inner().unwrap(), text.as_bytes());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn random_sets_are_valid_and_survive_json(sets: (Sizing, Acoustics, Duty, Seal)) {
        prop_assert!(sets.0.validate().is_ok() && sets.1.validate().is_ok() && sets.2.validate().is_ok());
        prop_assert_eq!(&serde_json::from_str::<(_, _, _, _)>(&serde_json::to_string(&sets)?)?, &sets);
    }

    #[test]
    fn measures_survive_postcard(
        values: (Label, Length, Count, Integer, Finish, DateTime, Logical, Monetary, ComplexNumber, AnyValue),
    ) {
        let bytes = postcard::to_allocvec(&values).unwrap();
        prop_assert_eq!(postcard::from_bytes::<(_, _, _, _, _, _, _, _, _, _)>(&bytes).unwrap(), values);
    }
}
