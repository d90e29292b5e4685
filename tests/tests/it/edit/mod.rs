mod anonymous;
mod attributes;
mod classifications;
mod composing;
mod effect;
mod forms;
mod mending;
mod records;
mod round_trip;
mod saving;
mod schema;
mod sharing;
mod stripping;
mod transfers;
mod typed;

use psets_core::measure::{DataType, Label};
use psets_core::{Data, PropertyType, Scalar, Value};
use psets_ifc::{Change, ChangeValue, Edit};

fn label(text: &str) -> Value<'static> {
    Label::from(text).to_value().into_owned()
}

fn scalar(data_type: DataType, text: &str) -> Scalar<'static> {
    Scalar::new(data_type, Data::Text(text.to_owned().into()))
}

/// Each change as `#1 renamed Old.A > New.B: "a" > "b"`, without the parts that it lacks.
pub(crate) fn changes(edit: &Edit<'_>) -> Vec<String> {
    let line = |change: &Change<'_>| {
        let element = change.element().map_or("-".to_owned(), |element| format!("#{}", element.id()));
        let former = change.former().map(|former| format!("{former} > ")).unwrap_or_default();
        let shown = |value: Option<&ChangeValue<'_>>| value.map_or("-".to_owned(), ToString::to_string);
        let values = change
            .before()
            .or(change.after())
            .map(|_| format!(": {} > {}", shown(change.before()), shown(change.after())));
        format!("{element} {} {former}{}{}", change.kind(), change.subject(), values.unwrap_or_default())
    };
    edit.changes().iter().map(line).collect()
}
