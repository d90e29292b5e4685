//! The job that changes a model.

use serde::{Deserialize, Serialize};

use super::run::refuse_if;
use super::{Input, Names, Run, Work, spelt};
use crate::check::Findings;
use crate::measure::DataType;
use crate::output::{Edited, Format, Found};
use crate::query::{Field, Selection};
use crate::sheet::Merge;
use crate::{Diagnostics, Editor, Element, Error, ErrorKind, Reach};

/// Changes the properties, attributes and classifications of a model, and leaves every other byte as it is.
///
/// It does one of four things: it gives and takes values, applies a sheet, applies a map, or repairs.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub struct Edit {
    /// The model.
    pub models: Vec<Input>,
    /// Its elements.
    #[serde(flatten)]
    pub selection: Selection,
    /// Whether the whole model is edited: its types and materials too, and the sets that nothing holds.
    pub all: bool,
    /// Removes every set but those with these names or patterns.
    pub keep: Vec<String>,
    /// Removes each element's own set, one property of it, or a field.
    pub remove: Vec<Names>,
    /// Leaves a set's property, or a field, without a value, which hides its type's.
    pub clear: Vec<Names>,
    /// Gives each element a value: the set, the property and the value as text.
    pub set: Vec<[String; 3]>,
    /// The same for any field: the field and the value.
    pub put: Vec<[String; 2]>,
    /// The data type of the properties that are added and have no definition.
    #[serde(rename = "type", with = "spelt::option")]
    pub data_type: Option<DataType>,
    /// Applies the changed cells of this sheet.
    pub from: Option<Input>,
    /// Finds each row's elements by the column of this field.
    #[serde(with = "spelt::option")]
    pub key: Option<Field>,
    /// Copies, moves or renames properties by the rows of this sheet.
    pub map: Option<Input>,
    /// Whether what has exactly one lossless repair is repaired.
    pub fix: bool,
    /// Repairs what fails these, and not what a check finds.
    pub ids: Vec<Input>,
    /// Whether a sheet replaces values that are newer, and a map those that its targets have.
    pub overwrite: bool,
    /// Whether every change is shown, and nothing is written.
    pub dry_run: bool,
}

/// What a repair came to.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Applied<'m> {
    /// The findings of a check that have no repair.
    pub unrepaired: Option<Findings<'m>>,
    /// How many failures of an IDS were repaired.
    pub repaired: usize,
}

impl Work for Edit {
    fn formats(&self) -> &'static [Format] {
        &[Format::Ifc, Format::Table]
    }

    fn inputs(&mut self) -> Vec<&mut Input> {
        self.models.iter_mut().chain(&mut self.from).chain(&mut self.map).chain(&mut self.ids).collect()
    }

    fn perform(&self, run: &mut Run<'_>) -> Result<(), Error> {
        self.validate()?;
        let is_everything = self.selection.is_everything();
        refuse_if(self.all && !is_everything, "a selection is not the whole model", "leave out {}", "all")?;
        let advice = "select some, or edit the whole model with {}";
        refuse_if(is_everything && !self.all && self.has_values(), "no elements are chosen", advice, "all")?;
        let [input] = &self.models[..] else { return Err(Error::new(ErrorKind::Query, "name one model to edit")) };
        let model = run.open(input)?;
        if let Some(release) = run.settings.release.filter(|release| *release != model.release()) {
            let message = format_args!("{input} is {}, and an edit cannot make it {release}", model.release());
            return Err(Error::new(ErrorKind::Query, message));
        }
        run.search(&self.selection);
        run.context.lists_all = self.dry_run;
        run.give([model], |run, models| {
            let mut editor = run.runner.editor(&models[0])?;
            let chosen = (!is_everything).then(|| self.selection.elements_to_edit(&models[0], &mut run.diagnostics));
            let chosen = chosen.transpose()?;
            let Applied { unrepaired, .. } =
                self.apply(run, &mut editor, chosen.as_deref().map_or(Reach::Everywhere, Reach::Elements))?;
            Ok(Found::Edited(Box::new(Edited { summary: editor.summary()?, editor, unrepaired })))
        })
    }
}

impl Edit {
    pub(super) fn size(&self) -> u64 {
        self.models.iter().map(Input::size).sum()
    }

    fn has_values(&self) -> bool {
        self.keep.len() + self.remove.len() + self.clear.len() + self.set.len() + self.put.len() > 0
    }

    fn validate(&self) -> Result<(), Error> {
        let kinds = [self.has_values(), self.from.is_some(), self.map.is_some(), self.fix];
        let refusal = match kinds.into_iter().filter(|is_asked| *is_asked).count() {
            0 => Some("there is nothing to do; give or remove values, apply a sheet or a map, or fix the model"),
            1 => None,
            _ => Some("one edit gives and removes values, applies a sheet, applies a map, or fixes; do them in turn"),
        };
        refusal.map_or(Ok(()), |message| Err(Error::new(ErrorKind::Query, message)))?;
        let gives_none = self.set.is_empty() && self.put.is_empty();
        refuse_if(self.data_type.is_some() && gives_none, "a data type is for a value", "give one with {}", "put")?;
        refuse_if(self.key.is_some() && self.from.is_none(), "a key is for a sheet", "name one with {}", "from")?;
        refuse_if(!self.ids.is_empty() && !self.fix, "an IDS says what to repair", "ask for that with {}", "fix")
    }

    pub(super) fn apply<'m>(
        &self,
        run: &mut Run<'_>,
        editor: &mut Editor<'m>,
        reach: Reach<'_, 'm>,
    ) -> Result<Applied<'m>, Error> {
        self.validate()?;
        let sheet = self.from.as_ref().or(self.map.as_ref()).map(|input| run.sheet(input)).transpose()?;
        let checker = (!self.ids.is_empty()).then(|| run.checker(&self.ids)).transpose()?;
        run.working("Editing", self.size(), |diagnostics| {
            let all = || Selection::new().elements_to_edit(editor.model(), diagnostics);
            let (elements, mut applied) =
                (reach.elements().map(<[_]>::to_vec).map_or_else(all, Ok)?, Applied::default());
            match (&sheet, checker) {
                (Some(map), _) if self.map.is_some() => {
                    editor.apply_map(map, &elements, self.overwrite, diagnostics)?
                }
                (Some(sheet), _) => {
                    let merge = Merge::new(sheet).within(reach, self.key.clone()).with_overwrite(self.overwrite);
                    merge.apply(editor, diagnostics)?;
                }
                (_, Some(checker)) => applied.repaired = checker.fix(editor, reach.elements(), diagnostics)?,
                _ if self.fix => applied.unrepaired = Some(editor.repair(reach, diagnostics)?),
                _ => self.apply_values(editor, &elements, reach, diagnostics)?,
            }
            Ok(applied)
        })
    }

    fn apply_values<'m>(
        &self,
        editor: &mut Editor<'m>,
        elements: &[Element<'m>],
        reach: Reach<'_, 'm>,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        let misshapen =
            |names| Error::new(ErrorKind::Query, format_args!("{names:?} is no field, and no set with a property"));
        if !self.keep.is_empty() {
            editor.keep_only(reach, &self.keep, diagnostics)?;
        }
        for Names(names) in &self.remove {
            match &names[..] {
                [name] => editor.remove_named(reach, name, None, diagnostics)?,
                [set, property] => editor.remove_named(reach, set, Some(property), diagnostics)?,
                names => return Err(misshapen(names)),
            }
        }
        for Names(names) in &self.clear {
            match &names[..] {
                [field] => editor.put_null(elements, &field.parse()?, diagnostics)?,
                [set, property] => editor.put_property(elements, [set, property], None, None, diagnostics)?,
                names => return Err(misshapen(names)),
            }
        }
        for [set, property, text] in &self.set {
            editor.put_property(elements, [set, property], Some(text), self.data_type, diagnostics)?;
        }
        for [field, text] in &self.put {
            editor.put(elements, &field.parse()?, text, self.data_type, diagnostics)?;
        }
        Ok(())
    }
}
