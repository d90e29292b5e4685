//! Runs each example on a sample model.

use std::process::Command;

fn run(program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn u_values_lists_what_is_external() {
    let expected = ["Outer wall: 0.24", "South pane: 1.10", "North pane: 0.70"];
    assert_eq!(
        run(env!("CARGO_BIN_EXE_u_values"), &["plant.ifc"]),
        expected.map(|it| format!("Ground floor, {it} W/(m²·K)\n")).concat()
    );
}

#[test]
fn company_set_writes_to_every_wall() {
    let folder = tempfile::tempdir().unwrap();
    let output = folder.path().join("out.ifc");
    run(env!("CARGO_BIN_EXE_company_set"), &["plant.ifc", output.to_str().unwrap()]);
    let written = std::fs::read_to_string(output).unwrap();
    assert_eq!(written.matches("'Acme_Finishing'").count(), 2);
    assert!(written.contains("IFCPOSITIVELENGTHMEASURE(12.5)") && written.contains("(IFCLABEL('RENDER'))"));
}

#[test]
fn chiller_curve_evaluates_between_the_points() {
    assert_eq!(run(env!("CARGO_BIN_EXE_chiller_curve"), &["plant.ifc"]), "Chiller 1: 337 kW at 40 °C and 6 °C\n");
}

#[test]
fn air_terminals_follows_each_branch_to_the_fan() {
    let shared = "  Tee\n  Main duct, 315 mm\n  Supply fan\n";
    let expected = format!(
        "Office diffuser, up to 180 m³/h\n  Office branch, 160 mm\n{shared}Hall diffuser, up to 360 m³/h\n  Hall branch, 200 mm\n{shared}"
    );
    assert_eq!(run(env!("CARGO_BIN_EXE_air_terminals"), &["ducts.ifc"]), expected);
}
