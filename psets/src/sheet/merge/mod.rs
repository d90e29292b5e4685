//! Applying a sheet. `header` and `columns` read a tab's titles, `find` and `key` give each row its elements, `compare`
//! tells which cells were changed, and `change` hands those to the editor. `inherited` then keeps what changed types would
//! take away.

mod altered;
mod change;
mod columns;
mod compare;
mod dates;
mod find;
mod frame;
mod header;
mod held;
mod inherited;
mod key;
mod layout;
mod remarks;
mod restore;

use foldhash::HashSet;
use psets_formats::sheet::Tab;
use psets_ifc::{Element, Model, Units, parallel};

use self::change::Changer;
use self::columns::Columns;

pub(super) use self::compare::OTHER_UNITS;
use self::compare::{Comparer, Standing};
use self::find::{Finder, Targets};
use self::frame::Touched;
use self::inherited::Inherited;
use self::remarks::{Case, Findings, Remark};
use self::restore::ModelNames;
use super::names::{refuse_misspelt, warn_if_absent};
use super::{Sheet, title};
use crate::change::{Stage, Step};
use crate::query::Field;
use crate::{Diagnostics, Editor, Error, ErrorKind};

/// Applies the cells of a [`Sheet`] that someone changed.
///
/// A row names its element by GlobalId, as in the sheets of a [`Writer`](super::Writer), or by a
/// [key](Self::with_key). A row with a baseline is applied only where it was changed, so an old sheet does not undo newer
/// values, and applying a sheet twice equals applying it once. A row without a baseline is applied wherever it differs
/// from the model, and its blanks do nothing.
///
/// ```
/// use psets::sheet::{Merge, Sheet};
/// use psets::{Diagnostics, Editor, Model};
///
/// let model = Model::from_bytes(
///     "ISO-10303-21; HEADER; FILE_SCHEMA(('IFC4')); ENDSEC; DATA;
///      #1=IFCDOOR('2O2Fr$t4X7Zf8NOew3FLOH',$,'Front door',$,$,$,$,'007',$,$,$,$,$);
///      ENDSEC; END-ISO-10303-21;",
/// )?;
/// let list = Sheet::new("supplier.csv", "Tag;Pset_DoorCommon.FireRating\n7;EI 30\n");
/// let mut editor = Editor::new(&model);
/// Merge::new(&list).with_key(".Tag".parse()?).apply(&mut editor, &mut Diagnostics::new())?;
/// assert!(String::from_utf8(editor.to_bytes()?)?.contains("IFCLABEL('EI 30')"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Merge<'a> {
    sheet: &'a Sheet,
    key: Option<Field>,
    /// The ids of the elements that may be changed.
    selected: Option<HashSet<u64>>,
    overwrites: bool,
    units: Option<Units>,
    /// Each with the title that it stands for.
    headings: Vec<[String; 2]>,
    /// The cells that are known to be meant even if they are as they were, by element and position.
    pub(super) entered: HashSet<(u64, usize)>,
    /// Whether whoever typed the cells may put points between thousands.
    pub(super) has_decimal_comma: bool,
}

impl<'a> Merge<'a> {
    /// Applies this sheet, by its column `GlobalId` or `.GlobalId`.
    pub fn new(sheet: &'a Sheet) -> Self {
        Self {
            sheet,
            key: None,
            selected: None,
            overwrites: false,
            units: None,
            headings: Vec::new(),
            entered: HashSet::default(),
            has_decimal_comma: false,
        }
    }

    /// Finds each row's elements by the column of this field, such as `.Tag` or `.Type`.
    ///
    /// Letter case does not count, and neither does what a spreadsheet does to a number: `285860.0` finds `285860`, and
    /// `7` finds `007`. A key that is only near to a value is an error, and so is a tag or a mark that elements of
    /// different entities share. There is a warning for each key that matches nothing.
    pub fn with_key(self, key: Field) -> Self {
        Self { key: Some(key), ..self }
    }

    /// Reads someone else's headings as these titles, such as `["Gewicht (kg)", "Acme.Weight"]`.
    ///
    /// A heading's unit goes with it, unless the title names one. An empty title passes the column over. A heading that
    /// the sheet lacks is an error when it is applied.
    pub fn with_headings(mut self, headings: impl IntoIterator<Item = [impl Into<String>; 2]>) -> Self {
        self.headings.extend(headings.into_iter().map(|pair| pair.map(Into::into)));
        self
    }

    /// Changes these elements only. A key is looked for among them alone.
    pub fn with_elements<'m>(self, elements: impl IntoIterator<Item = Element<'m>>) -> Self {
        Self { selected: Some(elements.into_iter().map(Element::id).collect()), ..self }
    }

    pub(crate) fn within(self, reach: crate::Reach<'_, '_>, key: Option<Field>) -> Self {
        Self { key, selected: reach.elements().map(|all| all.iter().map(|it| it.id()).collect()), ..self }
    }

    /// Whether a changed cell replaces a value that has changed in the model too. By default that is an error.
    pub fn with_overwrite(self, overwrites: bool) -> Self {
        Self { overwrites, ..self }
    }

    /// The units of the numbers whose cell and title name none. By default, such a number is refused unless it has
    /// [only one reading](crate::measure::unit::bare_number).
    pub fn with_units(self, units: Units) -> Self {
        Self { units: Some(units), ..self }
    }

    /// Adds the sheet's changes to an edit.
    ///
    /// # Errors
    ///
    /// If the sheet cannot be read, or has no column to find its elements by. Otherwise with every bad cell, each at its
    /// address. The editor is then as it was.
    pub fn apply<'m>(&self, editor: &mut Editor<'m>, diagnostics: &mut Diagnostics) -> Result<(), Error> {
        let original = editor.model();
        editor.step(Step::Reshapes, crate::Reach::Everywhere, |stage, _| self.apply_to(stage, original, diagnostics))
    }

    pub(super) fn apply_to<'m>(
        &self,
        editor: &mut Stage<'m>,
        original: &Model,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        let model = editor.model();
        let tabs = self.sheet.tabs(&|row| header::is_header(row, self), diagnostics)?;
        self.check_headers(&tabs, diagnostics)?;
        header::check_headings(&tabs, self)?;
        if let Some(key) = &self.key {
            refuse_misspelt(model, key)?;
            key.reader(model).warn_of_relations(diagnostics);
            warn_if_absent(model, key, diagnostics);
        }

        let frame = tabs.first().filter(|_| self.sheet.is_frame && !std::ptr::eq(model, original));
        let touched = frame.map(|tab| Touched::of(self, tab, original)).unwrap_or_default();
        let (mut findings, names) = (Findings::new(self.sheet.name(), diagnostics), ModelNames::new(model));
        let mut plans = Vec::new();
        for (tab, header) in tabs.iter().filter_map(|tab| Some((tab, tab.header()?))) {
            plans.push(Columns::new(tab, header, self, &names, &mut findings));
        }
        let finder = Finder::new(model, self, plans.iter().find_map(|columns| columns.key_unit.as_deref()));
        let targets: Vec<Vec<_>> =
            plans.iter().map(|columns| parallel::map(columns.tab.rows(), |row| finder.find(columns, row))).collect();
        let repeated = repeated_elements(&targets);
        let elements = targets.iter().flatten().flat_map(|targets| &targets.elements);
        let types: HashSet<_> = elements.filter(|element| element.is_type()).map(|element| element.id()).collect();

        let (mut changer, mut inherited) = (Changer::new(editor, &repeated, self.units), Inherited::default());
        for (columns, targets) in plans.iter().zip(targets) {
            let comparer = Comparer { merge: self, columns, repeated: &repeated, types: &types };
            let rows = columns.tab.rows();
            let compared = parallel::each(rows.iter().zip(targets), |(row, found)| comparer.compare(row, found));
            for (row, mut compared) in rows.iter().zip(compared) {
                for cell in compared.changes {
                    let is_applied = cell.standing != Standing::Inherits;
                    if touched.is_untouched(row, cell.column.position) {
                        let is_newer = is_applied && cell.standing != Standing::Agrees;
                        compared
                            .remarks
                            .extend(is_newer.then_some((cell.column.position, Remark::Counted(Case::NewerInModel))));
                    } else if is_applied
                        && changer.apply(columns, row, &cell, &mut compared.remarks, findings.diagnostics)
                    {
                        inherited.note_change(&cell);
                    } else if cell.follows_type_in_sheet {
                        inherited.add(columns.tab, row, cell);
                    }
                }
                findings.add_all(columns.tab, row, compared.remarks);
            }
        }
        inherited.keep(editor, &mut findings);
        findings.finish()
    }

    fn check_headers(&self, tabs: &[Tab], diagnostics: &mut Diagnostics) -> Result<(), Error> {
        let key = self.key.as_ref().map_or(title::GUID, Field::as_str);
        if tabs.iter().all(|tab| tab.header().is_none()) {
            let missing = |beside| Error::new(ErrorKind::Input, format_args!("no row has the title {key}{beside}"));
            let error = match self.key {
                Some(_) => missing(" beside the title of a value, such as Pset_DoorCommon.FireRating")
                    .advise("say what its own headings stand for with {}", "heading"),
                None => {
                    missing("").advise("start from a sheet that psets wrote, or name another column with {}", "key")
                }
            };
            return Err(error.in_file(self.sheet.name()));
        }
        let names = tabs.iter().filter(|tab| tab.header().is_none() && !tab.is_empty()).filter_map(Tab::name);
        for name in names.filter(|name| *name != title::LISTS_TAB) {
            diagnostics.warn(format_args!("the tab {name} has no column {key}, and is passed over"));
        }
        Ok(())
    }
}

/// The ids of the elements that more than one row is about.
fn repeated_elements(targets: &[Vec<Targets<'_>>]) -> HashSet<u64> {
    let mut seen = HashSet::default();
    let ids = targets.iter().flatten().flat_map(|targets| &targets.elements).map(|element| element.id());
    ids.filter(|id| !seen.insert(*id)).collect()
}
