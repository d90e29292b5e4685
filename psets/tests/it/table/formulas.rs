//! Titles, units, formulas and order.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use psets::Diagnostics;
use psets::query::Selection;
use psets::table::{Formula, Layout};

use super::{layout, lines, tabulate};
use crate::common::model;
use crate::query::{cottage, holds, walls};

/// The last column's cell for the front door, which is 1,000 by 2,100 mm.
fn of_door(columns: &[&str]) -> Result<String, String> {
    let formulas =
        columns.iter().map(|it| it.parse::<Formula>()).collect::<Result<Vec<_>, _>>().map_err(|it| it.to_string())?;
    let table = tabulate(&cottage(), "IfcDoor", &formulas.into_iter().fold(Layout::new(), Layout::column)).0?;
    Ok(table.rows()[0].last().unwrap().to_string())
}

#[test]
fn a_formula_keeps_dimensions_and_currencies() {
    for (formula, expected) in [
        ("A = {.OverallWidth} * {.OverallHeight}", "2.1 m²"),
        ("A [mm] = 2 * ({.OverallWidth} + {.OverallHeight}) - 20 cm", "6000 mm"),
        ("A [in, 2] = {.OverallWidth} - 746 mm", "10 in"),
        ("A [%] = {.OverallWidth} / 4 m", "25 %"),
        ("A = {.OverallWidth} * 30 EUR/m + 5 €", "35 EUR"),
        ("A = 10 EUR * 1.5 USD/EUR", "15 USD"),
        ("A [tCO2e] = 2 m³ * 250 kgCO2e/m³", "0.5 tCO2e"),
        ("A = 10 EUR / {.OverallWidth}", "10 EUR/m"),
        ("A [W/K] = 2 W/(m²·K) * 3 m2", "6 W/K"),
        ("A [°C] = 20 °C - -5 °C", "25 °C"),
        ("A [°C] = 20 °C + 5 K", "25 °C"),
        ("A = first({Acme.Width}, {.OverallWidth}, 0)", "1 m"),
        ("A [m] = first({Acme.Width}, 0) + {.OverallWidth}", "1 m"),
        ("A = first({.Type}, \"none\")", "none"),
        ("A = {Acme.Width} * 2", ""),
        ("FireRating = {FireRating}", "EI 30"),
    ] {
        assert_eq!(of_door(&[formula]).as_deref(), Ok(expected), "{formula}");
    }
    assert_eq!(of_door(&["W [mm] = {.OverallWidth}", "Half = {w} / 2"]).unwrap(), "0.5 m");
}

#[test]
fn a_bad_formula_is_refused_with_its_cause_and_place() {
    let (deep, long) = (format!("A = {}1", "(".repeat(40)), format!("A = 1{}", "+1".repeat(1000)));
    let doubling: Vec<_> = (0..20).map(|n| format!("T{n} = {{T{0}}} + {{T{0}}}", n + 1)).collect();
    for (columns, cause) in [
        (vec!["A = {.OverallWidth} + 1 m²"], "a number in m and a number in m² cannot be added"),
        (vec!["A [m] = {.OverallWidth} * 1 m"], "a number in m², which cannot be given in m"),
        (vec!["A = {.OverallWidth} + 5"], "a number without a unit"),
        (vec!["A = 1 EUR + 1 USD"], "a number in EUR and a number in USD"),
        (vec!["A = 20 °C + 20 °C"], "temperatures are not added"),
        (vec!["A = {.Name} * 2"], "\"Front door\" is no number"),
        (vec!["A = 1 / ({.OverallWidth} - 1 m)"], "Front door  30LwVSdLXOhOLY04StIoc3  #75: it divides by zero"),
        (vec!["A = {B}", "B = 2 * {C}", "C = {A}"], "a cycle: A uses B uses C uses A"),
        (vec!["A = {A} + 1"], "a cycle: A uses A"),
        (vec!["A = 1", "a = 2"], "two formulas are called a"),
        (vec!["A = first({FireRatng}, 0)"], "did you mean FireRating?"),
        (vec!["A = 2 * .Name"], "at letter 9, \".Name\": a field in braces"),
        (vec!["A = (1 + 2"], "at its end: a )"),
        (vec!["A = {.Nmae}"], "did you mean .Name?"),
        (vec!["A = 3 furlongs"], "at letter 7, \"furlongs\": \"furlongs\" is not a known unit"),
        (vec!["A = first(1,5)"], "decimal point"),
        (vec!["{.OverallWidth} * 2"], "needs a title"),
        (vec![&deep], "nests at most 32"),
        (vec![&long], "at most 2000 letters"),
        (doubling.iter().map(String::as_str).collect(), "more than 10000 parts"),
    ] {
        let refusal = of_door(&columns).unwrap_err();
        assert!(refusal.contains(cause), "{}: {refusal}", columns[0]);
    }
}

#[test]
fn a_title_can_be_tested_grouped_by_and_summed() {
    let layout = layout(&["Face [m²] = {NetSideArea}"], &["Level = {.Storey}"], &["Face", "Paint = {Face} * 2 EUR/m²"]);
    let large = Selection::new().entity("IfcWall").and("Face > 20".parse().unwrap());
    assert_eq!(lines(&layout.table(&cottage(), &large, &mut Diagnostics::new()).unwrap())[0], "Ground floor|2|55|110");
    let wrong = Selection::new().entity("IfcWall").and("Face > 20 m".parse().unwrap());
    assert!(layout.table(&cottage(), &wrong, &mut Diagnostics::new()).is_err());
}

#[test]
fn a_missing_operand_is_missing_in_the_total() {
    let records = walls(&["IFCAREAMEASURE(2.),$"; 2]) + &holds(10, 20, "B", &["'Y',$,IFCLENGTHMEASURE(500.),$"]);
    let table = tabulate(&model(&records), "IfcWall", &layout(&[], &[], &["V [l] = {X} * {Y}"])).0.unwrap();
    assert_eq!((lines(&table), table.columns()[2].title()), (vec!["2|1000|1".to_owned()], "missing V"));
}

#[test]
fn codes_sort_as_people_expect_and_storeys_by_their_elevation() {
    let codes =
        model(&walls(&["IFCLABEL('A10'),$", "$,$", "IFCLABEL('a2'),$", "IFCLABEL('A2.1'),$", "IFCLABEL('9'),$"]));
    let sorted = |model, layout: Layout, order: &str| {
        tabulate(model, "IfcWall", &layout.sort(order.parse().unwrap())).0.map(|table| lines(&table).join(" "))
    };
    assert_eq!(sorted(&codes, layout(&["X"], &[], &[]), "X").unwrap(), "9 a2 A2.1 A10 ");
    assert_eq!(sorted(&codes, layout(&[".Name"], &[], &[]), "X desc").unwrap(), "A D C E B");
    let periods = ["P10Y", "P90D", "P2Y", "P18M"].map(|period| format!("IFCDURATION('{period}'),$"));
    let periods = model(&walls(&periods.each_ref().map(String::as_str)));
    assert_eq!(sorted(&periods, layout(&["X"], &[], &[]), "X").unwrap(), "P90D P18M P2Y P10Y");
    let (cottage, storeys) = (cottage(), || layout(&[], &[".Storey"], &[]));
    assert_eq!(sorted(&cottage, storeys(), ".storey").unwrap(), "Ground floor|3 Attic|1 |4");
    assert_eq!(sorted(&cottage, storeys(), "count").unwrap(), "Attic|1 Ground floor|3 |4");
    assert!(sorted(&cottage, storeys(), ".Name").unwrap_err().contains("sort by one of .Storey, count"));
}

/// A formula of lengths, with its value in metres.
fn length() -> impl Strategy<Value = (String, f64)> {
    let leaf = prop_oneof![
        (1..999_u32).prop_map(|n| (format!("{n} mm"), f64::from(n) / 1000.0)),
        (1..99_u32).prop_map(|n| (format!("{n}.5ft"), (f64::from(n) + 0.5) * 0.3048)),
        Just(("{.OverallHeight}".to_owned(), 2.1)),
    ];
    leaf.prop_recursive(4, 16, 3, |inner| {
        prop_oneof![
            (inner.clone(), inner.clone(), inner.clone(), 1..9_u8).prop_map(|(a, b, c, n)| {
                (format!("({} - {} + {n}*{})", a.0, b.0, c.0), a.1 - b.1 + f64::from(n) * c.1)
            }),
            (inner.clone(), inner.clone())
                .prop_map(|(a, b)| (format!("({} * {} / 2 m / 4)", a.0, b.0), a.1 * b.1 / 8.0)),
            inner.clone().prop_map(|a| (format!("-{}", a.0), -a.1)),
            inner.prop_map(|a| (format!("first({{Acme.None}} * 2, {})", a.0), a.1)),
        ]
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(11), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_formula_has_the_value_that_arithmetic_gives((text, metres) in length()) {
        let shown = of_door(&[&format!("L [cm] = {text}")]).unwrap();
        let found: f64 = shown.strip_suffix(" cm").unwrap().parse().unwrap();
        prop_assert!((found / 100.0 - metres).abs() <= 1e-9 * metres.abs().max(1.0), "{} and {}", shown, metres);
    }

    #[test]
    fn any_text_is_a_formula_as_typed_or_is_refused(
        text in r#"[Aö"]{0,2}(\[|\]|m²|,| |2){0,4} ?= ?(\{|\}|\.Name|\(|\)|first\(|,|-|\*|/|1|e|\.|"|€|m|°C|ö| ){0,12}"#,
    ) {
        match text.parse::<Formula>() {
            Ok(formula) => prop_assert_eq!(formula.to_string(), text.trim()),
            Err(error) => prop_assert_eq!(error.kind(), psets::ErrorKind::Query),
        }
    }
}
