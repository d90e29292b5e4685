//! A PSD or QTO file as it is written, before any of it is judged.

use psets_core::Diagnostics;

use crate::xml::Element;

/// Texts by language tag, in the file's order.
pub type Texts = Vec<(String, String)>;

/// A `PropertySetDef` or a `QtoSetDef`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct RawSet {
    /// The line on which it starts.
    pub line: usize,
    /// `Name`.
    pub name: String,
    /// Whether it is a `QtoSetDef`.
    pub quantities: bool,
    /// The release that `IfcVersion` names.
    pub version: Option<String>,
    /// The attribute `templatetype`.
    pub template: Option<String>,
    /// `Definition` and its translations.
    pub descriptions: Texts,
    /// Each `ClassName`, with its line.
    pub classes: Vec<(usize, String)>,
    /// `ApplicableTypeValue`: the classes again, or in IFC2X3 a condition on them.
    pub condition: Option<String>,
    /// The properties or the quantities, in order.
    pub properties: Vec<RawProperty>,
}

/// A `PropertyDef` or a `QtoDef`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct RawProperty {
    /// The line on which it starts.
    pub line: usize,
    /// `Name`.
    pub name: String,
    /// The name of the element inside `PropertyType`, or `QtoType`.
    pub kind: Option<String>,
    /// Data types, a reference's entity or a quantity's type. A table's defining side comes first.
    pub types: Vec<Option<String>>,
    /// The name of the enumeration or of the complex property.
    pub type_name: Option<String>,
    /// `EnumList`.
    pub items: Vec<String>,
    /// `ConstantList`: each item with its labels.
    pub constants: Vec<(String, Texts)>,
    /// `ConstantList`: each item with its descriptions.
    pub item_descriptions: Vec<(String, Texts)>,
    /// The parts of a complex property.
    pub parts: Vec<RawProperty>,
    /// `NameAliases`.
    pub labels: Texts,
    /// `Definition` and its translations.
    pub descriptions: Texts,
    /// The lower limit of the values.
    pub min: Option<String>,
    /// The upper limit of the values.
    pub max: Option<String>,
}

/// Whether this is the element of a set.
pub(crate) fn is_set(element: &Element) -> bool {
    matches!(element.name.as_str(), "PropertySetDef" | "QtoSetDef")
}

/// The set that `root` is, or the sets inside it.
pub(crate) fn sets(root: &Element, report: &mut Diagnostics) -> Vec<RawSet> {
    if is_set(root) {
        return vec![set(root)];
    }
    let sets: Vec<_> = root.children.iter().filter(|child| is_set(child)).map(set).collect();
    if sets.is_empty() {
        report.fault_at(root.line, format_args!("expected <PropertySetDef> or <QtoSetDef>, found <{}>", root.name));
    }
    sets
}

fn set(element: &Element) -> RawSet {
    let classes = element.find("ApplicableClasses/ClassName").into_iter().filter(|class| !class.text().is_empty());
    let properties = [element.find("PropertyDefs/PropertyDef"), element.find("QtoDefs/QtoDef")].concat();
    RawSet {
        line: element.line,
        name: element.child_text("Name").unwrap_or_default().to_owned(),
        quantities: element.name == "QtoSetDef",
        version: attribute(element, "IfcVersion", "version"),
        template: element.attribute("templatetype").map(str::to_owned),
        descriptions: descriptions(element, &["PsetDefinitionAliases", "QtoDefinitionAliases"]),
        classes: classes.map(|class| (class.line, class.text().to_owned())).collect(),
        condition: element.child_text("ApplicableTypeValue").map(str::to_owned),
        properties: properties.into_iter().map(property).collect(),
    }
}

fn property(element: &Element) -> RawProperty {
    let mut raw = RawProperty {
        line: element.line,
        name: element.child_text("Name").unwrap_or_default().to_owned(),
        labels: aliases(element, "NameAliases"),
        descriptions: descriptions(element, &["DefinitionAliases"]),
        min: attribute(element, "ValueDef/MinValue", "value"),
        max: attribute(element, "ValueDef/MaxValue", "value"),
        ..RawProperty::default()
    };
    if element.name == "QtoDef" {
        raw.kind = Some("QtoType".to_owned());
        raw.types = vec![element.child_text("QtoType").map(str::to_owned)];
    } else if let Some(typed) = element.child("PropertyType").and_then(|holder| holder.children.first()) {
        read_type(typed, &mut raw);
    }
    raw
}

fn read_type(typed: &Element, raw: &mut RawProperty) {
    let data_type = |path| attribute(typed, path, "type");
    raw.kind = Some(typed.name.clone());
    raw.types = match typed.name.as_str() {
        "TypePropertyTableValue" => vec![data_type("DefiningValue/DataType"), data_type("DefinedValue/DataType")],
        "TypePropertyReferenceValue" => vec![typed.attribute("reftype").map(str::to_owned)],
        _ => vec![data_type("DataType").or_else(|| data_type("ListValue/DataType"))],
    };
    raw.type_name = typed.child("EnumList").unwrap_or(typed).attribute("name").map(str::to_owned);
    raw.items = typed.find("EnumList/EnumItem").iter().map(|item| item.text().to_owned()).collect();
    for item in typed.find("ConstantList/ConstantDef") {
        let value = item.child_text("Name").unwrap_or_default();
        raw.constants.push((value.to_owned(), aliases(item, "NameAliases")));
        raw.item_descriptions.push((value.to_owned(), descriptions(item, &["DefinitionAliases"])));
    }
    raw.parts = typed.find("PropertyDef").into_iter().map(property).collect();
    raw.min = raw.min.take().or_else(|| attribute(typed, "ValueRangeDef/LowerBoundValue", "value"));
    raw.max = raw.max.take().or_else(|| attribute(typed, "ValueRangeDef/UpperBoundValue", "value"));
}

fn attribute(element: &Element, path: &str, name: &str) -> Option<String> {
    element.find(path).first()?.attribute(name).map(str::to_owned)
}

fn aliases(element: &Element, list: &str) -> Texts {
    (element.find(list).iter().flat_map(|list| &list.children))
        .filter(|alias| !alias.text().is_empty())
        .map(|alias| (alias.attribute("lang").unwrap_or("en").to_owned(), alias.text().to_owned()))
        .collect()
}

fn descriptions(element: &Element, lists: &[&str]) -> Texts {
    let english = element.child_text("Definition").map(|text| ("en".to_owned(), text.to_owned()));
    english.into_iter().chain(lists.iter().flat_map(|list| aliases(element, list))).collect()
}
