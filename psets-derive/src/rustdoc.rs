//! The documentation that a struct gets below its own: its name in files, its entities and a table of its properties.

use quote::ToTokens;
use syn::ext::IdentExt;

use crate::entities::{Listed, OnEntities};
use crate::field::{Field, Property};
use crate::set::{Role, Set};

pub(crate) fn of_set(set: &Set) -> String {
    let name = code(&set.name.value);
    let mut paragraphs = vec![match set.role {
        Role::Set => format!("# {name}"),
        Role::Family => format!("# Any set named {name}"),
        Role::Complex => format!("# The parts of {name}"),
        Role::Group => "# Shared properties".to_owned(),
    }];
    if !set.entities.is_empty() {
        paragraphs.push(format!("Applies to {}.", entities(&set.entities)));
    }
    if !set.facts.labels.is_empty() {
        paragraphs.push(format!("Labels: {}", labels(&set.facts.labels)));
    }
    if !set.fields.is_empty() {
        let rows: String = set.fields.iter().map(row).collect();
        paragraphs.push(format!("| Property | Type | Notes | Labels |\n|---|---|---|---|{rows}"));
    }
    format!("\n\n{}", paragraphs.join("\n\n"))
}

fn entities(listed: &[Listed]) -> String {
    listed.iter().map(|entity| code(&entity.name())).collect::<Vec<_>>().join(", ")
}

fn on_entities(on: &OnEntities) -> String {
    let measure = on.measure.as_ref().map(|measure| format!(" as {}", rust(measure))).unwrap_or_default();
    format!("{} {}{measure}", if on.required { "required on" } else { "for" }, entities(&on.entities))
}

fn row(field: &Field) -> String {
    let ty = rust(field.inside_option().unwrap_or(&field.ty));
    let cells = match field.property() {
        Some(property) => [code(&property.name.value), ty, notes(field, property), labels(&property.facts.labels)],
        None => ["those of the group".to_owned(), ty, format!("in the field `{}`", field.ident.unraw()), String::new()],
    };
    format!("\n| {} |", cells.map(|cell| cell.replace('|', "\\|")).join(" | "))
}

fn notes(field: &Field, property: &Property) -> String {
    let mut notes = Vec::new();
    notes.extend(field.inside_option().is_none().then(|| "required".to_owned()));
    notes.extend(property.facts.deprecated.then(|| "deprecated".to_owned()));
    notes.extend(property.unit.iter().map(|unit| format!("shown in {}", plain(&unit.value))));
    notes.extend(property.range.iter().map(|range| range.in_words()));
    notes.extend(property.pattern.iter().map(|pattern| format!("matches {}", code(&pattern.value))));
    notes.extend(property.aliases.iter().map(|alias| format!("also read as {}", code(&alias.value))));
    notes.extend(property.applies_to.iter().map(on_entities));
    notes.join("; ")
}

fn labels(labels: &[(String, String)]) -> String {
    labels.iter().map(|(tag, label)| format!("{tag}: {}", plain(label))).collect::<Vec<_>>().join("; ")
}

/// Text that Markdown shows as it is, on one line. A bar is left to the table.
fn plain(text: &str) -> String {
    let escape = |letter: char| "\\`*_[]<>&~:".contains(letter).then_some('\\').into_iter().chain([letter]);
    text.replace(char::is_control, " ").chars().flat_map(escape).collect()
}

/// A code span, whose fence is longer than any run of backticks in it.
pub(crate) fn code(text: &str) -> String {
    let longest = text.split(|letter| letter != '`').map(str::len).max().unwrap_or(0);
    let (fence, gap) = ("`".repeat(longest + 1), if longest > 0 { " " } else { "" });
    format!("{fence}{gap}{}{gap}{fence}", text.replace(char::is_control, " "))
}

/// A type or an expression as a code span, without the spaces that printing tokens adds.
pub(crate) fn rust(tokens: &impl ToTokens) -> String {
    let tight = [(" ::", "::"), (":: ", "::"), (" <", "<"), ("< ", "<"), (" >", ">"), (" ,", ","), (" (", "(")];
    code(&tight.iter().fold(tokens.to_token_stream().to_string(), |text, (loose, tight)| text.replace(loose, tight)))
}

#[cfg(test)]
mod tests {
    use quote::quote;

    #[test]
    fn a_set_is_documented_with_its_entities_and_properties() {
        let mut input = syn::parse_quote! {
            struct Fire {
                #[pset(pattern = "A|B", alias = "Cert`No", label(de = "Nr. <b>[1]"))]
                certificate: Identifier,
                #[pset(range(above = 0, max = limits::WIDEST), deprecated)]
                widths: Option<List<measure::Length>>,
                #[pset(flatten)]
                audit: Audit,
            }
        };
        let arguments = quote!(name = "Acme_Fire", applies_to(entity::IfcWall, IfcDoor(GATE)), label(de = "Brand"));
        let set =
            crate::set::Set::parse(syn::parse_quote!(psets), arguments, &mut input, &mut Default::default()).unwrap();
        let expected = [
            "# `Acme_Fire`",
            "Applies to `IfcWall`, `IfcDoor/GATE`.",
            "Labels: de: Brand",
            "| Property | Type | Notes | Labels |",
            "|---|---|---|---|",
            r"| `Certificate` | `Identifier` | required; matches `A\|B`; also read as `` Cert`No `` | de: Nr. \<b\>\[1\] |",
            "| `Widths` | `List<measure::Length>` | deprecated; above 0 and at most `limits::WIDEST` |  |",
            "| those of the group | `Audit` | in the field `audit` |  |",
        ];
        let text = super::of_set(&set);
        assert_eq!(text.lines().map(str::trim).filter(|line| !line.is_empty()).collect::<Vec<_>>(), expected);
    }
}
