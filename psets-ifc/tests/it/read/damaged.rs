//! Files with a bad token or an unclosed string.

use psets_ifc::{ErrorKind, Model};
use serde_json::json;

use crate::common::{file, model, values, warnings};

const RECORDS: &str = "#10=IFCWALL('0000000000000000000010',$,'Wall',$,$,$,$,$,$);
    #20=IFCPROPERTYSINGLEVALUE('A',$,IFCREAL(1.5),$);
    #21=IFCPROPERTYSINGLEVALUE('B',$,IFCLABEL('a; b'),$);
    #22=IFCPROPERTYSET('0000000000000000000022',$,'S',$,(#20,#21));
    #23=IFCRELDEFINESBYPROPERTIES('0000000000000000000023',$,$,$,(#10),#22);
    #30=IFCQUANTITYLENGTH('C',$,$,2.,$);
    #31=IFCELEMENTQUANTITY('0000000000000000000031',$,'Q',$,$,(#30));
    #32=IFCRELDEFINESBYPROPERTIES('0000000000000000000032',$,$,$,(#10),#31);";

#[test]
fn a_bad_token_costs_only_its_property() {
    for bad in ["nan.)", "-nan(ind).)", "?)", "1.5", "1 5)", ".T)", "#)", "1.5))"] {
        let model = model("IFC4", &RECORDS.replace("1.5)", bad));
        let values = values(&model, 10);
        assert!(values["S.A"]["error"].as_str().unwrap().starts_with("line 7: S.A: #20 "), "{bad}");
        assert_eq!((&values["S.B"], &values["Q.C"]), (&json!("a; b"), &json!(2.0)));
        let unreadable = model.element_by_id(10).unwrap().property("S", "A").unwrap().value().unwrap_err();
        assert_eq!(unreadable.kind(), ErrorKind::Unreadable);
        assert!(matches!(&warnings(&model)[..], [warning] if warning.starts_with("line 7: #20 ")), "{bad}");
    }
}

#[test]
fn a_bad_token_costs_only_its_set_or_relationship() {
    for (sound, broken, line) in
        [("(#20,#21)", "(#20,,#21)", 9), ("(#10),#22", "(#10?),#22", 10), ("),#22", "),#22,?", 10)]
    {
        let model = model("IFC4", &RECORDS.replace(sound, broken));
        assert_eq!(values(&model, 10), json!({"Q.C": 2.0}));
        assert_eq!(model.warnings().iter().map(|warning| warning.line()).collect::<Vec<_>>(), [Some(line)]);
    }
}

#[test]
fn an_element_with_a_bad_token_keeps_its_properties() {
    let model = model("IFC4", &RECORDS.replace("'Wall',$", "'Wall',?"));
    let wall = model.element_by_id(10).unwrap();
    assert_eq!((wall.name().unwrap(), wall.properties().len(), model.warnings().len()), ("Wall".into(), 3, 1));
    assert!(wall.attribute_named("Tag").is_err());
}

#[test]
fn records_that_are_not_needed_are_not_looked_at() {
    let model = model("IFC4", &format!("{RECORDS}#40=IFCCARTESIANPOINT((1.,,?);#41=IFCPERSON(,);"));
    assert_eq!((values(&model, 10)["Q.C"].as_f64(), model.warnings().len()), (Some(2.0), 0));
}

#[test]
fn an_unclosed_string_is_reported_where_it_starts() {
    for (sound, broken, line) in
        [("'Wall'", "'Wall''", 6), ("'Wall'", "'Bob's'", 6), ("'A'", "A'", 7), ("'S'", "'S", 9)]
    {
        let unclosed = RECORDS.replace(sound, broken);
        // With a second such fault the quotes pair up again, and the records between the two would be lost.
        for records in [unclosed.replace("'C'", "'C").replace("a; b", "b"), unclosed] {
            let error = Model::from_named_bytes("upload.ifc", file("IFC4", &records)).unwrap_err().to_string();
            assert!(error.starts_with(&format!("upload.ifc: line {line}: ")), "{broken}: {error}");
            assert!(error.contains("a string is not closed"), "{error}");
        }
    }
}

#[test]
fn a_string_may_quote_a_record() {
    let model = model("IFC4", &RECORDS.replace("a; b", "#1=A();#2=B();"));
    assert_eq!(values(&model, 10)["S.B"], "#1=A();#2=B();");
}
