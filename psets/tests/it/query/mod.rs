//! Fields, tests, selections and listings.

mod fields;
mod listing;
mod selection;
mod tests;

use psets::query::Selection;
use psets::{Diagnostics, Model};

pub(crate) fn cottage() -> Model {
    Model::from_bytes(include_str!("../../../../examples/cottage.ifc")).unwrap()
}

/// A set of single values, each given as `'Name',$,VALUE,UNIT`, that an element holds. It takes the ids from `first` on.
pub(crate) fn holds(element: u32, first: u32, set: &str, values: &[&str]) -> String {
    let ids = first + 2..first + 2 + values.len() as u32;
    let listed = ids.clone().map(|id| format!("#{id}")).collect::<Vec<_>>().join(",");
    let values: String = ids.zip(values).map(|(id, it)| format!("#{id}=IFCPROPERTYSINGLEVALUE({it});\n")).collect();
    let relation = format!("#{}=IFCRELDEFINESBYPROPERTIES(GUID,$,$,$,(#{element}),#{first});", first + 1);
    format!("{values}#{first}=IFCPROPERTYSET(GUID,$,'{set}',$,({listed}));\n{relation}\n")
}

/// Walls from `#10` on, named A, B and so on, each with one value of `Acme.X`, given as `VALUE,UNIT`.
pub(crate) fn walls(values: &[&str]) -> String {
    let wall = |((id, name), value): ((u32, char), &&str)| {
        let set = holds(id, id * 100, "Acme", &[&format!("'X',$,{value}")]);
        format!("#{id}=IFCWALL(GUID,$,'{name}',$,$,$,$,$,$);\n{set}")
    };
    (10..).zip('A'..).zip(values).map(wall).collect()
}

/// A line for each message.
pub(crate) fn messages(diagnostics: &Diagnostics) -> String {
    diagnostics.iter().map(|diagnostic| format!("{diagnostic}\n")).collect()
}

/// The names of the selected elements, or the error, and the messages.
fn select(model: &Model, selection: &Selection) -> (Result<String, String>, String) {
    let mut diagnostics = Diagnostics::new();
    let elements = selection.elements(model, &mut diagnostics).map_err(|error| error.to_string());
    (elements.map(|elements| names(&elements)), messages(&diagnostics))
}

fn names(elements: &[psets::Element<'_>]) -> String {
    elements.iter().filter_map(|element| element.name()).collect::<Vec<_>>().join(", ")
}
