//! Whatever we wrote changes nothing when it comes back untouched, and the file's units change no result.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use psets::entity::{IfcWall, IfcWallType};
use psets::ifc::ModelBuilder;
use psets::measure::DataType;
use psets::query::Selection;
use psets::sheet::{Merge, Sheet, Writer};
use psets::table::{Cell, Column, Layout, Table};
use psets::{BoundedValue, Data, Diagnostics, Editor, Model, Reach, Release, Scalar, Units, Value};

use super::{Grid, apply, try_apply};

const NAMES: [&str; 3] = ["A", "B", "C"];

/// The values of a type and of its two walls, and the label that the first wall has in a second set of the same name.
#[derive(Clone, Debug)]
struct Plan([[Option<Value<'static>>; 3]; 3], Option<&'static str>);

fn length(metres: f64) -> Scalar<'static> {
    Scalar::new(DataType::Length, Data::Real(metres))
}

fn value() -> impl Strategy<Value = Value<'static>> {
    let texts =
        ["007", "1.10", " a ", "'t Hof", "'7", "=A1", "-1", "(null)", "a;b", "", "true", "4006381333931", "2 m"];
    let label =
        || prop::sample::select(texts.to_vec()).prop_map(|it| Scalar::new(DataType::Label, Data::Text(it.into())));
    let lengths = || prop::sample::select(vec![0.0, 0.2, 14.0, 1.234, 1.0 / 3.0]).prop_map(length);
    let others = prop::sample::select(vec![
        Scalar::NULL,
        Scalar::new(DataType::Real, Data::Real(0.2)),
        Scalar::new(DataType::Integer, Data::Integer(200)),
        Scalar::new(DataType::Boolean, Data::Boolean(false)),
        Scalar::new(DataType::PlaneAngle, Data::Real(0.5)),
        Scalar::new(DataType::ThermodynamicTemperature, Data::Real(293.15)),
        Scalar::new(DataType::Monetary, Data::Real(12.0)).with_currency("EUR"),
        Scalar::new(DataType::Monetary, Data::Real(12.0)).with_currency("JPY"),
    ]);
    prop_oneof![
        3 => prop_oneof![label(), lengths(), others].prop_map(Value::Single),
        1 => prop_oneof![prop::collection::vec(label(), 1..3), prop::collection::vec(lengths(), 1..3)]
            .prop_map(|items| Value::List(Some(items))),
        1 => lengths().prop_map(|upper| Value::Bounded(Box::new(BoundedValue::new(Scalar::NULL, upper, Scalar::NULL)))),
    ]
}

fn plan() -> impl Strategy<Value = Plan> {
    let values = prop::array::uniform3(prop::array::uniform3(prop::option::weighted(0.6, value())));
    (values, prop::option::weighted(0.2, Just("twice"))).prop_map(|(values, second)| Plan(values, second))
}

impl Plan {
    fn build(&self, is_in_millimetres: bool) -> Model {
        let builder = ModelBuilder::new(Release::Ifc4);
        let mut builder = if is_in_millimetres { builder.in_millimetres() } else { builder };
        let (its_type, walls) =
            (builder.add::<IfcWallType>("Type"), ["North", "South"].map(|it| builder.add::<IfcWall>(it)));
        for (name, value) in NAMES.into_iter().zip(&self.0[0]) {
            value.iter().for_each(|value| _ = builder.set_untyped(its_type, "Acme", name, value.clone()));
        }
        for (wall, values) in walls.into_iter().zip(&self.0[1..]) {
            builder.assign_type(wall, its_type);
            for (name, value) in NAMES.into_iter().zip(values) {
                value.iter().for_each(|value| _ = builder.set_untyped(wall, "Acme", name, value.clone()));
            }
        }
        let text = String::from_utf8(builder.to_bytes().unwrap()).unwrap();
        let Some(label) = self.1 else { return Model::from_bytes(text).unwrap() };
        let (data, end) = text.split_at(text.rfind("ENDSEC;").unwrap());
        let second = format!(
            "#9000001=IFCPROPERTYSINGLEVALUE('A',$,IFCLABEL('{label}'),$);
            #9000002=IFCPROPERTYSET('3000000000000000000001',$,'Acme',$,(#9000001));
            #9000003=IFCRELDEFINESBYPROPERTIES('3000000000000000000002',$,$,$,(#{}),#9000002);\n",
            walls[0].id()
        );
        Model::from_bytes([data, &second, end].concat()).unwrap()
    }
}

fn table(model: &Model, units: Units) -> Table {
    let fields = [".GlobalId", ".Name", ".Type", "Acme.A", "ACME.b", "C"];
    let fields = fields.into_iter().filter(|field| field.starts_with('.') || has(model, field));
    let layout = fields.fold(Layout::new(), |layout, field| layout.column(field.parse().unwrap()));
    layout.with_units(units).table(model, &Selection::new().entity("IfcWall"), &mut Diagnostics::new()).unwrap()
}

fn has(model: &Model, field: &str) -> bool {
    model.lookup(None, &field[field.len() - 1..]).occurs()
}

/// As a data frame has it that has lost the units of its columns.
fn without_units(table: &Table) -> Table {
    let mut bare = Table::new(table.columns().iter().map(|it| Column::new(it.title(), it.column_type())));
    for row in table.rows() {
        let cell =
            |(cell, column): (&Cell, &Column)| column.unit().and(cell.as_f64()).map_or(cell.clone(), Cell::Number);
        bare.push(row.iter().zip(table.columns()).map(cell));
    }
    bare
}

/// Each wall's properties in SI, to twelve digits.
fn values(model: &Model) -> Vec<String> {
    let properties = model.elements::<IfcWall>().flat_map(|wall| wall.properties());
    let spelt = |scalar: &Scalar<'_>| scalar.as_f64().map_or(scalar.to_string(), |number| format!("{number:.11e}"));
    let all = properties
        .map(|it| format!("{} {:?}", it.name(), it.value().unwrap().scalars().map(spelt).collect::<Vec<_>>()));
    all.collect()
}

proptest! {
    #![proptest_config(Config { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn an_untouched_sheet_is_taken_and_changes_nothing(plan in plan(), is_in_millimetres: bool, is_si: bool) {
        let (model, mut diagnostics) = (plan.build(is_in_millimetres), Diagnostics::new());
        let writer = Writer::new(&model).with_units(if is_si { Units::Si } else { Units::File });
        let (mut csv, mut workbook) = (Vec::new(), Vec::new());
        writer.write_csv(&mut csv, &mut diagnostics).unwrap();
        writer.write_xlsx(&mut workbook, &mut diagnostics).unwrap();
        for bytes in [csv, workbook] {
            let applied = apply(&model, &Sheet::new("s", bytes));
            prop_assert_eq!((applied.changes, applied.messages), (vec![], String::new()));
        }
    }

    #[test]
    fn an_untouched_table_or_frame_changes_nothing(plan in plan(), is_in_millimetres: bool, is_si: bool) {
        let model = plan.build(is_in_millimetres);
        let table = table(&model, if is_si { Units::Si } else { Units::File });
        let (mut csv, mut workbook) = (Vec::new(), Vec::new());
        table.write_csv(&mut csv).unwrap();
        table.write_xlsx(&mut workbook).unwrap();
        for (bytes, is_csv) in [(csv, true), (workbook, false)] {
            match try_apply(&model, Merge::new(&Sheet::new("t", bytes))) {
                Ok(applied) => prop_assert_eq!(applied.changes, [""; 0]),
                // A workbook has totals and notes below its rows, and a conflict is `#N/A`.
                Err(error) => prop_assert!(!is_csv || plan.1.is_some(), "{error}"),
            }
        }
        for (frame, has_units) in [(without_units(&table), is_si), (table, true)] {
            let mut editor = Editor::new(&model);
            let outcome = editor.apply_table(Reach::Everywhere, &frame, None, Units::Si, &mut Diagnostics::new());
            prop_assert!(outcome.is_ok() || !has_units, "{outcome:?}");
            prop_assert!(editor.changes().is_empty());
        }
    }

    #[test]
    fn the_files_units_change_no_result(
        plan in plan(),
        title in prop::sample::select(&["Acme.A", "Acme.A [mm]", "Acme.New [ft]", "Acme.B [as IfcLengthMeasure]"][..]),
        cell in prop::sample::select(&["0", "240", "0.3", "240 mm", "1; 2", "1 .. 2 m"][..]),
    ) {
        let list = Sheet::new("s.csv", format!("Name,{title}\nNorth,{cell}\n"));
        let results = [true, false].map(|is_in_millimetres| {
            let model = plan.build(is_in_millimetres);
            let applied = try_apply(&model, Merge::new(&list).with_key(".Name".parse().unwrap()));
            applied.map(|applied| values(&applied.model))
        });
        if let [Ok(millimetres), Ok(metres)] = results {
            prop_assert_eq!(millimetres, metres);
        }
    }

    #[test]
    fn a_sheet_fits_the_same_model_in_other_units(plan in plan()) {
        let [millimetres, metres] = [true, false].map(|it| plan.build(it));
        prop_assert_eq!(apply(&metres, &Grid::of(Writer::new(&millimetres)).sheet()).changes, [""; 0]);
    }
}
