//! Tests of `psets::ids`.

mod audit;
mod check;
mod fix;
mod laws;

use psets::ids::{Checker, Report};
use psets::{Diagnostics, Model};

/// A checker of these specifications, the first of which is on line 2 of `a.ids`.
fn checker(specifications: &[String]) -> Checker {
    let head = "<ids xmlns='http://standards.buildingsmart.org/IDS' xmlns:xs='x'><info><title>T</title></info>";
    let text = format!("{head}<specifications>\n{}\n</specifications></ids>", specifications.join("\n"));
    let mut checker = Checker::new();
    checker.add_file("a.ids", text.as_bytes(), &mut Diagnostics::new()).unwrap();
    checker
}

fn check(model: &Model, specifications: &[String]) -> Report {
    checker(specifications).check(model, &mut Diagnostics::new())
}

/// An optional specification for IFC4.
fn specification(applicability: &str, requirements: &str) -> String {
    format!(
        "<specification name='S' ifcVersion='IFC4'><applicability minOccurs='0'>{applicability}</applicability>\
         <requirements>{requirements}</requirements></specification>"
    )
}

fn of_walls(requirements: &str) -> String {
    specification(&entity("IFCWALL"), requirements)
}

/// A facet whose start tag holds `head`. A parameter such as `pattern=A.*` is a restriction, and any other is a value.
fn facet(head: &str, parameters: &[(&str, &str)]) -> String {
    let parameter = |(name, text): &(&str, &str)| match text.split_once('=') {
        Some((facet, value)) => {
            format!("<{name}><xs:restriction><xs:{facet} value='{value}'/></xs:restriction></{name}>")
        }
        None => format!("<{name}><simpleValue>{text}</simpleValue></{name}>"),
    };
    format!("<{head}>{}</{}>", parameters.iter().map(parameter).collect::<String>(), head.split(' ').next().unwrap())
}

fn entity(name: &str) -> String {
    facet("entity", &[("name", name)])
}

/// An empty `value` is left out.
fn property(attributes: &str, set: &str, name: &str, value: &str) -> String {
    let parameters = [("propertySet", set), ("baseName", name), ("value", value)];
    facet(&format!("property {attributes}"), &parameters[..if value.is_empty() { 2 } else { 3 }])
}

/// The wall `#id`, with one set of these properties, each a name and a value. It takes up to ten ids.
fn wall(id: u64, set: &str, properties: &[(&str, &str)]) -> String {
    let members: Vec<_> = (id + 3..).zip(properties).collect();
    let records =
        members.iter().map(|(id, (name, value))| format!("#{id}=IFCPROPERTYSINGLEVALUE('{name}',$,{value},$);\n"));
    let list: Vec<_> = members.iter().map(|(id, _)| format!("#{id}")).collect();
    let (set_id, relation, list) = (id + 1, id + 2, list.join(","));
    format!(
        "#{id}=IFCWALL(GUID,$,'Wall',$,$,$,$,$,$);\n#{set_id}=IFCPROPERTYSET(GUID,$,'{set}',$,({list}));\n\
         #{relation}=IFCRELDEFINESBYPROPERTIES(GUID,$,$,$,(#{id}),#{set_id});\n{}",
        records.collect::<String>()
    )
}

/// The failures of all specifications, each as its id and its message.
fn messages(report: &Report) -> Vec<String> {
    let failures = report.verdicts().iter().flat_map(|verdict| verdict.failures());
    failures.map(|failure| format!("#{} {}", failure.id(), failure.message())).collect()
}
