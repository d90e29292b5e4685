//! The job that changes a model.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::run::refuse_if;
use super::{Input, Models, Names, Run, Work, spelt};
use crate::measure::DataType;
use crate::output::{Edited, Format, Found};
use crate::query::{Field, Selection};
use crate::sheet::Merge;
use crate::{Diagnostics, Editor, Element, Error, ErrorKind, Reach};

/// Changes the properties, attributes and classifications of a model, and leaves every other byte as it is.
///
/// It gives and takes values, applies a sheet, applies a map, or repairs. Systems are renamed before that; GlobalIds are
/// mended and the model is anonymised after it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
pub struct Edit {
    /// The model, or several, or folders of them.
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
    /// The same for any field: the field and the value, in which `{FIELD}` stands for the element's own value.
    pub put: Vec<[String; 2]>,
    /// The data type of the properties that are given a value and have no definition.
    #[serde(rename = "type", with = "spelt::option")]
    pub data_type: Option<DataType>,
    /// Applies the changed cells of this sheet.
    pub from: Option<Input>,
    /// Finds each row's elements by the column of this field.
    #[serde(with = "spelt::option")]
    pub key: Option<Field>,
    /// Reads a heading of the sheet as a field: the heading and the field.
    pub heading: Vec<[String; 2]>,
    /// Copies, moves or renames properties by the rows of this sheet.
    pub map: Option<Input>,
    /// Whether what has exactly one lossless repair is repaired.
    pub fix: bool,
    /// Repairs what fails these, and not what a check finds.
    pub ids: Vec<Input>,
    /// Takes only those rows of a workbook of requirements that have this phase, or have none.
    pub phase: Option<String>,
    /// Renames a classification system: its name, and the new one.
    pub rename_system: Vec<[String; 2]>,
    /// Whether malformed and repeated GlobalIds are replaced.
    pub new_guids: bool,
    /// Whether what tells of people and places is removed.
    pub anonymise: bool,
    /// Whether a sheet replaces values that are newer, and a map those that its targets have.
    pub overwrite: bool,
    /// Whether every change is shown, and nothing is written.
    pub dry_run: bool,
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
        let models = Models::from_iter(self.models.iter().cloned());
        let (sources, are_several) = (models.sources(&mut run.diagnostics)?, models.are_several());
        refuse_if(are_several && self.from.is_some(), "a sheet is applied to one model", "name one for {}", "from")?;
        (run.context.lists_all, run.context.is_of_several) = (self.dry_run, are_several);
        let mut search = run.search(&self.selection);
        // By what a step was asked for: its refusal, and the number of models in which it found nothing.
        let (mut misses, mut reached) = (BTreeMap::<String, (Error, usize)>::new(), 0);
        for source in &sources {
            let (input, model) = (&source.input, run.open(&source.input)?);
            if let Some(release) = run.settings.release.filter(|release| *release != model.release()) {
                let message = format_args!("{input} is {}, and an edit cannot make it {release}", model.release());
                return Err(Error::new(ErrorKind::Query, message));
            }
            let given = run.give([model], |run, models| {
                let mut editor = run.runner.editor(&models[0])?;
                let chosen = (!is_everything).then(|| search.elements_to_edit(&models[0], &mut run.diagnostics));
                let chosen = chosen.transpose()?;
                let reach = chosen.as_deref().map_or(Reach::Everywhere, Reach::Elements);
                let (applied, mut missed) = editor.collecting_misses(|editor| self.apply(run, editor, reach));
                applied?;
                if reach.elements().is_none_or(|elements| !elements.is_empty()) {
                    reached += 1;
                    missed.sort_by(|a, b| a.0.cmp(&b.0));
                    missed.dedup_by(|a, b| a.0 == b.0);
                    missed.into_iter().for_each(|(asked, refusal)| misses.entry(asked).or_insert((refusal, 0)).1 += 1);
                }
                Ok(Found::Edited(Box::new(Edited { summary: editor.summary()?, editor, name: source.name.clone() })))
            });
            given.map_err(|error| if are_several { error.about(&source.name) } else { error })?;
        }
        search.finish(&mut run.diagnostics)?;
        let has_removal = self.keep.len() + self.remove.len() > 0;
        if reached == 0 && has_removal {
            return Err(Error::new(ErrorKind::Query, "the selection matches no element, so nothing would be removed"));
        } else if reached == 0 {
            run.diagnostics.warn("the selection matches no element, so there is nothing to edit");
        }
        misses.into_values().find(|(_, count)| *count == reached).map_or(Ok(()), |(refusal, _)| Err(refusal))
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
            0 if self.new_guids || self.anonymise || !self.rename_system.is_empty() => None,
            0 => Some("there is nothing to do; give or remove values, apply a sheet or a map, or fix the model"),
            1 => None,
            _ => Some("one edit gives and removes values, applies a sheet, applies a map, or fixes; do them in turn"),
        };
        refusal.map_or(Ok(()), |message| Err(Error::new(ErrorKind::Query, message)))?;
        let gives_none = self.set.is_empty() && self.put.is_empty();
        refuse_if(self.data_type.is_some() && gives_none, "a data type is for a value", "give one with {}", "put")?;
        let is_for_sheet = self.key.is_some() || !self.heading.is_empty();
        refuse_if(
            is_for_sheet && self.from.is_none(),
            "a key or a heading is for a sheet",
            "name one with {}",
            "from",
        )?;
        refuse_if(
            self.phase.is_some() && self.ids.is_empty(),
            "a phase is of requirements",
            "name them with {}",
            "ids",
        )?;
        refuse_if(!self.ids.is_empty() && !self.fix, "an IDS says what to repair", "ask for that with {}", "fix")
    }

    /// Gives the number of repairs that an IDS has asked for.
    pub(super) fn apply<'m>(
        &self,
        run: &mut Run<'_>,
        editor: &mut Editor<'m>,
        reach: Reach<'_, 'm>,
    ) -> Result<usize, Error> {
        self.validate()?;
        let sheet = self.from.as_ref().or(self.map.as_ref()).map(|input| run.sheet(input)).transpose()?;
        let checker = (!self.ids.is_empty()).then(|| run.checker(&self.ids, self.phase.as_deref())).transpose()?;
        run.working("Editing", self.size(), |diagnostics| {
            let all = || Selection::new().elements_to_edit(editor.model(), diagnostics);
            let (elements, mut repaired) = (reach.elements().map(<[_]>::to_vec).map_or_else(all, Ok)?, 0);
            self.rename_system.iter().try_for_each(|[from, to]| editor.rename_system(from, to))?;
            // A sheet finds its rows by the GlobalIds as they were, and a repair lists what is left at the end.
            if self.new_guids && self.fix {
                editor.mend_guids(reach)?;
            }
            match (&sheet, checker) {
                (Some(map), _) if self.map.is_some() => {
                    editor.apply_map(map, &elements, self.overwrite, diagnostics)?
                }
                (Some(sheet), _) => {
                    let merge = Merge::new(sheet).within(reach, self.key.clone()).with_overwrite(self.overwrite);
                    let merge = merge.with_headings(self.heading.iter().cloned());
                    merge.apply(editor, diagnostics)?;
                }
                (_, Some(checker)) => repaired = checker.fix(editor, reach.elements(), diagnostics)?,
                _ if self.fix => editor.repair(reach, diagnostics)?,
                _ => self.apply_values(editor, &elements, reach, diagnostics)?,
            }
            if self.new_guids && !self.fix {
                editor.mend_guids(reach)?;
            }
            if self.anonymise {
                editor.anonymise(diagnostics)?;
            }
            Ok(repaired)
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
            editor.keep_sets(reach, &self.keep, diagnostics)?;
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
                [field] => editor.clear(elements, &field.parse()?, diagnostics)?,
                [set, property] => editor.put_named(elements, [set, property], None, None, diagnostics)?,
                names => return Err(misshapen(names)),
            }
        }
        for [set, property, text] in &self.set {
            editor.put_named(elements, [set, property], Some(text), self.data_type, diagnostics)?;
        }
        for [field, text] in &self.put {
            editor.fill(elements, &field.parse()?, text, self.data_type, diagnostics)?;
        }
        Ok(())
    }
}
