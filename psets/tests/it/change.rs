//! Edits by fields and text.

mod laws;
mod mending;

use psets::{Diagnostics, Editor, Element, Error, Model, Reach};

use crate::common::{COTTAGE, model, set, shown};

struct Done {
    model: Model,
    text: String,
    /// A line for each change, and the total.
    summary: Vec<String>,
    said: String,
}

type Job<'a> = &'a dyn for<'m> Fn(&mut Editor<'m>, &[Element<'m>], &mut Diagnostics) -> Result<(), Error>;

fn edit(model: &Model, ids: &[u64], job: Job<'_>) -> Result<Done, Error> {
    let (mut editor, mut diagnostics) = (Editor::new(model), Diagnostics::new());
    let elements: Vec<_> = ids.iter().map(|id| model.element_by_id(*id).unwrap()).collect();
    job(&mut editor, &elements, &mut diagnostics)?;
    let (summary, text) = (editor.summary()?, String::from_utf8(editor.to_bytes()?).unwrap());
    let rows = summary.rows().map(|row| format!("{}: {} -> {}", row.field(), row.before(), row.after()));
    Ok(Done {
        model: Model::from_bytes(text.clone())?,
        text,
        summary: rows.chain([summary.to_string()]).collect(),
        said: diagnostics.iter().map(|it| format!("{it}\n")).collect(),
    })
}

fn put(model: &Model, ids: &[u64], field: &str, text: &str) -> Result<Done, Error> {
    edit(model, ids, &|editor, elements, diagnostics| editor.put(elements, &field.parse()?, text, None, diagnostics))
}

fn cottage() -> Model {
    Model::from_bytes(COTTAGE).unwrap()
}

#[test]
fn a_code_is_text_and_a_quantity_is_a_measure_and_both_guesses_are_told() {
    for (text, data_type) in [
        ("101A", "IfcLabel"),
        ("3F", "IfcLabel"),
        ("2h", "IfcLabel"),
        ("007", "IfcLabel"),
        ("240 mm", "IfcLengthMeasure"),
    ] {
        let done = put(&cottage(), &[48], "Acme.New", text).unwrap();
        assert_eq!(shown(&done.model, 48, "Acme.New"), text);
        assert_eq!(done.said, format!("Acme.New has no type yet, and is written as an {data_type}\n"));
    }
}

#[test]
fn a_guess_for_one_element_holds_for_the_next() {
    let done = put(&cottage(), &[48, 53], "Acme.Gap", "2 cm").unwrap();
    assert_eq!([48, 53].map(|id| shown(&done.model, id, "Acme.Gap")), ["20 mm", "20 mm"]);
}

#[test]
fn a_pattern_finds_each_elements_own_set() {
    let done = put(&cottage(), &[48, 70, 75, 25], "Pset_*Common.FireRating", "EI 60").unwrap();
    for (id, set) in [(48, "Pset_WallCommon"), (70, "Pset_SlabCommon"), (75, "Pset_DoorCommon")] {
        assert_eq!(shown(&done.model, id, &format!("{set}.FireRating")), "EI 60");
    }
    assert!(done.said.contains("1 element left alone, first IfcZone"), "{}", done.said);
    assert!(!done.text.contains("Pset_*"));
    assert!(
        put(&cottage(), &[48], "Acme_*.A", "a").err().unwrap().to_string().contains("none of the elements has a set")
    );
}

#[test]
fn a_bare_name_is_taken_only_where_it_is_clear() {
    let done = put(&cottage(), &[79], "FireRating", "EI 30").unwrap();
    assert_eq!(done.said, "FireRating is taken for Pset_DoorCommon.FireRating\n");

    let mark = [("Mark", "IFCLABEL('a')")];
    let two = model(&format!(
        "#10=IFCWALL(GUID,$,$,$,$,$,$,$,$);{}{}",
        set(20, "#10", "A", &mark),
        set(30, "#10", "B", &mark)
    ));
    assert!(
        put(&two, &[10], "Mark", "b").err().unwrap().to_string().ends_with("Mark could go into A or B; name the set")
    );
}

#[test]
fn attributes_and_codes_are_put_and_cleared() {
    let done = put(&cottage(), &[11], ".LongName", "Scullery").unwrap();
    assert_eq!(done.summary, [".LongName: Kitchen -> Scullery", "1 changed on 1 element"]);
    assert_eq!(shown(&put(&cottage(), &[48], ".Tag", "").unwrap().model, 48, ".Tag"), "");

    let done = put(&cottage(), &[75], ".Classification[Uniclass]", "Pr_30; Ss_25").unwrap();
    assert_eq!(shown(&done.model, 75, ".Classification[Uniclass]"), "Pr_30; Ss_25");
    let done = put(&done.model, &[75], ".Classification[Uniclass]", "Ss_25; EF_1").unwrap();
    assert!(!done.text.contains("Pr_30") && done.text.matches("Ss_25").count() == 1);
}

#[test]
fn what_cannot_be_set_is_refused_with_the_reason() {
    for (field, reason) in [
        (".Type.Tag", "belongs to another element"),
        (".Layers", "cannot be set"),
        (".OverallWidth", "geometry"),
        (".Classification", "name the system"),
    ] {
        let message = put(&cottage(), &[75], field, "1 m").err().unwrap().to_string();
        assert!(message.contains(reason), "{message}");
    }
}

#[test]
fn the_summary_is_of_the_net_effect() {
    let there_and_back = edit(&cottage(), &[75], &|editor, door, diagnostics| {
        let rating = "Pset_DoorCommon.FireRating".parse()?;
        editor.put(door, &rating, "EI 90", None, diagnostics)?;
        editor.put(door, &rating, "EI 30", None, diagnostics)
    });
    let done = there_and_back.unwrap();
    assert_eq!((done.summary, &*done.text), (vec!["No change".to_owned()], COTTAGE));

    let done = put(&cottage(), &[48], "Pset_WallCommon.IsExternal", "nein").unwrap();
    assert_eq!(done.summary, ["Pset_WallCommon.IsExternal: TRUE -> FALSE", "1 overridden on 1 element"]);
}

#[test]
fn the_same_clock_and_ids_give_the_same_bytes() {
    let model = cottage();
    let save = || {
        let mut editor = Editor::from(model.edit().with_time(1_800_000_000).with_guids(u128::from));
        let wall = [model.element_by_id(48).unwrap()];
        editor.put(&wall, &"Acme.A".parse().unwrap(), "a", None, &mut Diagnostics::new()).unwrap();
        editor.to_bytes().unwrap()
    };
    assert_eq!(save(), save());
}

fn vendor_model() -> Model {
    let one = [("Mark", "IFCLABEL('m')"), ("Cost", "IFCREAL(9.)")];
    model(&format!(
        "#10=IFCWALL(GUID,$,$,$,$,$,$,$,$);#11=IFCWALLTYPE(GUID,$,$,$,$,(#40),$,$,$,.STANDARD.);
         #12=IFCRELDEFINESBYTYPE(GUID,$,$,$,(#10),#11);{}{}{}{}",
        set(20, "#10", "Vendor_Own", &one),
        set(30, "#10", "Acme", &one),
        set(40, "", "Vendor_Type", &one),
        set(50, "", "Vendor_Loose", &one),
    ))
}

#[test]
fn stripping_the_whole_model_leaves_nothing_of_the_sets() {
    let jobs: [Job<'_>; 2] = [
        &|editor, _, diagnostics| editor.remove_sets(Reach::Everywhere, "vendor_*", diagnostics),
        &|editor, _, diagnostics| editor.keep_sets(Reach::Everywhere, &["Acme"], diagnostics),
    ];
    for job in jobs {
        let done = edit(&vendor_model(), &[], job).unwrap();
        assert!(!done.text.contains("Vendor") && done.text.matches("'Mark'").count() == 1, "{}", done.text);
    }
    let costs =
        edit(&vendor_model(), &[], &|editor, _, said| editor.remove(Reach::Everywhere, &"*.Cost".parse()?, said));
    let text = costs.unwrap().text;
    assert_eq!((text.matches("'Cost'").count(), text.matches("'Mark'").count()), (0, 4));
}

#[test]
fn a_removal_that_misses_its_aim_is_refused() {
    let refusal = |ids: &[u64], name: &'static str| {
        let done = edit(&vendor_model(), ids, &|editor, it, said| editor.remove_sets(Reach::Elements(it), name, said));
        done.err().unwrap().to_string()
    };
    assert!(refusal(&[10], "Vendor_*").starts_with("1 element would still have Vendor_Type from a type"));
    assert_eq!(refusal(&[10, 11], "Nothing"), "none of the elements has a set Nothing");
    assert!(refusal(&[10, 11], "Vendor_Onw").ends_with("did you mean Vendor_Own?"));
    assert!(refusal(&[10, 11], "Vedor_*").ends_with("did you mean Vendor*?"));
    assert!(refusal(&[10, 11], "'Acme'").contains("double quotes"));
    assert!(refusal(&[10, 11], "Cost").ends_with("to remove the property, write \"*.Cost\""));
    let done =
        edit(&vendor_model(), &[10], &|editor, it, said| editor.remove(Reach::Elements(it), &"*.Cost".parse()?, said));
    let done = done.unwrap();
    assert!(
        done.said.starts_with("1 of the elements still inherit *.Cost") && done.summary.len() == 3,
        "{}",
        done.said
    );
}

#[test]
fn a_misspelt_list_to_keep_removes_nothing() {
    let kept = edit(&vendor_model(), &[], &|editor, _, said| editor.keep_sets(Reach::Everywhere, &["Akme"], said));
    assert!(kept.err().unwrap().to_string().starts_with("no set fits Akme"));
}

#[test]
fn keeping_is_refused_where_other_sets_would_still_be_inherited() {
    let kept = edit(&cottage(), &[48], &|editor, it, said| editor.keep_sets(Reach::Elements(it), &["Qto_*"], said));
    assert!(kept.err().unwrap().to_string().starts_with("1 element would still have Pset_WallCommon from a type"));
    let kept = edit(&vendor_model(), &[], &|editor, _, said| {
        editor.keep_sets(Reach::Everywhere, &["Acme", "Vendor_Onw"], said)
    });
    assert!(kept.err().unwrap().to_string().ends_with("did you mean Vendor_Own?"));
}

#[test]
fn a_pattern_stands_for_the_classification_systems_of_the_model() {
    let done = put(&cottage(), &[75], ".Classification[Uni*]", "Pr_30").unwrap();
    assert_eq!(shown(&done.model, 75, ".Classification[Uniclass]"), "Pr_30");
    assert_eq!(shown(&put(&done.model, &[75], ".Classification[Uni*]", "").unwrap().model, 75, ".Classification"), "");

    let refusal = |model: &Model, field| put(model, &[75], field, "A").err().unwrap().to_string();
    assert!(refusal(&done.model, ".Classification[Omni*]").contains("fits no system"));
    let two = put(&done.model, &[75], ".Classification[Uniformat]", "B2030").unwrap().model;
    assert!(refusal(&two, ".Classification[Uni*]").contains("fits Uniclass and Uniformat"));
}

#[test]
fn clearing_a_classification_says_who_still_inherits_it() {
    let said = put(&cottage(), &[48], ".Classification[Uniclass]", "").unwrap().said;
    assert_eq!(said, "1 of the elements still inherit .Classification[Uniclass]; select their types\n");
}

#[test]
fn a_star_in_quotes_stands_for_itself() {
    let field = r#""Pset_*Common"."Fire*""#;
    let removed =
        edit(&cottage(), &[], &|editor, _, diagnostics| editor.remove(Reach::Everywhere, &field.parse()?, diagnostics));
    assert!(removed.err().unwrap().to_string().starts_with("none of the elements has"));
    assert_eq!(shown(&put(&cottage(), &[75], r#"Acme."U*A""#, "x").unwrap().model, 75, r#"Acme."U*A""#), "x");
}

#[test]
fn a_set_that_is_not_for_an_element_is_refused_with_both_names() {
    let error = put(&cottage(), &[48, 75], "Pset_WallCommon.FireRating", "EI 30").err().unwrap().to_string();
    assert!(error.contains("#75: Pset_WallCommon.FireRating: the set applies to IfcWall"), "{error}");
}

#[test]
fn a_name_that_has_a_star_wins_over_what_the_star_stands_for() {
    let values = [("X*", "IFCLABEL('a')"), ("XY", "IFCLABEL('b')")];
    let model = model(&format!(
        "#10=IFCWALL(GUID,$,$,$,$,$,$,$,$);{}{}",
        set(20, "#10", "A*", &values),
        set(30, "#10", "AB", &values)
    ));
    for (set, property, left) in
        [("A*", None, "AB.X* AB.XY"), ("A*", Some("X*"), "A*.XY AB.X* AB.XY"), ("*", Some("*Y"), "A*.X* AB.X*")]
    {
        let done = edit(&model, &[], &|editor, _, said| match property {
            Some(property) => editor.remove(Reach::Everywhere, &format!("{set}.{property}").parse()?, said),
            None => editor.remove_sets(Reach::Everywhere, set, said),
        });
        let model = done.unwrap().model;
        let properties = model.element_by_id(10).unwrap().properties().map(|it| format!("{}.{}", it.set(), it.name()));
        assert_eq!(properties.collect::<Vec<_>>().join(" "), left);
    }
}

#[test]
fn what_a_pattern_fits_is_kept_unless_the_name_is_in_quotes() {
    let values = [("X", "IFCLABEL('a')")];
    let model = model(&format!(
        "#10=IFCWALL(GUID,$,$,$,$,$,$,$,$);{}{}",
        set(20, "#10", "A*", &values),
        set(30, "#10", "AB", &values)
    ));
    for (name, kept) in [("A*", &["A*", "AB"][..]), ("\"A*\"", &["A*"])] {
        let done = edit(&model, &[], &|editor, _, said| editor.keep_sets(Reach::Everywhere, &[name], said)).unwrap();
        assert_eq!(done.model.element_by_id(10).unwrap().set_names(), kept);
    }
}

#[test]
fn a_misspelt_property_under_a_pattern_gets_a_suggestion() {
    let refusal = put(&cottage(), &[48], "Qto_*.NetVolum", "5").err().unwrap().to_string();
    assert!(refusal.ends_with("could go into; did you mean Qto_*.NetVolume?"), "{refusal}");
}

#[test]
fn a_percentage_is_no_level_and_a_level_is_no_ratio() {
    let values = [("Level", "IFCSOUNDPOWERLEVELMEASURE(1.)"), ("Share", "IFCRATIOMEASURE(1.)")];
    let model = model(&format!("#10=IFCWALL(GUID,$,$,$,$,$,$,$,$);{}", set(20, "#10", "A", &values)));
    let taken = [("A.Level", "3 dB"), ("A.Share", "50 %"), ("A.Level", "50 %"), ("A.Share", "3 dB")];
    assert_eq!(taken.map(|(field, text)| put(&model, &[10], field, text).is_ok()), [true, true, false, false]);
}

#[test]
fn a_table_of_properties_does_not_guess_between_elements_of_one_global_id() {
    use psets::table::{Cell, Column, ColumnType, Table};
    let twins = model("#10=IFCWALL('twin',$,$,$,$,$,$,$,$);#11=IFCWALL('twin',$,$,$,$,$,$,$,$);");
    let apply = |id: usize| {
        let mut table =
            Table::new(["guid", "id", "set", "property", "text"].map(|it| Column::new(it, ColumnType::Text)));
        table.push([Cell::from("twin"), id.into(), "A".into(), "B".into(), "c".into()]);
        edit(&twins, &[], &|editor, _, said| {
            editor.apply_table(Reach::Everywhere, &table, None, psets::Units::Si, said)
        })
    };
    assert_eq!([10, 11].map(|id| shown(&apply(11).unwrap().model, id, "A.B")), ["", "c"]);
    assert!(apply(12).err().unwrap().to_string().contains("2 elements have this GlobalId"));
}
