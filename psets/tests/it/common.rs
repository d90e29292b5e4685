//! Models for the tests.

use psets::Model;

/// The project's sample model.
pub(crate) const PLANT: &str = include_str!("../../../examples/plant.ifc");

/// An IFC4 model of these records, whose project `#3` has millimetres. Each `GUID` becomes a GlobalId of its own.
pub(crate) fn model(records: &str) -> Model {
    let project = "#1=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);\n#2=IFCUNITASSIGNMENT((#1));\n\
        #3=IFCPROJECT(GUID,$,'Project',$,$,$,$,$,#2);";
    let data = format!("{project}\n{records}");
    let mut parts = data.split("GUID");
    let start = parts.next().unwrap().to_owned();
    let data = (1..).zip(parts).fold(start, |text, (number, part)| format!("{text}'{number:022}'{part}"));
    let header = "FILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('IFC4'));";
    Model::from_bytes(format!("ISO-10303-21;\nHEADER;\n{header}\nENDSEC;\nDATA;\n{data}\nENDSEC;\nEND-ISO-10303-21;\n"))
        .unwrap()
}

/// The project's model with storeys, rooms, materials and a classification.
pub(crate) const COTTAGE: &str = include_str!("../../../examples/cottage.ifc");

/// The value of a field on the element with this id, as text.
pub(crate) fn shown(model: &Model, id: u64, field: &str) -> String {
    let reader = field.parse::<psets::query::Field>().unwrap().reader(model);
    reader.read_in(model.element_by_id(id).unwrap(), psets::Units::File).unwrap().to_string()
}

/// Records that give the elements with these ids a set of single values, as `#id` and the ids after it.
pub(crate) fn set(id: u64, holders: &str, name: &str, properties: &[(&str, &str)]) -> String {
    let members = (id + 2..).zip(properties);
    let records: String =
        members.map(|(id, (name, value))| format!("#{id}=IFCPROPERTYSINGLEVALUE('{name}',$,{value},$);\n")).collect();
    let ids: Vec<_> = (id + 2..).take(properties.len()).map(|id| format!("#{id}")).collect();
    let link = match holders {
        "" => String::new(),
        _ => format!("#{}=IFCRELDEFINESBYPROPERTIES(GUID,$,$,$,({holders}),#{id});\n", id + 1),
    };
    format!("#{id}=IFCPROPERTYSET(GUID,$,'{name}',$,({}));\n{records}{link}", ids.join(","))
}
