use crate::testing::{faults, import, outline};

#[test]
fn comments_and_trailing_commas_are_taken() {
    let file = r#"// Ours.
        {"name": "A", "applies_to": ["IfcWall"], "template": "QTO_OCCURRENCEDRIVEN",
         "properties": [{"name": "B", "kind": "quantity", "measures": ["IfcAreaMeasure"]},]}"#;
    assert_eq!(outline(&import(file)), ["A: IfcWall QTO_OCCURRENCEDRIVEN", "- B: quantity IfcAreaMeasure"]);
}

#[test]
fn all_faults_come_in_one_run() {
    let file = r#"[{"name": "A", "applies_to": ["IfcWal"], "properties": [
        {"name": "B", "kind": "single", "measures": ["IfcLable"]},
        {"name": "C", "kind": "single", "measures": ["IfcReal"]},
        {"name": "C", "kind": "list", "measures": ["IfcReal"]}]},
      {"name": "D", "name": "E", "applies_to": [], "properties": []}]"#;
    let expected = [
        "f: line 1: A: unknown entity \"IfcWal\"; did you mean IfcWall?",
        "f: line 2: A: B: unknown data type \"IfcLable\"; did you mean IfcLabel?",
        "f: line 4: A.C: it is defined differently on line 3 already",
        "f: line 5: the key \"name\" comes twice in one object",
        "f: line 5: E: a set must apply to at least one entity",
    ];
    assert_eq!(faults(file), expected);
}

#[test]
fn broken_and_endless_json_are_faults() {
    assert!(faults("[\n{\"name\" 1}]")[0].starts_with("f: line 2: broken JSON: "));
    assert_eq!(faults("[".repeat(200) + &"]".repeat(200)), ["f: line 1: values nest more than 128 deep"]);
    assert!(faults("[".repeat(100_000))[0].starts_with("f: line 1: broken JSON: "));
}
