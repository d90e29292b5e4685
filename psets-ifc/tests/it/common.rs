//! Small models, written in the tests that use them.

use psets_ifc::{Element, Model};
use serde_json::Value as Json;

/// A file with these records, the first of which is on line 6.
pub(crate) fn file(schema: &str, records: &str) -> String {
    let header = format!("ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;");
    format!("{header}\n{}\nENDSEC;\nEND-ISO-10303-21;\n", records.trim())
}

pub(crate) fn model(schema: &str, records: &str) -> Model {
    Model::from_bytes(file(schema, records)).unwrap()
}

/// An IFC4 project that assigns `units`, whose wall `#10` has `members` in the set `set`. Ids from 20 on are free.
pub(crate) fn wall(set: &str, units: &str, members: &str, records: &str) -> Model {
    let records = format!(
        "#1=IFCPROJECT('0000000000000000000001',$,'Project',$,$,$,$,$,#2);
         #2=IFCUNITASSIGNMENT(({units}));
         #10=IFCWALL('0000000000000000000010',$,'Wall',$,$,$,$,$,$);
         #11=IFCPROPERTYSET('0000000000000000000011',$,'{set}',$,({members}));
         #12=IFCRELDEFINESBYPROPERTIES('0000000000000000000012',$,$,$,(#10),#11);
         {records}"
    );
    model("IFC4", &records)
}

/// An element's values in SI, by `Set.Property`. One that cannot be read is `{"error": message}`.
pub(crate) fn values(model: &Model, id: u64) -> Json {
    let entry = |property: psets_ifc::Property<'_>| {
        let value = match property.value() {
            Ok(value) => serde_json::to_value(value.plain()).unwrap(),
            Err(error) => serde_json::json!({ "error": error.to_string() }),
        };
        (format!("{}.{}", property.set(), property.name()), value)
    };
    Json::Object(model.element_by_id(id).unwrap().properties().map(entry).collect())
}

pub(crate) fn warnings(model: &Model) -> Vec<String> {
    model.warnings().iter().map(ToString::to_string).collect()
}

/// The id of each element.
pub(crate) fn ids<'m, E>(elements: impl IntoIterator<Item = Element<'m, E>>) -> Vec<u64> {
    elements.into_iter().map(Element::id).collect()
}

/// Records by which an element holds a set of single values, each given as its name and its typed value. They take
/// the ids from `first` on.
pub(crate) fn holds(element: u64, first: u64, set: &str, values: &[(&str, &str)]) -> String {
    let numbered = || (first + 2..).zip(values);
    let members: Vec<_> = numbered().map(|(id, _)| format!("#{id}")).collect();
    let mut records = format!(
        "#{first}=IFCPROPERTYSET('',$,'{set}',$,({}));#{}=IFCRELDEFINESBYPROPERTIES('',$,$,$,(#{element}),#{first});",
        members.join(","),
        first + 1
    );
    records
        .extend(numbered().map(|(id, (name, value))| format!("#{id}=IFCPROPERTYSINGLEVALUE('{name}',$,{value},$);")));
    records
}

/// A project `#1` whose lengths are in millimetres, on one line.
pub(crate) const MILLIMETRES: &str =
    "#1=IFCPROJECT('',$,$,$,$,$,$,$,#2);#2=IFCUNITASSIGNMENT((#3));#3=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);";
