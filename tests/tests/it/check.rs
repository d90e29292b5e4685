//! Checking, fixing and comparing.

use psets_core::entity::{Entity, IfcDoor, IfcWall};
use psets_core::measure::{DataType, Label};
use psets_core::{Definition, PropertyDefinition, Registry, pset};
use psets_ifc::{Code, Element, Model, element_rule};
use serde_json::json;

use crate::edit::changes;
use crate::model::{holding, model, saved, text, values};

/// `code Set.Property: message`, with a `*` for what is fixable.
fn findings(model: &Model) -> Vec<String> {
    let line = |it: &psets_ifc::Finding<'_>| {
        let (mark, property) = (if it.is_fixable() { "*" } else { "" }, it.property().unwrap_or_default());
        format!("{mark}{} {}.{property}: {}", it.code(), it.set(), it.message())
    };
    model.check().unwrap().iter().map(line).collect()
}

/// The model with all repairs made, which must leave just the findings that were not fixable.
fn fixed(model: &Model) -> Model {
    let (mut edit, before) = (model.edit(), model.check().unwrap());
    let left: Vec<_> = before.iter().filter(|it| !edit.fix(it).unwrap()).map(|it| it.code()).collect();
    let edited = saved(&edit);
    assert_eq!(edited.check().unwrap().iter().map(|it| it.code()).collect::<Vec<_>>(), left, "{}", text(&edit));
    edited
}

#[test]
fn the_sample_model_is_sound() {
    let model = Model::from_bytes(include_bytes!("../../../examples/plant.ifc").as_slice()).unwrap();
    assert_eq!(findings(&model), [""; 0]);
}

#[test]
fn values_are_held_to_their_definitions() {
    let members = "IFCPROPERTYSINGLEVALUE('Status',$,IFCLABEL('new'),$)
        IFCPROPERTYSINGLEVALUE('fireRating',$,IFCTEXT('EI 30'),$)
        IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCINTEGER(1),$)
        IFCPROPERTYSINGLEVALUE('LoadBaering',$,IFCBOOLEAN(.T.),$)
        IFCPROPERTYSINGLEVALUE('ThermalTransmittance',$,IFCTHERMALTRANSMITTANCEMEASURE(0.),$)
        IFCPROPERTYSINGLEVALUE('Reference',$,IFCIDENTIFIER('Reference'),$)
        IFCPROPERTYSINGLEVALUE('AcousticRating',$,IFCLABEL(' '),$)";
    let model = holding("IFC4X3", "IFCWALL", "Pset_WallCommon", members);
    assert_eq!(
        findings(&model),
        [
            "*wrong-kind Pset_WallCommon.Status: expected a property of kind enumerated, found one of kind single: \"new\"",
            "*unknown-property Pset_WallCommon.fireRating: Pset_WallCommon has no property `fireRating`; did you mean `FireRating`?",
            "*wrong-measure Pset_WallCommon.fireRating: expected IfcLabel, found IfcText \"EI 30\"",
            "wrong-measure Pset_WallCommon.IsExternal: expected IfcBoolean, found IfcInteger 1",
            "unknown-property Pset_WallCommon.LoadBaering: Pset_WallCommon has no property `LoadBaering`; did you mean `LoadBearing`?",
            "placeholder Pset_WallCommon.ThermalTransmittance: the U-value is 0",
            "deprecated Pset_WallCommon.Reference: the property is deprecated in IFC4X3",
            "placeholder Pset_WallCommon.Reference: the value repeats its property's name",
            "placeholder Pset_WallCommon.AcousticRating: the text is empty",
        ]
    );
    let first = &model.check().unwrap()[0];
    assert_eq!((first.line(), first.record_id(), first.element().unwrap().id()), (9, 10, 1));
    let values = values(&fixed(&model), 1);
    assert_eq!(
        (&values["Pset_WallCommon.Status"], &values["Pset_WallCommon.FireRating"]),
        (&json!(["NEW"]), &json!("EI 30"))
    );
}

#[test]
fn a_name_from_another_release_is_explained_and_repaired() {
    let model = holding(
        "IFC4X3",
        "IFCCHILLER",
        "Pset_ChillerTypeCommon",
        "IFCPROPERTYSINGLEVALUE('NominalCapacity',$,IFCPOWERMEASURE(1.50),$)",
    );
    assert!(findings(&model)[0].ends_with("; `NominalCapacity` is `ChillerCapacity` in IFC4X3"));
    assert_eq!(values(&fixed(&model), 1), json!({"Pset_ChillerTypeCommon.ChillerCapacity": 1.5}));
}

#[test]
fn a_repair_that_would_collide_is_none() {
    let members = "IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('a'),$)\nIFCPROPERTYSINGLEVALUE('FIRERATING',$,IFCLABEL('b'),$)";
    assert!(findings(&holding("IFC4", "IFCWALL", "Pset_WallCommon", members))[0].starts_with("unknown-property"));
}

#[test]
fn sets_are_held_to_their_names_and_entities() {
    let (flag, width) =
        ("IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$)", "IFCQUANTITYLENGTH('Width',$,$,1.,$)");
    for (entity, set, member, expected) in [
        (
            "IFCWALL",
            "Pset_Wallcommon",
            flag,
            "*unknown-set Pset_Wallcommon.: no set `Pset_Wallcommon` is defined for IFC4; did you mean `Pset_WallCommon`?",
        ),
        ("IFCWALL", "PSet_WallCommon", flag, "*reserved-prefix PSet_WallCommon.: "),
        (
            "IFCWALL",
            "Pset_Mine",
            flag,
            "unknown-set Pset_Mine.: no set `Pset_Mine` is defined for IFC4; give a set of your own another prefix",
        ),
        ("IFCDOOR", "Pset_WallCommon", flag, "not-applicable Pset_WallCommon.: the set applies to IfcWall"),
        ("IFCWALL", "Qto_WallBaseQuantities", width, "*method-of-measurement Qto_WallBaseQuantities.: "),
    ] {
        let model = holding("IFC4", entity, set, member);
        assert!(matches!(&findings(&model)[..], [one] if one.starts_with(expected)), "{:?}", findings(&model));
        fixed(&model);
    }
}

#[test]
fn any_set_is_checked_for_duplicates_bounds_and_tables() {
    let members = "IFCPROPERTYSINGLEVALUE('A',$,IFCPOSITIVELENGTHMEASURE(0.),$)
        IFCPROPERTYSINGLEVALUE('A',$,IFCLABEL(''),$)
        IFCPROPERTYBOUNDEDVALUE('B',$,IFCREAL(1.),IFCREAL(2.),$,$)
        IFCPROPERTYTABLEVALUE('C',$,(IFCREAL(1.),IFCREAL(2.)),(IFCREAL(1.)),$,$,$,$)
        IFCPROPERTYBOUNDEDVALUE('D',$,IFCREAL(1.),$,#99,$)";
    let codes =
        |set| holding("IFC4", "IFCWALL", set, members).check().unwrap().iter().map(|it| it.code()).collect::<Vec<_>>();
    assert_eq!(codes("Notes"), [Code::DuplicateProperty, Code::BoundsOrder, Code::TableShape, Code::Unreadable]);
    assert!(codes("Pset_Notes").contains(&Code::OutOfRange));
}

#[test]
fn rules_and_required_values_see_type_and_occurrence_together() {
    let model = model(
        "IFC4X3",
        "#1=IFCSHADINGDEVICE(G,$,$,$,$,$,$,$,$);
         #2=IFCSHADINGDEVICETYPE(G,$,$,$,$,(#3),$,$,$,$);
         #3=IFCPROPERTYSET(G,$,'Pset_ShadingDeviceCommon',$,(#5));
         #4=IFCPROPERTYSET(G,$,'Pset_ShadingDeviceCommon',$,(#6));
         #5=IFCPROPERTYSINGLEVALUE('SolarTransmittance',$,IFCNORMALISEDRATIOMEASURE(0.6),$);
         #6=IFCPROPERTYSINGLEVALUE('SolarReflectance',$,IFCNORMALISEDRATIOMEASURE(0.6),$);
         #7=IFCRELDEFINESBYTYPE(G,$,$,$,(#1),#2);
         #8=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#1),#4);
         #11=IFCWALL(G,$,$,$,$,$,$,$,$);
         #12=IFCWALL(G,$,$,$,$,$,$,$,$);
         #13=IFCWALLTYPE(G,$,$,$,$,(#14),$,$,$,$);
         #14=IFCPROPERTYSET(G,$,'Acme_Acoustics',$,(#16));
         #15=IFCPROPERTYSET(G,$,'Acme_Acoustics',$,(#17));
         #16=IFCPROPERTYSINGLEVALUE('Thickness',$,IFCPOSITIVELENGTHMEASURE(0.1),$);
         #17=IFCPROPERTYSINGLEVALUE('Report',$,IFCIDENTIFIER('R-1'),$);
         #18=IFCRELDEFINESBYTYPE(G,$,$,$,(#11,#12),#13);
         #19=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#11),#15);
         #20=IFCPROPERTYSET(G,$,'Pset_Orphan',$,(#17));",
    );
    let found: Vec<_> = model.check().unwrap().iter().map(|it| (it.code(), it.element().map(|it| it.id()))).collect();
    assert_eq!(found, [(Code::Rule, Some(1)), (Code::MissingRequired, Some(12)), (Code::UnknownSet, None)]);
}

#[test]
fn checking_needs_the_standards_sets() {
    let error =
        model("IFC4", "#1=IFCWALL(G,$,$,$,$,$,$,$,$);").with_registry(&Registry::default()).check().unwrap_err();
    assert!(error.to_string().contains("`use psets_catalog as _;`"));
}

#[test]
fn a_change_of_unit_is_no_difference() {
    let older = "IFCPROPERTYSINGLEVALUE('A',$,IFCLENGTHMEASURE(0.3048),$)
        IFCPROPERTYSINGLEVALUE('B',$,IFCLABEL('b'),$)
        IFCPROPERTYSINGLEVALUE('C',$,IFCLABEL('c'),$)";
    let newer = "IFCPROPERTYSINGLEVALUE('D',$,$,$)
        IFCPROPERTYSINGLEVALUE('C',$,IFCLABEL('C'),$)
        IFCPROPERTYSINGLEVALUE('A',$,IFCLENGTHMEASURE(304.8),#20); #20=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)";
    let [older, newer] = [older, newer].map(|members| holding("IFC4", "IFCWALL", "Notes", members));
    let found: Vec<_> =
        older.diff(&newer).iter().map(|it| (it.property(), it.before().is_some(), it.after().is_some())).collect();
    assert_eq!(found, [("D", false, true), ("C", true, true), ("B", true, false)]);
    assert!(newer.diff(&newer).is_empty());
}

#[test]
fn a_set_is_not_renamed_to_one_that_lacks_its_properties() {
    let model = holding(
        "IFC2X3",
        "IFCWALL",
        "Pset_ServiceLife",
        "IFCPROPERTYSINGLEVALUE('ServiceLifeDuration',$,IFCREAL(10.),$)",
    );
    assert_eq!(values(&fixed(&model), 1), json!({"Pset_ServiceLife.ServiceLifeDuration": 10.0}));
}

#[test]
fn a_text_is_not_made_a_label_that_cannot_hold_it() {
    let member = format!("IFCPROPERTYSINGLEVALUE('FireRating',$,IFCTEXT('{}'),$)", "x".repeat(300));
    assert!(findings(&holding("IFC4", "IFCWALL", "Pset_WallCommon", &member))[0].starts_with("wrong-measure"));
}

const TWO_SETS: &str = "
    #1=IFCWALL(G,$,$,$,$,$,$,$,$);
    #2=IFCPROPERTYSET(G,$,'Pset_WallCommon','First',(#6,#7));
    #3=IFCPROPERTYSET(G,$,'Pset_WallCommon',$,(#8));
    #4=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#1),#2);
    #5=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#1),#3);
    #6=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCTEXT('EI 30'),$);
    #7=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$);
    #8=IFCPROPERTYSINGLEVALUE('IsExternal',$,IFCBOOLEAN(.T.),$);";

#[test]
fn sets_of_one_name_are_merged_with_their_repairs() {
    let model = model("IFC4", TWO_SETS);
    let mut edit = model.edit();
    model.check().unwrap().iter().for_each(|finding| assert!(edit.fix(finding).unwrap()));
    let expected = [
        "#1 merged Pset_WallCommon",
        r#"#1 added Pset_WallCommon (Description): - > "First""#,
        r#"#1 changed Pset_WallCommon.FireRating: "EI 30" > "EI 30""#,
    ];
    assert_eq!(changes(&edit), expected);
    assert!(edit.changes().iter().all(|change| change.is_repair()));
    assert!(text(&edit).contains("'Pset_WallCommon','First',(#8,#6));") && text(&edit).matches('=').count() == 5);
    assert_eq!(findings(&saved(&edit)), [""; 0]);
}

#[test]
fn sets_that_say_different_things_are_not_merged() {
    let linked = "#9=IFCRELASSOCIATESCLASSIFICATION(G,$,$,$,(#2),#10);\n#10=IFCCLASSIFICATIONREFERENCE($,'X',$,$,$,$);";
    for records in [
        TWO_SETS.replacen(".T.", ".F.", 1),
        TWO_SETS.replace("$,(#8)", "'Second',(#8)"),
        TWO_SETS.replacen("'IsExternal',$", "'IsExternal','as built'", 1),
        format!("{TWO_SETS}\n{linked}"),
    ] {
        assert!(findings(&model("IFC4", &records)).iter().any(|it| it.starts_with("duplicate-set")), "{records}");
    }
}

#[test]
fn guids_that_repeat_or_are_malformed_are_warned_of() {
    let model = model(
        "IFC4",
        "#1=IFCWALL('2O2Fr$t4X7Zf8NOew3FLOH',$,$,$,$,$,$,$,$);
         #2=IFCWALL( /* ( */ '2O2Fr$t4X7Zf8NOew3FLOH',$,$,$,$,$,$,$,$);
         #3=IFCWALL('4O2Fr$t4X7Zf8NOew3FLOH',$,$,$,$,$,$,$,$);
         #4=IFCWALL($,$,$,$,$,$,$,$,$);
         #5=IFCRELAGGREGATES('2O2Fr$t4X7Zf8NOew3FLOH',$,$,$,#1,(#2));",
    );
    let all = model.check().unwrap();
    let found: Vec<_> = all.iter().map(|it| (it.code(), it.record_id(), it.element().is_some())).collect();
    let (repeats, malformed) = (Code::DuplicateGuid, Code::MalformedGuid);
    assert_eq!(found, [(repeats, 2, true), (malformed, 3, true), (malformed, 4, true), (repeats, 5, false)]);
    let expected = "line 7: #2 (IfcWall): #1 (IfcWall) has the GlobalId 2O2Fr$t4X7Zf8NOew3FLOH too [duplicate-guid]";
    assert_eq!(all[0].to_string(), expected);
}

/// Walls with these GlobalIds and marks, and no names.
fn marked(walls: &[(&str, &str)]) -> Model {
    let records = (1..).zip(walls).map(|(n, (guid, mark))| {
        format!(
            "#{n}=IFCWALL('{guid}',$,$,$,$,$,$,$,$);
             #{n}1=IFCPROPERTYSINGLEVALUE('Mark',$,IFCLABEL('{mark}'),$);
             #{n}2=IFCPROPERTYSET(G,$,'Notes',$,(#{n}1));
             #{n}3=IFCRELDEFINESBYPROPERTIES(G,$,$,$,(#{n}),#{n}2);\n"
        )
    });
    model("IFC4", &records.collect::<String>())
}

#[test]
fn elements_with_doubtful_guids_are_paired_by_what_they_hold() {
    let (one, other) = ("2O2Fr$t4X7Zf8NOew3FLOH", "0wKmB3yXj5ZgdM1qjPzq0a");
    for (older, newer, differences) in [
        ([(one, "a"), (one, "b")], [(one, "b"), (one, "a")], 0),
        ([(one, "a"), (one, "b")], [(one, "b"), (one, "c")], 1),
        ([(one, "a"), (one, "b")], [(other, "a"), (one, "b")], 0),
        ([("1", "a"), ("2", "b")], [("3", "b"), ("4", "a")], 0),
        ([("", "a"), ("", "b")], [("", "b"), ("", "a")], 0),
        ([(one, "a"), ("x", "b")], [(other, "a"), ("x", "b")], 2),
    ] {
        assert_eq!(marked(&older).diff(&marked(&newer)).len(), differences, "{older:?} {newer:?}");
    }
}

#[test]
fn integers_and_money_are_compared_exactly() {
    for (older, newer) in [
        ("IFCINTEGER(4006381333931),$", "IFCINTEGER(4006381333933),$"),
        ("IFCCOUNTMEASURE(4006381333931.),$", "IFCCOUNTMEASURE(4006381333932),$"),
        ("IFCMONETARYMEASURE(900000000000.01),$", "IFCMONETARYMEASURE(900000000000.02),$"),
        (
            "IFCMONETARYMEASURE(12.),#20); #20=IFCMONETARYUNIT('USD'",
            "IFCMONETARYMEASURE(12.),#20); #20=IFCMONETARYUNIT('EUR'",
        ),
    ] {
        let [old, new] = [older, newer]
            .map(|value| holding("IFC4", "IFCWALL", "Notes", &format!("IFCPROPERTYSINGLEVALUE('A',$,{value})")));
        assert_eq!((old.diff(&new).len(), new.diff(&new).len()), (1, 0), "{older}");
    }
}

fn exits_are_rated(door: Element<'_, IfcDoor>) -> Result<(), Box<dyn std::error::Error>> {
    let is_exit = door.get_named::<bool>("Escape plan", "IsExit")? == Some(true);
    if is_exit && door.get_named::<Label>("Pset_DoorCommon", "FireRating")?.is_none() {
        return Err("an exit needs a fire rating".into());
    }
    Ok(())
}

element_rule!(exits_are_rated);

#[test]
fn a_rule_across_sets_is_run_on_its_entity() {
    let [door, wall] = ["IFCDOOR", "IFCWALL"]
        .map(|entity| holding("IFC4", entity, "Escape plan", "IFCPROPERTYSINGLEVALUE('IsExit',$,IFCBOOLEAN(.T.),$)"));
    assert_eq!(findings(&door), ["element-rule exits_are_rated.: an exit needs a fire rating"]);
    assert_eq!(findings(&wall), [""; 0]);
    assert_eq!(wall.check_each("never", |_: Element<'_, IfcWall>| Err("no walls")).len(), 1);
}

/// A permit to build.
#[pset(name = "Checked_Permit", applies_to(IfcWall))]
struct Permit {
    /// Its number.
    #[pset(pattern = "P-[0-9]+", alias = "No")]
    number: Option<Label>,
}

#[test]
fn patterns_and_aliases_hold_in_checks_and_in_edits_by_name() {
    let permit = |text| {
        holding("IFC4", "IFCWALL", "Checked_Permit", &format!("IFCPROPERTYSINGLEVALUE('No',$,IFCLABEL('{text}'),$)"))
    };
    assert_eq!(findings(&permit("P-1")), [""; 0]);
    assert!(findings(&permit("1"))[0].starts_with("invalid-value Checked_Permit.No: "));

    let model = permit("P-1");
    let (mut edit, wall) = (model.edit(), model.element_by_id(1).unwrap());
    let value = |text: &str| psets_core::PropertyType::to_value(&Label::from(text)).into_owned();
    assert!(edit.set_value(wall, "Checked_Permit", "No", &value("2")).is_err());
    edit.set_value(wall, "Checked_Permit", "Number", &value("P-2")).unwrap();
    assert_eq!(values(&saved(&edit), 1), json!({"Checked_Permit.Number": "P-2"}));
}

#[test]
fn a_partial_definition_faults_only_what_it_asks_for() {
    let rating = PropertyDefinition::single("Rating", DataType::Label).with_any_kind(true).with_pattern("EI .*");
    let asked = Definition::builder("Client_Asked")
        .with_entity(IfcWall::TYPE)
        .with_partial(true)
        .with_property(rating)
        .build()
        .unwrap();
    let registry = psets_core::registry().extended([asked]).unwrap();
    for (entity, values, expected) in [
        ("IFCWALL", "IFCLABEL('x'),IFCLABEL('EI 30')", 0),
        ("IFCWALL", "IFCLABEL('x')", 1),
        ("IFCDOOR", "IFCREAL(1.)", 0),
    ] {
        let members =
            format!("IFCPROPERTYLISTVALUE('Rating',$,({values}),$)\nIFCPROPERTYSINGLEVALUE('rating',$,IFCLABEL(''),$)");
        let found = findings(&holding("IFC4", entity, "Client_Asked", &members).with_registry(&registry));
        assert!(found.len() == expected && !found.iter().any(|it| it.starts_with('*')), "{found:?}");
    }
}
