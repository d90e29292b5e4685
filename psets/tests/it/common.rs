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
