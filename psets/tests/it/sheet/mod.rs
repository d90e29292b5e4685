//! The spreadsheet round.

mod failures;
mod fields;
mod grid;
mod keys;
mod laws;
mod meaning;
mod saving;
mod twice;
mod writing;

use psets::sheet::{Merge, Sheet, Writer};
use psets::{Diagnostics, Editor, Error, Model};

/// Records that give the element `#holder` a set of single values. They take the ids from `first` on.
fn holds(holder: u32, first: u32, set: &str, values: &[&str]) -> String {
    let relation = format!("#{}=IFCRELDEFINESBYPROPERTIES(GUID,$,$,$,(#{holder}),#{first});\n", first + 1);
    property_set(first, set, values) + &relation
}

/// The set `#id`. Each value is a property's name and its value, such as `'Width',IFCREAL(1.)`.
fn property_set(id: u32, set: &str, values: &[&str]) -> String {
    let ids = || (id + 2..).zip(values);
    let members: Vec<_> = ids().map(|(id, _)| format!("#{id}")).collect();
    let properties =
        ids().map(|(id, value)| format!("#{id}=IFCPROPERTYSINGLEVALUE({},$);\n", value.replacen(',', ",$,", 1)));
    properties.collect::<String>() + &format!("#{id}=IFCPROPERTYSET(GUID,$,'{set}',$,({}));\n", members.join(","))
}

fn wall(id: u32, tag: &str) -> String {
    format!("#{id}=IFCWALL(GUID,$,'Wall {id}',$,$,$,$,'{tag}',$);\n")
}

/// A CSV sheet whose cells can be changed.
#[derive(Clone, Debug)]
struct Grid(Vec<Vec<String>>);

impl Grid {
    fn of(writer: Writer<'_>) -> Self {
        let mut bytes = Vec::new();
        writer.write_csv(&mut bytes, &mut Diagnostics::new()).unwrap();
        let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(&bytes[..]);
        Self(reader.into_records().map(|row| row.unwrap().iter().map(str::to_owned).collect()).collect())
    }

    /// The titles of the values.
    fn titles(&self) -> &[String] {
        &self.0[0][5..self.0[0].len() - 2]
    }

    /// The cell in an element's row under the title that starts so, which is added if there is none.
    fn cell(&mut self, id: u32, title: &str) -> &mut String {
        let column = self.0[0].iter().position(|known| known.starts_with(title)).unwrap_or_else(|| {
            self.0.iter_mut().for_each(|row| row.push(String::new()));
            *self.0[0].last_mut().unwrap() = title.to_owned();
            self.0[0].len() - 1
        });
        &mut self.0.iter_mut().find(|row| row.contains(&format!("#{id}"))).unwrap()[column]
    }

    fn with(mut self, id: u32, title: &str, text: &str) -> Self {
        *self.cell(id, title) = text.to_owned();
        self
    }

    fn text(&self) -> String {
        let mut writer = csv::Writer::from_writer(Vec::new());
        self.0.iter().for_each(|row| writer.write_record(row).unwrap());
        String::from_utf8(writer.into_inner().unwrap()).unwrap()
    }

    fn sheet(&self) -> Sheet {
        Sheet::new("s.csv", self.text())
    }
}

/// What applying a sheet came to.
struct Applied {
    /// Such as `#10 Acme.Width = 240 mm`.
    changes: Vec<String>,
    messages: String,
    model: Model,
}

fn try_apply(model: &Model, merge: Merge<'_>) -> Result<Applied, Error> {
    let (mut editor, mut diagnostics) = (Editor::new(model), Diagnostics::new());
    merge.apply(&mut editor, &mut diagnostics)?;
    let changes = editor.changes().into_iter().map(|change| {
        let change = change.detail().unwrap();
        let after = change.after().map_or("gone".to_owned(), ToString::to_string);
        format!("#{} {} = {after}", change.element().unwrap().id(), change.subject())
    });
    let mut changes: Vec<_> = changes.collect();
    changes.sort();
    let messages = diagnostics.iter().map(|message| format!("{message}\n")).collect();
    Ok(Applied { changes, messages, model: Model::from_bytes(editor.to_bytes()?)? })
}

#[track_caller]
fn apply(model: &Model, sheet: &Sheet) -> Applied {
    try_apply(model, Merge::new(sheet)).unwrap()
}

#[track_caller]
fn refusal(model: &Model, merge: Merge<'_>) -> String {
    try_apply(model, merge).err().expect("the sheet is refused").to_string()
}
