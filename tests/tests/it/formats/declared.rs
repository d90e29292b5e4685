//! What `#[pset]` can say beyond the catalog is written where a format has a place for it, and warned of elsewhere.

use psets_catalog as _;
use psets_core::entity::IfcDoor;
use psets_core::measure::{Identifier, Label};
use psets_core::{LabelOrigin, PropertySet, pset, pset_value, registry};
use psets_formats::{Export, Exporter, Format};
use serde_json::Value;

#[pset_value(Label)]
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Maker(Label);

impl TryFrom<Label> for Maker {
    type Error = &'static str;

    fn try_from(name: Label) -> Result<Self, Self::Error> {
        if name == "" { Err("name the maker") } else { Ok(Self(name)) }
    }
}

impl From<&Maker> for Label {
    fn from(maker: &Maker) -> Self {
        maker.0.clone()
    }
}

#[pset(name = "Formats_Declared", applies_to(IfcDoor))]
pub(crate) struct Declared {
    #[pset(pattern = "C-[0-9]+", alias = "CertNo", revit_parameter = "ACM_No")]
    certificate: Identifier,
    maker: Option<Maker>,
}

fn export(format: Format) -> Export {
    Exporter::new(format).export([Declared::definition()]).unwrap()
}

#[test]
fn each_is_written_or_warned_of() {
    // The modules for Python and TypeScript hold keys and types, and are no definitions.
    for &format in Format::OF_DEFINITIONS.iter().filter(|format| !matches!(format, Format::Python | Format::TypeScript))
    {
        let export = export(format);
        let is_warned_of = |words| export.warnings().iter().any(|warning| warning.message().contains(words));
        for (text, words) in [("[0-9]", "a pattern"), ("CertNo", "aliases"), ("ACM_No", "Revit parameter")] {
            assert_ne!(export.text().unwrap().contains(text), is_warned_of(words), "{format}: {text}");
        }
        assert!(is_warned_of("a type of your own"), "{format}");
    }
}

#[test]
fn a_pattern_is_anchored_in_json_schema() {
    let schema: Value = serde_json::from_str(export(Format::JsonSchema).text().unwrap()).unwrap();
    let pattern = schema["properties"]["Certificate"]["pattern"].as_str().unwrap();
    assert!(pattern.starts_with('^') && pattern.ends_with('$'), "{pattern}");
}

#[test]
fn the_reference_marks_a_model_labelled_label() {
    let set = registry().iter().find(|set| set.labels().origin("zh") == Some(LabelOrigin::Model)).unwrap();
    let page = Exporter::new(Format::Html).with_language("zh").export([set]).unwrap();
    assert!(page.text().unwrap().contains(r#"data-mark="*""#) && page.text().unwrap().contains("* model-labelled"));
    assert!(!export(Format::Html).text().unwrap().contains("model-labelled"));
}
