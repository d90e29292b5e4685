//! Definitions as PSD and QTO files, in the order of elements that their schemas ask for.

use std::collections::HashSet;
use std::ops::Bound;

use psets_core::measure::DataType;
use psets_core::{Definition, Diagnostics, Enumeration, Kind, PropertyDefinition, Template, Translations};

use crate::draft::short_name;
use crate::field::limit;
use crate::loss::{Aspect, Losses};
use crate::xml::{Writer, check_texts};

const LOST: &[Aspect] = {
    use Aspect::*;
    &[
        Rule,
        SetLabels,
        Deprecation,
        OtherReleases,
        Required,
        Difference,
        Unit,
        Columns,
        OneItem,
        Aliases,
        PartsTexts,
        Pattern,
        AllowedValues,
        OwnType,
        PropertyAliases,
        RevitParameter,
        ByEntity,
    ]
};

/// What the schema lets a reference point to.
const TARGETS: &str = "IfcMaterialDefinition IfcPerson IfcOrganization IfcPersonAndOrganization IfcExternalReference \
    IfcTimeSeries IfcAddress IfcAppliedValue";

/// A file for each set, with its name.
pub(crate) fn write(sets: &[&Definition], report: &mut Diagnostics) -> Vec<(String, String)> {
    if sets.is_empty() {
        report.fault_at(None, "there is no set to write");
    }
    let mut taken = HashSet::new();
    let file = |set: &&Definition| {
        let mut xml = Writer::new();
        let mut losses = Losses::new(set, if set.is_quantity_set() { "QTO" } else { "PSD" }, "en");
        check_texts(set, &mut losses);
        if set.is_quantity_set() {
            quantity_set(set, &mut xml, &mut losses);
            losses.finish(&[LOST, &[Aspect::Template, Aspect::Range]].concat(), report);
        } else {
            property_set(set, &mut xml, &mut losses);
            losses.finish(LOST, report);
        }
        (file_name(set.name(), &mut taken), xml.finish())
    };
    sets.iter().map(file).collect()
}

/// A name that every file system takes, and that differs from the others in more than letter case.
fn file_name(set: &str, taken: &mut HashSet<String>) -> String {
    let safe = |c: char| if c.is_alphanumeric() || c == '-' { c } else { '_' };
    let mut stem: String = set.chars().map(safe).collect();
    stem.truncate(stem.floor_char_boundary(160));
    let device = stem.trim_end_matches(|c: char| c.is_ascii_digit()).to_ascii_uppercase();
    if ["CON", "PRN", "AUX", "NUL", "COM", "LPT"].contains(&device.as_str()) {
        stem.push('_');
    }
    let numbered = (2..).map(|number| format!("{stem}-{number}.xml"));
    let mut names = std::iter::once(format!("{stem}.xml")).chain(numbered);
    names.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
}

fn outside_schema(property: Option<&PropertyDefinition>, what: &str, losses: &mut Losses<'_>) {
    losses
        .add(property, format_args!("the schema does not allow {what}, so the file is written but does not validate"));
}

fn head(set: &Definition, xml: &mut Writer) {
    let version = set.release().map_or("", |release| release.name());
    xml.leaf("IfcVersion", &[("version", Some(version)), ("schema", Some(""))], "");
    xml.leaf("Name", &[], set.name());
    english(set.descriptions(), xml);
    if set.is_quantity_set() {
        xml.leaf("MethodOfMeasurement", &[], "");
    }
    let classes: Vec<_> = set.applies_to().iter().map(ToString::to_string).collect();
    xml.element("ApplicableClasses", &[], |xml| classes.iter().for_each(|class| xml.leaf("ClassName", &[], class)));
    // An equals sign would make it one of IFC2X3's conditions.
    let again = Some(classes.join(",")).filter(|all| !all.contains('='));
    xml.leaf("ApplicableTypeValue", &[], &again.unwrap_or_default());
}

fn english(descriptions: &Translations, xml: &mut Writer) {
    xml.leaf("Definition", &[], descriptions.exact("en").unwrap_or_default());
}

/// `<{name}es>`, with a `<{name}>` for each language. An English description has its own element.
fn aliases(name: &str, texts: &Translations, xml: &mut Writer) {
    let texts: Vec<_> = texts.iter().filter(|(tag, _)| *tag != "en" || name == "NameAlias").collect();
    if !texts.is_empty() {
        let each = |xml: &mut Writer| texts.iter().for_each(|(tag, text)| xml.leaf(name, &[("lang", Some(tag))], text));
        xml.element(&format!("{name}es"), &[], each);
    }
}

fn quantity_set(set: &Definition, xml: &mut Writer, losses: &mut Losses<'_>) {
    if set.properties().iter().all(|quantity| quantity.parts().is_some()) {
        outside_schema(None, "a set without quantities", losses);
    }
    let mut quantity = |quantity: &PropertyDefinition, xml: &mut Writer| {
        let kind = match quantity.measures() {
            [DataType::Mass] => "Weight",
            [DataType::Numeric] => {
                outside_schema(Some(quantity), "IfcQuantityNumber", losses);
                "Number"
            }
            [measure] => short_name(*measure),
            _ => return losses.leave_out(Some(quantity), "a complex quantity"),
        };
        xml.element("QtoDef", &[], |xml| {
            aliases("NameAlias", quantity.labels(), xml);
            aliases("DefinitionAlias", quantity.descriptions(), xml);
            xml.leaf("Name", &[], quantity.name());
            xml.leaf("QtoType", &[], &format!("IfcQuantity{kind}"));
            english(quantity.descriptions(), xml);
        });
    };
    xml.element("QtoSetDef", &[], |xml| {
        head(set, xml);
        xml.element("QtoDefs", &[], |xml| set.properties().iter().for_each(|it| quantity(it, xml)));
        aliases("QtoDefinitionAlias", set.descriptions(), xml);
    });
}

fn property_set(set: &Definition, xml: &mut Writer, losses: &mut Losses<'_>) {
    if let Some(template @ (Template::MaterialDriven | Template::ProfileDriven)) = set.template() {
        outside_schema(None, template.name(), losses);
    }
    xml.element("PropertySetDef", &[("templatetype", set.template().map(Template::name))], |xml| {
        head(set, xml);
        xml.element("PropertyDefs", &[], |xml| set.properties().iter().for_each(|it| property(it, xml, losses)));
        aliases("PsetDefinitionAlias", set.descriptions(), xml);
    });
}

fn property(property: &PropertyDefinition, xml: &mut Writer, losses: &mut Losses<'_>) {
    for measure in property.measures() {
        if matches!(measure, DataType::AnyValue | DataType::Binary | DataType::PositiveInteger | DataType::URIReference)
        {
            outside_schema(Some(property), measure.name(), losses);
        }
    }
    let range = property.range().filter(|_| !losses.lacks_limits_of_difference(property));
    let bounds = range.map_or([Bound::Unbounded; 2], |range| [range.lower(), range.upper()]);
    if bounds.iter().any(|bound| matches!(bound, Bound::Excluded(_))) {
        losses.lacks(Some(property), "a range that excludes its limit, so it includes it");
    }
    xml.element("PropertyDef", &[], |xml| {
        xml.leaf("Name", &[], property.name());
        english(property.descriptions(), xml);
        if range.is_some() {
            xml.element("ValueDef", &[], |xml| {
                for (name, bound) in ["MinValue", "MaxValue"].into_iter().zip(bounds) {
                    let Some(number) = limit(bound) else { continue };
                    xml.leaf(name, &[("value", Some(&format!("{number:?}")))], "");
                }
            });
        }
        xml.element("PropertyType", &[], |xml| property_type(property, xml, losses));
        aliases("NameAlias", property.labels(), xml);
        aliases("DefinitionAlias", property.descriptions(), xml);
    });
}

fn property_type(of: &PropertyDefinition, xml: &mut Writer, losses: &mut Losses<'_>) {
    let data_type = |side: usize| {
        move |xml: &mut Writer| xml.leaf("DataType", &[("type", of.measures().get(side).map(|it| it.name()))], "")
    };
    match (of.kind(), of.enumeration(), of.parts()) {
        (_, Some(items), _) => xml.element("TypePropertyEnumeratedValue", &[], |xml| enumeration(items, xml)),
        (_, _, Some(parts)) => xml.element("TypeComplexProperty", &[("name", Some(parts.name()))], |xml| {
            parts.properties().iter().for_each(|part| property(part, xml, losses));
        }),
        (Kind::Bounded, ..) => xml.element("TypePropertyBoundedValue", &[], |xml| {
            let ends = ["LowerBoundValue", "UpperBoundValue"];
            xml.element("ValueRangeDef", &[], |xml| ends.iter().for_each(|end| xml.leaf(end, &[], "")));
            data_type(0)(xml);
        }),
        (Kind::List, ..) => {
            xml.element("TypePropertyListValue", &[], |xml| xml.element("ListValue", &[], data_type(0)))
        }
        (Kind::Table, ..) => xml.element("TypePropertyTableValue", &[], |xml| {
            xml.leaf("Expression", &[], "");
            xml.element("DefiningValue", &[], data_type(0));
            xml.element("DefinedValue", &[], data_type(1));
        }),
        (Kind::Reference, ..) => {
            let target = of.target().map(|target| target.name());
            if let Some(target) = target.filter(|target| !TARGETS.split(' ').any(|listed| listed == *target)) {
                outside_schema(Some(of), &format!("a reference to an {target}"), losses);
            }
            xml.leaf("TypePropertyReferenceValue", &[("reftype", target)], "");
        }
        _ => xml.element("TypePropertySingleValue", &[], data_type(0)),
    }
}

fn enumeration(enumeration: &Enumeration, xml: &mut Writer) {
    let items = enumeration.items();
    xml.element("EnumList", &[("name", Some(enumeration.name()))], |xml| {
        items.iter().for_each(|item| xml.leaf("EnumItem", &[], item.value()));
    });
    if items.iter().all(|item| item.labels().is_empty() && item.descriptions().is_empty()) {
        return;
    }
    xml.element("ConstantList", &[], |xml| {
        for item in items {
            xml.element("ConstantDef", &[], |xml| {
                xml.leaf("Name", &[], item.value());
                english(item.descriptions(), xml);
                aliases("NameAlias", item.labels(), xml);
                aliases("DefinitionAlias", item.descriptions(), xml);
            });
        }
    });
}
