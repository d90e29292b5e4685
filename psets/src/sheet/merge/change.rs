//! Hands a changed cell to the editor.

use foldhash::{HashMap, HashSet};
use psets_core::measure::unit::measure_of_title;
use psets_core::text::{DecimalMark, equal_ignoring_case};
use psets_core::{Cell, Value};
use psets_formats::sheet::Row;
use psets_ifc::{Property, Source, Units};

use super::columns::{Columns, LOST_LETTERS};
use super::compare::{Changed, Standing};
use super::dates;
use super::held::{Held, is_free_text};
use super::remarks::{Case, Remark, Remarks};
use crate::Diagnostics;
use crate::change::Stage;
use crate::change::{TypeHint, attribute_type, require_settable};
use crate::query::{Field, Target};
use crate::sheet::cell;
use crate::sheet::names::has_value;
use crate::sheet::title::Subject;
use crate::text::keys::{is_rounded, numbers};
use crate::text::{NumberStyle, ValueType, describe};

/// What a cell asks for.
#[derive(Clone)]
enum Wish {
    Remove,
    Null,
    Value(Value<'static>),
    /// Of a field with a dot.
    Text(String),
}

impl Wish {
    fn agrees_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Value(own), Self::Value(other)) => own.is_close(other),
            (Self::Text(own), Self::Text(other)) => own == other,
            _ => matches!((self, other), (Self::Remove, Self::Remove) | (Self::Null, Self::Null)),
        }
    }
}

pub(super) struct Changer<'e, 'm> {
    editor: &'e mut Stage<'m>,
    units: Option<Units>,
    /// The ids of the elements that several rows are about.
    repeated: &'e HashSet<u64>,
    /// What has been asked of those, and by which cell.
    wishes: HashMap<(u64, Subject), (Wish, String)>,
}

impl<'e, 'm> Changer<'e, 'm> {
    pub(super) fn new(editor: &'e mut Stage<'m>, repeated: &'e HashSet<u64>, units: Option<Units>) -> Self {
        Self { editor, units, repeated, wishes: HashMap::default() }
    }

    /// Returns whether the cell changes anything.
    pub(super) fn apply(
        &mut self,
        columns: &Columns<'_, 'm>,
        row: &Row,
        cell: &Changed<'_, 'm>,
        remarks: &mut Remarks,
        diagnostics: &mut Diagnostics,
    ) -> bool {
        let (subject, outcome) = (&cell.column.subject, self.try_apply(columns, row, cell, diagnostics));
        let is_change = outcome == Ok(true);
        let remark = match (outcome, cell.standing) {
            (Err(cause), _) => Remark::Fault(cause),
            // Only now is it known that the cell is not just another spelling of the model's value.
            (Ok(true), Standing::Conflicts) => {
                let cause = cell.held.doubt().unwrap_or_else(|| match cell.was_written {
                    true => format!("the model has changed too since the sheet was written, to {}", cell.held.text()),
                    false => {
                        format!("the model has changed too, or the sheet left this out: it has {}", cell.held.text())
                    }
                });
                Remark::Conflict(format!("{subject}: {cause}"))
            }
            (Ok(true), Standing::MayBeOlder) => Remark::Counted(Case::NoBaseline),
            (Ok(false), _) if cell.content.is_none() && matches!(cell.held, Held::Field(_)) => {
                Remark::Counted(Case::InheritedField)
            }
            _ => return is_change,
        };
        remarks.push((cell.column.position, remark));
        is_change
    }

    fn try_apply(
        &mut self,
        columns: &Columns<'_, 'm>,
        row: &Row,
        cell: &Changed<'_, 'm>,
        diagnostics: &mut Diagnostics,
    ) -> Result<bool, String> {
        refuse_lost_letters(cell, columns)?;
        refuse_other_property(cell, columns)?;
        let (element, column) = (cell.element, cell.column);
        let address = || columns.tab.address(row, column.position);
        let places = match (&column.subject, &column.target) {
            (Subject::Property { set, name }, _) => vec![(set.as_str(), name.clone())],
            (_, Some(target)) => target.names(element).map_err(|error| error.cause())?,
            (Subject::Field(field), None) => return self.put_dotted(field, cell, columns.decimal, &address),
        };
        if places.is_empty() {
            let (element, subject) = (describe(element), &column.subject);
            return Err(format!("{element} has no set that {subject} could go into; title the column SET.PROPERTY"));
        }
        let mut is_changed = false;
        for (set, name) in places {
            // A title with `as` insists on its property, as the sheet of what fails an IDS must.
            if column.note.is_forced
                && let Err(refusal) = self.editor.expected(element, set, &name)
            {
                self.editor.admit_names(set, &name);
                let cause = refusal.message();
                diagnostics
                    .warn(format_args!("{set}.{name} is written as its title demands, in spite of this: {cause}"));
            }
            let wish = self.wish(cell, set, &name, columns.decimal, diagnostics)?;
            let subject = || Subject::Property { set: set.to_owned(), name: name.clone() };
            if self.is_first_to_ask(cell, subject, &wish, &address)? {
                is_changed |= self.put_property(columns, cell, set, &name, &wish).map_err(|error| error.cause())?;
            }
        }
        Ok(is_changed)
    }

    fn wish(
        &mut self,
        cell: &Changed<'_, 'm>,
        set: &str,
        name: &str,
        decimal: DecimalMark,
        diagnostics: &mut Diagnostics,
    ) -> Result<Wish, String> {
        let content = match cell.content.as_deref() {
            None if cell.held.property().is_some_and(|held| held.source() == Source::Own) => return Ok(Wish::Remove),
            None | Some(Cell::Null) => return Ok(Wish::Null),
            Some(content) => content,
        };
        let value_type =
            self.value_type(cell, set, name, diagnostics).map_err(|cause| format!("{set}.{name}: {cause}"))?;
        let measure = value_type.measure();
        // Our own sheet has a value without a unit under the unit of the column's other values.
        let is_odd_one = cell.was_written
            && measure.is_some_and(|it| it.si_unit().is_none())
            && cell.held.property().is_some_and(|it| it.unit(Units::File).is_none() && has_value(it))
            && cell.column.note.unit.is_some()
            && cell.column.has_measures(cell.element.model());
        let unit = cell.column.note.unit.as_deref().filter(|_| !is_odd_one);
        let text = match measure {
            Some(measure) if is_free_text(measure) => free_text(cell, unit),
            _ => Ok(dates::fitted(&content.text(), measure).unwrap_or_else(|| content.text().into_owned())),
        };
        let value = text.and_then(|text| value_type.parse(&text, NumberStyle { unit, ..self.style(cell, decimal) }));
        value.map(Wish::Value).map_err(|cause| format!("{set}.{name}: {cause}"))
    }

    /// The type that the model or the title gives, else the measure of the title's unit or of the cell's format, else text.
    fn value_type(
        &mut self,
        cell: &Changed<'_, 'm>,
        set: &str,
        name: &str,
        diagnostics: &mut Diagnostics,
    ) -> Result<ValueType<'m>, String> {
        let (element, cause) = (cell.element, |error: crate::Error| error.cause());
        if let Some(known) = self.editor.value_type(element, set, name, hint(cell), diagnostics).map_err(cause)? {
            return Ok(known);
        }
        let advice = "; a title may also name the data type, as in [IfcMassMeasure, kg]";
        let of_title = cell.column.note.unit.as_deref().map(measure_of_title).transpose();
        let of_format = || measure_of_title(cell.content.as_ref()?.unit()?).ok();
        match of_title.map_err(|error| error.cause() + advice)?.or_else(of_format) {
            Some(measure) => {
                diagnostics.note(format_args!("{set}.{name} has no type yet, and is written as an {measure}"));
                Ok(ValueType::single(element, measure))
            }
            None => self.editor.value_type_or_label(element, set, name, hint(cell), diagnostics).map_err(cause),
        }
    }

    /// `decimal` is the sheet's mark. A cell that is a number already is spelt by us, with a point.
    fn style(&self, cell: &Changed<'_, '_>, decimal: DecimalMark) -> NumberStyle<'static> {
        let is_text = cell.content.as_deref().is_some_and(|content| content.as_str().is_some());
        let decimal = if is_text { decimal } else { DecimalMark::LikelyPoint };
        NumberStyle { decimal, units: self.units, ..NumberStyle::default() }
    }

    /// Whether the wish is still to be carried out. Two rows about one element must agree.
    fn is_first_to_ask(
        &mut self,
        cell: &Changed<'_, 'm>,
        subject: impl FnOnce() -> Subject,
        wish: &Wish,
        address: &dyn Fn() -> String,
    ) -> Result<bool, String> {
        if !self.repeated.contains(&cell.element.id()) {
            return Ok(true);
        }
        match self.wishes.insert((cell.element.id(), subject()), (wish.clone(), address())) {
            Some((earlier, there)) if !earlier.agrees_with(wish) => {
                Err(format!("{there} gives this element's property another value"))
            }
            earlier => Ok(earlier.is_none() && cell.standing != Standing::Agrees),
        }
    }

    fn put_property(
        &mut self,
        columns: &Columns<'_, 'm>,
        cell: &Changed<'_, 'm>,
        set: &str,
        name: &str,
        wish: &Wish,
    ) -> Result<bool, crate::Error> {
        let (element, note) = (cell.element, &cell.column.note);
        let demanded = note.data_type.filter(|_| note.is_forced);
        let present =
            cell.held.property().filter(|present| demanded.and_then(|it| cell::of_mistyped(*present, it)).is_none());
        let present = present.and_then(|present| present.value().ok());
        match wish {
            Wish::Remove => self.editor.remove_exactly(element, set, name),
            // The same value in another unit or spelling is no change, and above all no override.
            Wish::Value(value) if present.is_some_and(|it| it.is_close(value)) => Ok(false),
            Wish::Value(value) => match self.in_other_case(columns, cell, set, name) {
                Some(source) => self.editor.move_property(element, source, set, name, Some(value)).map(|()| true),
                None => self.editor.set_value(element, set, name, value),
            },
            _ => self.editor.set_null(element, set, name, hint(cell)).map(|()| true),
        }
    }

    /// The element's property that has these names in another letter case, and a column of its own. A sheet that tells
    /// the two spellings apart, as that of an IDS does, means the one whose cell was filled.
    fn in_other_case(
        &mut self,
        columns: &Columns<'_, 'm>,
        cell: &Changed<'_, 'm>,
        set: &str,
        name: &str,
    ) -> Option<Property<'m>> {
        let Held::Nothing = cell.held else { return None };
        self.editor.expected(cell.element, set, name).ok()?.present().filter(|present| {
            equal_ignoring_case(present.set(), set)
                && equal_ignoring_case(present.name(), name)
                && columns.has(present.set(), present.name())
        })
    }

    fn put_dotted(
        &mut self,
        field: &Field,
        cell: &Changed<'_, 'm>,
        decimal: DecimalMark,
        address: &dyn Fn() -> String,
    ) -> Result<bool, String> {
        let data_type =
            if let Target::Attribute(name) = field.target() { attribute_type(cell.element, name) } else { None };
        let unit = cell.column.note.unit.as_deref();
        let text = match cell.content.as_deref().filter(|content| **content != Cell::Null) {
            None => None,
            Some(_) if data_type.is_none_or(is_free_text) => Some(free_text(cell, unit)?),
            Some(content) => dates::fitted(&content.text(), data_type).or_else(|| Some(content.text().into_owned())),
        };
        let wish = text.clone().map_or(Wish::Null, Wish::Text);
        if !self.is_first_to_ask(cell, || Subject::Field(field.clone()), &wish, address)? {
            return Ok(false);
        }
        let is_one_material = *field.target() == Target::Material && text.as_ref().is_none_or(|it| !it.contains(';'));
        if !is_one_material || !field.links().is_empty() {
            require_settable(field)?;
        }
        let style = NumberStyle { unit, ..self.style(cell, decimal) };
        self.editor.put_dotted_as(cell.element, field, text.as_deref(), style).map_err(|error| error.cause().to_owned())
    }
}

/// What a text gets: what the cell shows, and after a number the unit of the title.
fn free_text(cell: &Changed<'_, '_>, unit: Option<&str>) -> Result<String, String> {
    let shown = &*cell.shown;
    if !cell.is_literal && (cell.content.as_deref().is_some_and(is_rounded) || is_rounded(&shown.into())) {
        return Err(format!(
            "the spreadsheet has rounded a code to {shown}; format the column as text, and type it again"
        ));
    }
    Ok(unit
        .filter(|_| numbers(shown).next().is_some())
        .map_or_else(|| shown.to_owned(), |unit| format!("{shown} {unit}")))
}

/// Refuses a changed cell under a title that may not mean the property which it would write.
fn refuse_other_property<'m>(cell: &Changed<'_, 'm>, columns: &Columns<'_, 'm>) -> Result<(), String> {
    let (column, subject) = (cell.column, &cell.column.subject);
    if column.may_be_computed && cell.standing != Standing::Agrees {
        let full = cell
            .held
            .property()
            .map_or("SET.PROPERTY".to_owned(), |it| Field::property(it.set(), it.name()).to_string());
        return Err(format!("a table's column {subject} may be computed; to write its values, title it {full}"));
    }
    // A title that names a data type is meant as a new property, and so is one beside that of the near property.
    let is_new = matches!(cell.held, Held::Nothing) && cell.content.is_some() && column.note.data_type.is_none();
    match is_new.then(|| column.near(cell.element.model())).flatten().filter(|(set, name)| !columns.has(set, name)) {
        Some((set, name)) => Err(format!(
            "no element has {subject}; did you mean {}? If it is new, name its data type, as in {subject} [IfcLabel]",
            Field::property(set, name)
        )),
        None => Ok(()),
    }
}

fn hint(cell: &Changed<'_, '_>) -> TypeHint {
    let note = &cell.column.note;
    TypeHint { data_type: note.data_type, is_forced: note.is_forced, ..TypeHint::default() }
}

/// A changed cell may have lost letters too, and then what the person typed is gone.
fn refuse_lost_letters(cell: &Changed<'_, '_>, columns: &Columns<'_, '_>) -> Result<(), String> {
    let text = cell.content.as_deref().and_then(Cell::as_str).filter(|_| cell.standing != Standing::Agrees);
    let Some(text) = text.filter(|text| columns.tab.delimiter().is_some() && text.contains('?')) else { return Ok(()) };
    let before = cell.held.text();
    let has_more_marks = text.matches('?').count() > before.matches('?').count();
    // A file in UTF-8 may have been through a code page before, which only the old value shows.
    let may_be_lost = columns.is_in_code_page || before.chars().any(|letter| columns.tab.may_stand_for('?', letter));
    if has_more_marks && may_be_lost && cell::may_have_lost_letters(text) {
        return Err(format!("{text:?} {LOST_LETTERS}"));
    }
    Ok(())
}
