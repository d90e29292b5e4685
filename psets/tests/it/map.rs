//! Maps.

use psets::sheet::Sheet;
use psets::{Diagnostics, Editor, Error, Model};

use crate::common::{COTTAGE, model, set, shown};

const HEADER: &str = "Action,From set,From property,To set,To property,Unit,Values,Entity,Type";
const WALL: &str = "#10=IFCWALL(GUID,$,'Wall',$,$,$,$,$,$);";
/// Two walls of one type, which has the set `#40`.
const TYPED: &str = "#10=IFCWALL(GUID,$,'One',$,$,$,$,$,$);#11=IFCWALL(GUID,$,'Two',$,$,$,$,$,$);
    #12=IFCWALLTYPE(GUID,$,'Type',$,$,(#40),$,$,$,.STANDARD.);#13=IFCRELDEFINESBYTYPE(GUID,$,$,$,(#10,#11),#12);";

struct Mapped {
    model: Model,
    text: String,
    said: String,
}

fn map_on(model: &Model, rules: &str, ids: Option<&[u64]>, overwrite: bool) -> Result<Mapped, Error> {
    let elements: Vec<_> = model.all_elements().filter(|it| ids.is_none_or(|ids| ids.contains(&it.id()))).collect();
    let (mut editor, mut diagnostics) = (Editor::new(model), Diagnostics::new());
    editor.apply_map(&Sheet::new("rules.csv", format!("{HEADER}\n{rules}")), &elements, overwrite, &mut diagnostics)?;
    let text = String::from_utf8(editor.to_bytes()?).unwrap();
    Ok(Mapped {
        model: Model::from_bytes(text.clone())?,
        text,
        said: diagnostics.iter().map(|it| format!("{it}\n")).collect(),
    })
}

fn map(records: &str, rules: &str) -> Mapped {
    map_on(&model(records), rules, None, false).unwrap()
}

impl Mapped {
    fn values<const N: usize>(&self, ids: [u64; N], field: &str) -> [String; N] {
        ids.map(|id| shown(&self.model, id, field))
    }
}

#[test]
fn a_rename_changes_the_name_and_nothing_else() {
    let records = format!(
        "{WALL}
#5=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);
#20=IFCQUANTITYLENGTH('Gap','on site',#5,12.,'a - b');
#21=IFCELEMENTQUANTITY(GUID,$,'Old','a survey','Tape',(#20));
#22=IFCRELDEFINESBYPROPERTIES(GUID,$,$,$,(#10),#21);
#23=IFCCLASSIFICATIONREFERENCE($,'S1','Survey',$,$,$);
#24=IFCRELASSOCIATESCLASSIFICATION(GUID,$,$,$,(#21),#23);"
    );
    let before = String::from_utf8(model(&records).edit().to_bytes().unwrap()).unwrap();
    assert_eq!(map(&records, "rename,Old,*,New").text, before.replace("'Old'", "'New'"));
    assert_eq!(map(&records, "rename,Old,Gap,,Joint").text, before.replace("'Gap'", "'Joint'"));
}

#[test]
fn a_value_keeps_its_data_type_unless_a_definition_or_the_rule_gives_another() {
    let records = format!(
        "{WALL}#11=IFCWALL(GUID,$,$,$,$,$,$,$,$);{}{}",
        set(20, "#10", "Old", &[("Mark", "IFCIDENTIFIER('007')"), ("Wide", "IFCREAL(12.)")]),
        set(30, "#11", "New", &[("Mark", "IFCINTEGER(1)")])
    );
    for (rule, expected) in [
        ("move,Old,Mark,New", "'Mark',$,IFCIDENTIFIER('007')"),
        ("move,Old,Mark,New,,,007 = 008", "'Mark',$,IFCIDENTIFIER('008')"),
        ("move,Old,Mark,New,,,,,IfcInteger", "'Mark',$,IFCINTEGER(7)"),
        ("move,Old,Mark,Pset_WallCommon,FireRating", "'FireRating',$,IFCLABEL('007')"),
        ("move,Old,Wide,New,,cm", "'Wide',$,IFCLENGTHMEASURE(120.)"),
        ("move,Old,Mark,,,,,,IfcText", "'Mark',$,IFCTEXT('007')"),
    ] {
        let text = map(&records, rule).text;
        assert!(text.contains(expected), "{rule}: {text}");
    }
}

#[test]
fn rules_read_the_model_as_it_was() {
    let records = format!("{WALL}{}", set(20, "#10", "S", &[("A", "IFCLABEL('a')"), ("B", "IFCLABEL('b')")]));
    let swapped = map_on(&model(&records), "move,S,A,,B\nmove,S,B,,A", None, true).unwrap();
    assert_eq!([swapped.values([10], "S.A"), swapped.values([10], "S.B")], [["b"], ["a"]]);

    let both = map(&records, "move,S,A,T,C\nmove,S,B,T,C");
    assert_eq!([both.values([10], "T.C"), both.values([10], "S.B")], [["a"], ["b"]]);
    assert!(both.said.contains("row 3: 1 value left alone"), "{}", both.said);
}

#[test]
fn an_inherited_value_is_never_lost() {
    let old = set(40, "", "Old", &[("Fire", "IFCLABEL('EI 90')")]);
    let rule = "move,Old,Fire,Pset_WallCommon,FireRating";
    let with_own = |value: &str| format!("{TYPED}{old}{}", set(20, "#10", "Pset_WallCommon", &[("FireRating", value)]));

    let plain = map(&format!("{TYPED}{old}"), rule);
    assert_eq!(
        (plain.values([10, 11], "FireRating"), plain.text.matches("EI 90").count()),
        (["EI 90"; 2].map(String::from), 1)
    );
    assert_eq!(map(&with_own("IFCLABEL('')"), rule).values([10, 11], "FireRating"), ["EI 90"; 2]);

    let blocked = map(&with_own("IFCLABEL('EI 30')"), rule);
    assert_eq!(blocked.values([10, 11], "FireRating"), ["EI 30", "EI 90"]);
    assert_eq!(blocked.values([10], "Old.Fire"), ["EI 90"]);
    assert!(
        blocked.said.contains("copied and not moved") && blocked.said.contains("has another value"),
        "{}",
        blocked.said
    );

    let forced = map_on(&model(&with_own("IFCLABEL('EI 30')")), rule, None, true).unwrap();
    assert!(forced.values([10, 11], "FireRating") == ["EI 90"; 2] && !forced.text.contains("'Old'"));
}

#[test]
fn a_null_goes_on_hiding_the_types_value() {
    let records = format!(
        "{TYPED}{}{}",
        set(40, "", "Old", &[("Fire", "IFCLABEL('EI 90')")]),
        set(20, "#10", "Old", &[("Fire", "$")])
    );
    assert_eq!(map(&records, "move,Old,Fire,Pset_WallCommon,FireRating").values([10, 11], "FireRating"), ["", "EI 90"]);
}

#[test]
fn a_type_gives_up_what_only_occurrences_can_take_once_all_have_it() {
    let records = format!("{TYPED}{}", set(40, "", "Old", &[("Width", "IFCLENGTHMEASURE(200.)")]));
    let rule = "move,Old,Width,Qto_WallBaseQuantities";
    let all = map(&records, rule);
    assert_eq!(all.values([10, 11], "Qto_WallBaseQuantities.Width"), ["200 mm"; 2]);
    assert_eq!((all.values([10], "Old.Width"), &*all.said), ([String::new()], ""));

    let one = map_on(&model(&records), rule, Some(&[10]), false).unwrap();
    assert_eq!(one.values([10, 11], "Old.Width"), ["200 mm"; 2]);
    assert!(one.said.contains("copied and not moved"), "{}", one.said);
}

#[test]
fn patterns_carry_a_name_over_or_find_the_elements_own_set() {
    let values = [("IsExternal", "IFCBOOLEAN(.T.)"), ("Colour", "IFCLABEL('red')")];
    let records = format!("{WALL}#11=IFCSLAB(GUID,$,$,$,$,$,$,$,$);{}", set(20, "#10,#11", "AC_Pset_General", &values));
    assert_eq!(map(&records, "move,AC_Pset_*,*,Acme_*").values([10, 11], "Acme_General.Colour"), ["red"; 2]);

    let common = map(&records, "move,AC_Pset_*,*,Pset_*Common");
    assert_eq!(
        [common.values([10], "Pset_WallCommon.IsExternal"), common.values([11], "Pset_SlabCommon.IsExternal")],
        [["TRUE"]; 2]
    );
    assert_eq!(common.values([10], "AC_Pset_General.Colour"), ["red"]);
    assert!(common.said.contains("2 values left alone") && common.said.contains("does not define"), "{}", common.said);
}

#[test]
fn attributes_and_classifications_are_sources_and_targets() {
    let rules = "copy,.Tag,,Acme,Mark,,,IfcDoor\ncopy,.Storey,,Acme,Level,,,IfcDoor\nmove,Pset_DoorCommon,FireRating,.Description
        copy,.Tag,,.Classification[Own],,,,IfcSlab\ncopy,.Tag,,.Name,,,,IfcSlab";
    let done = map_on(&Model::from_bytes(COTTAGE).unwrap(), rules, None, false).unwrap();
    let door = ["Acme.Mark", "Acme.Level", ".Description", "FireRating"].map(|field| shown(&done.model, 75, field));
    assert_eq!(door, ["D1", "Ground floor", "EI 30", ""]);
    assert_eq!([done.values([70], ".Classification[Own]"), done.values([70], ".Name")], [["S1"], ["Floor slab"]]);
    assert!(done.said.contains("row 6: 1 value left alone"), "{}", done.said);
}

#[test]
fn one_bad_cell_is_one_error() {
    let cottage = Model::from_bytes(COTTAGE).unwrap();
    for (rule, expected) in [
        ("copy,.Tag,,Pset_WalCommon,Reference", "did you mean Pset_WallCommon?"),
        ("copy,.Tag,,Pset_WallCommon,Status", "(3 other values too, among them \"W2\", \"W3\", \"W4\")"),
        ("copy,.Tag,,Pset_*Common,Refrence", "D2: no set that fits Pset_*Common has a property Refrence"),
        ("move,.Storey,,Acme,Level", "A2: .Storey can be copied, but not moved"),
        ("copy,.Tag,,.Material", "D2: .Material cannot be set"),
        ("copy,.Tga,,Acme,Mark", "did you mean .Tag?"),
    ] {
        let error = map_on(&cottage, rule, None, false).err().unwrap();
        assert!(error.faults().len() == 2 && error.to_string().contains(expected), "{error}");
    }
}

fn map_cottage(rules: &str, ids: Option<&[u64]>) -> Mapped {
    map_on(&Model::from_bytes(COTTAGE.replace("'EF_25_10','Walls'", "'EF_25_10',$")).unwrap(), rules, ids, true)
        .unwrap()
}

#[test]
fn a_move_does_not_remove_what_another_rule_has_put_in_its_place() {
    let (to_tag, from_tag) = ("move,Pset_DoorCommon,FireRating,.Tag", "move,.Tag,,Pset_DoorCommon,FireRating");
    for rules in [format!("{to_tag}\n{from_tag}"), format!("{from_tag}\n{to_tag}")] {
        let swapped = map_cottage(&rules, Some(&[75]));
        assert_eq!(swapped.values([75], ".Tag"), ["EI 30"]);
        assert_eq!(swapped.values([75], "FireRating"), ["D1"]);
    }
}

#[test]
fn a_type_keeps_a_classification_that_an_occurrence_would_lose() {
    let rule = "move,.Classification[Uniclass],,Acme,Code";
    for selected in [&[38, 48][..], &[48]] {
        let mapped = map_cottage(rule, Some(selected));
        assert_eq!(mapped.values([48, 53], ".Classification"), ["EF_25_10", "EF_25_10"]);
        assert!(mapped.said.contains("copied and not moved"), "{}", mapped.said);
    }
    let all = map_cottage(rule, None);
    assert_eq!(
        (all.values([53], ".Classification"), all.values([53], "Acme.Code")),
        (["".into()], ["EF_25_10".into()])
    );
}

#[test]
fn all_properties_of_a_set_can_get_a_prefix() {
    let records = format!("{WALL}{}", set(20, "#10", "Old", &[("Mark", "IFCLABEL('A')")]));
    assert_eq!(map(&records, "rename,Old,*,New,Acme_*").values([10], "New.Acme_Mark"), ["A"]);
    let error = map_on(&model(&records), "rename,Old,M*,New,*_*", None, false).err().unwrap();
    assert!(error.to_string().contains("*_* must have as many * as M*"), "{error}");
}

#[test]
fn a_pattern_gives_base_quantities_the_name_of_the_standard() {
    let exported = Model::from_bytes(COTTAGE.replace("'Qto_WallBaseQuantities'", "'BaseQuantities'")).unwrap();
    let mapped = map_on(&exported, "rename,BaseQuantities,*,Qto_*BaseQuantities", Some(&[48]), false).unwrap();
    assert_eq!(
        mapped.model.element_by_id(48).unwrap().property("Qto_WallBaseQuantities", "NetVolume").unwrap().set(),
        "Qto_WallBaseQuantities"
    );
}

#[test]
fn a_pattern_finds_the_base_quantities_in_ifc2x3() {
    let records = set(20, "#10", "Dimensions", &[("Length", "IFCLENGTHMEASURE(4000.)")]);
    let ifc4 = model(&format!("#10=IFCWALL(GUID,$,'Wall',$,$,$,$,$);{records}")).edit().to_bytes().unwrap();
    let old = Model::from_bytes(String::from_utf8(ifc4).unwrap().replace("'IFC4'", "'IFC2X3'")).unwrap();
    let (mut editor, wall) = (Editor::new(&old), old.element_by_id(10).unwrap());
    let rules = Sheet::new("rules.csv", format!("{HEADER}\ncopy,Dimensions,Length,Qto_*BaseQuantities"));
    editor.apply_map(&rules, &[wall], false, &mut Diagnostics::new()).unwrap();
    let summary = editor.summary().unwrap();
    let rows: Vec<_> = summary.rows().map(|row| [row.field(), row.after()]).collect();
    assert_eq!(rows, [["BaseQuantities.Length", "4000 mm"]]);
}

#[test]
fn a_new_set_is_one_set_whatever_sorts_its_values_come_from() {
    let (model, rules) =
        (Model::from_bytes(COTTAGE).unwrap(), ["copy,.Name,,Office,Mark", "copy,Qto_*,NetVolume,Office,Volume"]);
    let mapped = map_on(&model, &rules.join("\n"), Some(&[48]), false).unwrap();
    assert!(mapped.text.matches("'Office'").count() == 1 && mapped.values([48], "Office.Volume") != [""]);
    let refusal = map_on(&model, &[rules[1], rules[0]].join("\n"), Some(&[48]), false).err().unwrap().to_string();
    assert!(refusal.contains("no quantity of IfcLabel"), "{refusal}");
}

#[test]
fn a_property_that_is_for_other_entities_is_left_alone() {
    let sheet = "Set,Property,Type,Entities,Only for\nA,Mark,Label,IfcWall IfcSlab,IfcWall\n";
    let sets = psets::formats::Importer::new().with_bytes("f", sheet.as_bytes()).finish().unwrap().into_definitions();
    let model = Model::from_bytes(COTTAGE).unwrap().with_registry(&psets::registry().extended(sets).unwrap());
    let mapped = map_on(&model, "copy,.Name,,A,Mark", Some(&[48, 70]), false).unwrap();
    assert_eq!(mapped.values([48, 70], "A.Mark"), [shown(&model, 48, ".Name"), String::new()]);
    assert!(mapped.said.contains("IfcSlab"), "{}", mapped.said);
}

#[test]
fn a_misspelt_column_or_source_is_refused() {
    let model = model(&format!("{WALL}{}", set(20, "#10", "Acme", &[("Manufacturer", "IFCLABEL('b')")])));
    let outcome = |table: &str| {
        let (elements, sheet): (Vec<_>, _) = (model.all_elements().collect(), Sheet::new("r.csv", table.to_owned()));
        Editor::new(&model).apply_map(&sheet, &elements, false, &mut Diagnostics::new()).map_err(|it| it.to_string())
    };
    assert!(
        outcome("From set,Form property,To set\nAcme,B,Office").unwrap_err().contains("did you mean From property?")
    );
    assert!(outcome("From set,Only for,To set\nAcme,IfcDoor,Office").unwrap_err().contains("no column \"Only for\""));
    assert_eq!(outcome("From set,Comments,To set\nAcme,why,Office"), Ok(()));
    let refusal = outcome("From set,From property,To set\nAcme,Manufactrer,Office").unwrap_err();
    assert!(refusal.contains("did you mean Acme.Manufacturer?"), "{refusal}");
    assert_eq!(outcome("From set,From property,To property\nAcme,Manufactrer,Manufacturer"), Ok(()));
}

#[test]
fn an_overridden_value_stays_hidden() {
    let sets = set(40, "", "Acme", &[("Fire", "IFCLABEL('EI 90')")])
        + &set(20, "#10", "Acme", &[("Fire", "IFCLABEL('none')")]);
    let model = model(&format!("{TYPED}{sets}"));
    let skipped = map_on(&model, "move,Acme,Fire,Office,Fire,,none = (skip)", None, false).unwrap();
    assert_eq!(skipped.values([10, 11], "Office.Fire"), ["", "EI 90"]);
    let alone = map_on(&model, "move,Acme,Fire,Office,Fire", Some(&[10]), false).unwrap();
    assert_eq!([alone.values([10], "Acme.Fire"), alone.values([10], "Office.Fire")], [["none"], ["none"]]);
}

#[test]
fn a_code_keeps_its_title() {
    let coded = format!(
        "{WALL}#20=IFCCLASSIFICATION('NBS','2015',$,'Old',$,$,$);#21=IFCCLASSIFICATIONREFERENCE($,'EF_25','Walls',#20,$,$);
         #22=IFCRELASSOCIATESCLASSIFICATION(GUID,$,$,$,(#10),#21);"
    );
    let renamed = map(&coded, "move,.Classification[Old],,.Classification[New]").text;
    assert!(renamed.contains("('NBS','2015',$,'New'") && renamed.contains("'Walls'"), "{renamed}");
    let copied = map(&coded, "copy,.Classification[Old],,.Classification[New]").text;
    assert_eq!(copied.matches("'EF_25','Walls'").count(), 2, "{copied}");
    let moved = map(&coded, "move,.Classification[Old],,Acme,Code");
    assert!(moved.text.contains("'Walls'") && moved.said.contains("has a title"), "{}", moved.said);
}

#[test]
fn a_text_that_may_have_a_mark_between_thousands_is_refused() {
    let records = WALL.to_owned() + &set(20, "#10", "Acme", &[("Length", "IFCLABEL('1.200')")]);
    let mapped = map_on(&model(&records), "move,Acme,Length,Qto_WallBaseQuantities,Length,mm", None, false);
    assert!(mapped.is_err_and(|error| error.to_string().contains("could be 1.2 or 1200")));
}
