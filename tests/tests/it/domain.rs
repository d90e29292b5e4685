//! What an office's own model needs of the macros: own types, groups, limits, conditions and drafts.

use psets::core::{Error, ErrorKind};
use psets::entity::{IfcDoor, IfcWall};
use psets::measure::{
    Area, DataType, Date, Identifier, Label, Length, PositiveLength, Ratio, TemperatureDifference,
    ThermodynamicTemperature,
};
use psets::{
    Bounded, Data, Definition, Key, List, NameMatch, Partial, PropertyEnum, PropertySet, Scalar, Value, pset,
    pset_enum, pset_value,
};
use serde_json::{from_value, json};

#[pset_value(Label)]
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Resistance(pub(crate) u32);

impl TryFrom<Label> for Resistance {
    type Error = &'static str;

    fn try_from(text: Label) -> Result<Self, Self::Error> {
        text.as_str().strip_prefix("EI ").and_then(|minutes| minutes.parse().ok()).map(Self).ok_or("write it as EI 60")
    }
}

impl From<&Resistance> for Label {
    fn from(resistance: &Resistance) -> Self {
        format!("EI {}", resistance.0).into()
    }
}

#[pset(group)]
pub(crate) struct Signature {
    pub(crate) signed_on: Option<Date>,
}

#[pset(group, check = Self::check)]
pub(crate) struct Audit {
    pub(crate) checked_by: Option<Label>,
    #[pset(flatten)]
    pub(crate) signature: Signature,
}

impl Audit {
    fn check(&self) -> Result<(), &'static str> {
        if self.signature.signed_on.is_some() && self.checked_by.is_none() { Err("who signed?") } else { Ok(()) }
    }
}

#[pset(name = "Domain_Fire", applies_to(IfcWall, IfcDoor), new, check = Self::check)]
pub(crate) struct Fire {
    pub(crate) resistance: Resistance,
    #[pset(pattern = "C-[0-9]+", alias = "CertNo", revit_parameter = "Fire Certificate")]
    pub(crate) certificate: Option<Identifier>,
    #[pset(flatten)]
    pub(crate) audit: Audit,
    #[pset(range(max = Self::WIDEST))]
    pub(crate) clear_width: Option<PositiveLength>,
    pub(crate) tested_for: Option<List<Resistance>>,
}

impl Fire {
    const WIDEST: PositiveLength = PositiveLength::from_millimetres(1250.0);

    fn check(&self) -> Result<(), &'static str> {
        if self.clear_width.is_some() && self.resistance.0 < 30 { Err("a door needs EI 30") } else { Ok(()) }
    }
}

fn places(errors: &[Error]) -> Vec<(&str, ErrorKind)> {
    errors.iter().map(|error| (error.path(), error.kind())).collect()
}

fn label(text: &str) -> Value<'_> {
    Value::Single(Scalar::new(DataType::Label, Data::Text(text.into())))
}

#[test]
fn an_own_type_guards_every_way_in() {
    let refusal = r#""an hour" is refused: write it as EI 60"#;
    assert_eq!(Fire::RESISTANCE.decode(&label("EI 90")).unwrap(), Some(Resistance(90)));
    assert_eq!(Fire::RESISTANCE.property().conform(&label("an hour")).unwrap_err().to_string(), refusal);
    assert_eq!(label("an hour").to_typed::<Resistance>().unwrap_err().kind(), ErrorKind::InvalidValue);
    assert_eq!(from_value::<Resistance>(json!("an hour")).unwrap_err().to_string(), refusal);
    assert_eq!(json!(Resistance(30)), "EI 30");
    let in_a_list = from_value::<Fire>(json!({"Resistance": "EI 30", "TestedFor": ["EI 30", "an hour"]}));
    assert_eq!(in_a_list.unwrap_err().to_string(), format!("Domain_Fire.TestedFor: {refusal}"));
}

#[test]
fn a_groups_fields_are_the_sets_own_properties() {
    let names: Vec<_> = Fire::definition().properties().iter().map(|property| property.name()).collect();
    assert_eq!(names, ["Resistance", "Certificate", "CheckedBy", "SignedOn", "ClearWidth", "TestedFor"]);
    const SIGNED_ON: Key<Fire, Date> = Fire::AUDIT.group(Audit::SIGNATURE).key(Signature::SIGNED_ON);
    assert_eq!(SIGNED_ON.property().name(), "SignedOn");
    assert_eq!(Fire::AUDIT.key(Audit::CHECKED_BY).property().name(), "CheckedBy");
    assert_eq!(Fire::CLEAR_WIDTH.property().name(), "ClearWidth");
    assert!(psets::registry().get("Audit").is_none());

    let stored = json!({"Resistance": "EI 60", "SignedOn": "2026-01-31", "ClearWidth": 1.0, "TestedFor": ["EI 30"]});
    let fire: Fire = from_value(stored.clone()).unwrap();
    assert_eq!(fire.audit.signature.signed_on.as_ref().unwrap(), "2026-01-31");
    assert_eq!(json!(fire), stored);
    assert_ne!(fire, Fire { audit: Audit::default(), ..fire.clone() });
    assert!(format!("{fire:?}").contains("audit: Audit { checked_by: None, signature: Signature {"));
}

#[test]
fn a_group_may_be_required_or_hold_quantities() {
    #[pset(group, quantities, new)]
    struct Size {
        net_area: Area,
    }

    #[pset(name = "Domain_Size", applies_to(IfcWall), quantities, new)]
    struct Takeoff {
        length: std::option::Option<Length>,
        #[pset(flatten, required)]
        size: Size,
    }

    let takeoff = Takeoff::new(Size::new(Area::from_si(2.0)));
    assert_eq!(takeoff.to_values().get("NetArea").unwrap().kind(), psets::Kind::Quantity);
    assert_eq!(from_value::<Takeoff>(json!({})).unwrap_err().to_string(), "Domain_Size.NetArea: a value is required");
}

#[test]
fn a_draft_is_stored_and_has_all_its_violations() {
    let stored = json!({"Resistance": "EI 15", "Certificate": "12", "SignedOn": "2026-01-31", "ClearWidth": 1.4});
    let draft: Fire = from_value(stored.clone()).unwrap();
    assert_eq!(json!(draft), stored);
    let violations = draft.violations();
    let expected = [
        ("Certificate", ErrorKind::PatternMismatch),
        ("ClearWidth", ErrorKind::OutOfRange),
        ("", ErrorKind::Rule),
        ("", ErrorKind::Rule),
    ];
    assert_eq!(places(&violations), expected);
    assert_eq!(violations[0].message(), r#""12" does not match the pattern C-[0-9]+"#);
    assert_eq!(violations[2].to_string(), "Domain_Fire: who signed?");
    assert_eq!(draft.validate().unwrap_err().to_string(), violations[0].to_string());
    assert_eq!(Fire::from_values(&draft.to_values()).unwrap_err().kind(), ErrorKind::PatternMismatch);
    assert!(Fire::new(Resistance(15)).violations().is_empty());
}

#[test]
fn each_part_of_a_complex_property_has_its_own_error() {
    #[pset(complex)]
    struct Layer {
        #[pset(range(max = 1.0 / 4.0))]
        depth: Length,
        #[pset(range(below = Ratio::from_percent(50.0)))]
        share: Ratio,
    }

    #[pset(name = "Domain_Layers", applies_to(IfcWall))]
    struct Layers {
        outer: Layer,
    }

    let draft = Layers { outer: Layer { depth: Length::from_si(0.3), share: Ratio::from_si(0.5) } };
    let expected = [("Outer.Depth", ErrorKind::OutOfRange), ("Outer.Share", ErrorKind::OutOfRange)];
    assert_eq!(places(&draft.violations()), expected);
}

#[test]
fn a_partial_read_keeps_what_it_can() {
    let stored = json!({"ClearWidth": {}, "CertNo": "C-1", "Resistance": {}, "Colour": "red", "SignedOn": "soon"});
    let read: Partial<Fire> = from_value(stored).unwrap();
    let expected = [
        ("Colour", ErrorKind::UnknownName),
        ("Resistance", ErrorKind::WrongMeasure),
        ("SignedOn", ErrorKind::WrongMeasure),
        ("ClearWidth", ErrorKind::WrongMeasure),
    ];
    assert_eq!(places(read.errors()), expected);
    assert_eq!(read.errors()[0].to_string(), r#"Domain_Fire: unknown property "Colour""#);
    assert_eq!(read.get(Fire::CERTIFICATE).unwrap(), "C-1");
    assert_eq!(read.to_set(), None);

    let read: Partial<Fire> = from_value(json!({"Resistance": "EI 30", "Certificate": "12"})).unwrap();
    assert_eq!(read.to_set(), Some(Fire::new(Resistance(30))));
}

#[test]
fn a_definition_read_at_run_time_does_what_the_struct_does() {
    let stored = json!(Fire::definition());
    assert_eq!(stored["properties"][1]["revit_parameter"], "Fire Certificate");
    let definition: Definition = from_value(stored).unwrap();
    assert_eq!(&definition, Fire::definition());

    let values = definition.values_from(json!({"certno": "12", "Resistance": "EI 60", "CheckedBy": null})).unwrap();
    assert_eq!(places(&definition.violations(&values)), [("Certificate", ErrorKind::PatternMismatch)]);
    let written = definition.values_to(&values, serde_json::value::Serializer).unwrap();
    assert_eq!(written, json!({"Resistance": "EI 60", "Certificate": "12"}));
    let missing = definition.values_from(json!({})).unwrap_err();
    assert_eq!(missing.to_string(), "Domain_Fire.Resistance: a value is required");
}

#[test]
fn an_alias_ranks_between_the_name_and_another_letter_case() {
    let ranks = ["Certificate", "CertNo", "CERTNO"].map(|name| Fire::CERTIFICATE.property().match_name(name).unwrap());
    assert_eq!(ranks, [NameMatch::Exact, NameMatch::Alias, NameMatch::OtherCase]);
    assert!(ranks.is_sorted());
    let both: Fire = from_value(json!({"Resistance": "EI 1", "Certificate": "C-1", "CertNo": "C-2"})).unwrap();
    assert_eq!(both.certificate.unwrap(), "C-1");
}

#[test]
fn a_difference_needs_no_argument() {
    const LEAST: u8 = 2;

    #[pset(name = "Domain_Lift", applies_to(IfcWall))]
    struct Lift {
        #[pset(range(min = LEAST, max = TemperatureDifference::from_si(6.0)))]
        lift: Option<Bounded<TemperatureDifference>>,
        supply: Option<ThermodynamicTemperature>,
    }

    assert!(Lift::LIFT.property().is_difference() && !Lift::SUPPLY.property().is_difference());
    assert_eq!(Lift::LIFT.property().range().unwrap().to_string(), "at least 2 and at most 6");
}

#[test]
fn conditions_hold_on_fields_and_items() {
    #[pset_enum]
    #[cfg_attr(test, pset(rename_all = "kebab-case"))]
    enum Finish {
        #[cfg(not(test))]
        Absent,
        TwoCoats,
        #[cfg(test)]
        #[cfg_attr(test, cfg_attr(not(miri), pset(value = "2K")))]
        Lacquer,
    }

    #[cfg_attr(test, pset(name = "Domain_Conditions", applies_to(IfcWall)))]
    #[cfg_attr(test, psets::pset(rename_all = "Title Case"))]
    struct Conditions {
        #[cfg(not(test))]
        absent: NoSuchType,
        #[cfg(test)]
        #[pset(label(fr = "Finition"))]
        #[cfg_attr(test, pset(label(de = "Oberfläche")), doc = "The last coat.")]
        #[cfg_attr(not(test), pset(name = "Other"))]
        top_coat: Option<Finish>,
    }

    assert_eq!(Finish::ALL.iter().map(Finish::to_string).collect::<Vec<_>>(), ["two-coats", "2K"]);
    let [property] = Conditions::definition().properties() else { panic!("one field is left") };
    assert_eq!([property.name(), property.label("de"), property.label("fr")], ["Top Coat", "Oberfläche", "Finition"]);
    assert_eq!(property.descriptions().get("en"), Some("The last coat."));
    assert_eq!(json!(Conditions { top_coat: Some(Finish::Lacquer) }), json!({"Top Coat": "2K"}));
}

mod limits_of_an_ids {
    use psets::PropertyDefinition;
    use psets::entity::Entity;

    use super::*;

    fn length(si: f64) -> Scalar<'static> {
        Scalar::new(DataType::Length, Data::Real(si))
    }

    #[test]
    fn allowed_values_keep_the_kind_and_have_a_tolerance() {
        let width = PropertyDefinition::single("Width", DataType::Length).with_allowed_values(["1", "2.5"]);
        assert!(width.conform(&Value::Single(length(1.000002))).is_ok());
        let outside = width.conform(&Value::Single(length(1.0000021))).unwrap_err();
        assert_eq!(outside.to_string(), "1.0000021 m is not in the list of allowed values; it has 1, 2.5");
        let colour = PropertyDefinition::single("Colour", DataType::Label).with_allowed_values(["Red"]);
        assert_eq!(colour.conform(&label("red")).unwrap_err().kind(), ErrorKind::InvalidItem);
    }

    #[test]
    fn one_fitting_value_of_any_kind_is_enough() {
        let width = PropertyDefinition::single("Width", DataType::Length).with_allowed_values(["1"]);
        let list = |numbers: [f64; 2]| Value::List(Some(numbers.map(length).to_vec()));
        assert_eq!(width.conform(&list([3.0, 1.0])).unwrap_err().kind(), ErrorKind::WrongKind);
        let width = width.with_any_kind(true);
        assert_eq!(width.conform(&list([3.0, 1.0])).unwrap(), list([3.0, 1.0]));
        assert_eq!(width.conform(&list([3.0, 2.0])).unwrap_err().kind(), ErrorKind::InvalidItem);
    }

    #[test]
    fn a_partial_definition_passes_on_what_it_does_not_know() {
        let definition = Definition::builder("A").with_entity(IfcWall::TYPE).with_partial(true).build().unwrap();
        let mut values = psets::SetValue::new("A");
        values.push("Other", label("x"));
        assert_eq!(definition.conform(&values).unwrap(), values);
        assert!(!definition.is_applicable(psets::Release::Ifc4, psets::entity::IfcWallStandardCase::TYPE, None));
    }

    #[test]
    fn the_builder_refuses_what_the_macro_does() {
        let refusal = |property: PropertyDefinition| {
            let set = Definition::builder("A").with_entity(IfcWall::TYPE).with_property(property);
            set.build().unwrap_err().to_string()
        };
        let of = |measure| PropertyDefinition::single("B", measure);
        assert_eq!(refusal(of(DataType::Real).with_pattern("1")), "A.B: only texts can have a pattern");
        assert!(refusal(of(DataType::Label).with_pattern("[")).starts_with(r#"A.B: the pattern "[" is malformed: "#));
        assert_eq!(refusal(of(DataType::Label).with_alias("B")), r#"A: the name or alias "B" is defined twice"#);
    }
}
