//! Edits by values and tables that have no data types, as scripts and data frames give them.

use psets::table::{Cell, Column, ColumnType, Table};
use psets::{BoundedValue, Data, Diagnostics, Editor, Error, Model, Reach, Scalar, Units, Value};

use crate::common::PLANT;

const WIDTH: &str = "Qto_WallBaseQuantities.Width";

fn single(data: Data<'static>) -> Value<'static> {
    Value::Single(Scalar::untyped(data))
}

fn saved(editor: &Editor<'_>) -> String {
    String::from_utf8(editor.to_bytes().unwrap()).unwrap()
}

fn put(id: u64, field: &str, value: &Value<'_>) -> Result<String, Error> {
    let model = Model::from_bytes(PLANT)?;
    let mut editor = Editor::new(&model);
    editor.put_value(&[model.element_by_id(id).unwrap()], &field.parse()?, value, None, &mut Diagnostics::new())?;
    Ok(saved(&editor))
}

#[test]
fn a_value_takes_the_type_of_its_property_or_else_suggests_one() {
    let number = |number| Scalar::untyped(Data::Real(number));
    let bounds = Value::Bounded(Box::new(BoundedValue::new(number(0.01), number(0.09), Scalar::NULL)));
    let mixed = Value::List(Some(vec![Scalar::untyped(Data::Integer(1)), number(2.5)]));
    for (id, field, value, written) in [
        (87, WIDTH, single(Data::Integer(2)), "'Width',$,$,2000.,"),
        (87, "Acme.Seen", single(Data::Boolean(true)), "'Seen',$,IFCBOOLEAN(.T.)"),
        (87, "Acme.Factors", mixed, "(IFCREAL(1.),IFCREAL(2.5))"),
        (35, "AirFlowrateRange", bounds, "MEASURE(90.),IFCVOLUMETRICFLOWRATEMEASURE(10.)"),
    ] {
        assert!(put(id, field, &value).unwrap().contains(written), "{field}");
    }
}

#[test]
fn a_number_is_no_label_and_no_boolean() {
    for field in ["Pset_WallCommon.FireRating", "Pset_WallCommon.IsExternal", ".Name"] {
        let error = put(87, field, &single(Data::Integer(1))).unwrap_err().to_string();
        assert!(error.starts_with(&format!("{field}: 1 is no value of an Ifc")), "{error}");
    }
}

#[test]
fn a_table_is_a_sheet_whose_texts_are_no_markers_and_whose_columns_have_types() {
    let model = Model::from_bytes(PLANT).unwrap();
    let texts = [".GlobalId", ".Name"].map(|title| Column::new(title, ColumnType::Text));
    let numbers = [WIDTH, "Acme.Factor"].map(|title| Column::new(title, ColumnType::Number));
    let mut table = Table::new(texts.into_iter().chain(numbers));
    table.push([Cell::from("04pjaXnCasiGdK70VC9eHa"), "(null)".into(), 0.5.into(), 1.5.into()]);
    let mut editor = Editor::new(&model);
    editor.apply_table(Reach::Everywhere, &table, None, Units::Si, &mut Diagnostics::new()).unwrap();
    for written in ["'(null)'", "'Width',$,$,500.,", "'Factor',$,IFCREAL(1.5)"] {
        assert!(saved(&editor).contains(written), "{written}");
    }
}
