//! Giving elements their classification codes, and renaming a system.

use foldhash::HashSet;
use psets_core::entity::IfcClassification;
use psets_core::text::{NamePattern, equal_ignoring_case, fold};
use psets_ifc::{Element, Model, Source};

use super::{Editor, Reach, Stage, Step};
use crate::query::{Field, Target};
use crate::text::syntax;
use crate::{Error, ErrorKind};

impl Editor<'_> {
    /// Renames a classification system throughout the model. Its edition and its codes stay as they are.
    ///
    /// # Errors
    ///
    /// If the model has no such system, and as [`rename_classification_system`](psets_ifc::Edit::rename_classification_system).
    pub fn rename_system(&mut self, from: &str, to: &str) -> Result<(), Error> {
        self.step(Step::Reshapes, Reach::Everywhere, |stage, _| {
            if !stage.edit.rename_classification_system(from, to)? {
                let systems = systems(stage.model());
                let known = if systems.is_empty() { "none".to_owned() } else { systems.join(", ") };
                stage.miss(from, format_args!("no classification system is called {from}; the model has {known}"));
            }
            Ok(())
        })
    }
}

impl<'m> Stage<'m> {
    /// Replaces the element's own codes in the field's system. The text has the codes with `;` between them.
    pub(super) fn put_classification(
        &mut self,
        element: Element<'m>,
        field: &Field,
        text: Option<&str>,
    ) -> Result<bool, Error> {
        let parts = text.into_iter().flat_map(|text| syntax::split(text, ";"));
        let codes: Vec<_> = parts.map(syntax::unquote).filter(|code| !code.is_empty()).collect();
        let name = if let Target::Classification(name) = field.target() { name.as_deref() } else { None };
        let pattern = name.filter(|name| !field.is_literal() && NamePattern::has_wildcard(name)).map(NamePattern::new);
        if codes.is_empty() {
            let fits = |system: &str| match &pattern {
                Some(pattern) => pattern.matches(system),
                None => name.is_none_or(|name| equal_ignoring_case(name, system)),
            };
            return Ok(self.edit.remove_classifications(element, |system, _| fits(system))? > 0);
        }
        let refusal = |cause: &str| Err(Error::new(ErrorKind::Query, cause));
        let (model, Some(name)) = (self.model(), name) else {
            return refusal("name the system, as in .Classification[Uniclass]");
        };
        let fitting: Vec<_> = match pattern {
            Some(pattern) => {
                let known = self.systems.get_or_insert_with(|| systems(model));
                known.iter().map(String::as_str).filter(|system| pattern.matches(system)).collect()
            }
            None => vec![name],
        };
        match (&fitting[..], &codes[..]) {
            ([system], [code]) => self.edit.set_classification(element, system, code, None),
            ([system], _) => {
                let mut is_changed = false;
                let own = element.classifications().filter(|found| found.source() == Source::Own);
                for old in own.filter_map(|found| found.code()).filter(|old| !codes.contains(old)) {
                    is_changed |= self.edit.remove_classification(element, Some(system), Some(&old))?;
                }
                for code in &codes {
                    is_changed |= self.edit.add_classification(element, system, code, None)?;
                }
                Ok(is_changed)
            }
            ([], _) => refusal(&format!("{field} fits no system of the model; write a new one's whole name")),
            _ => refusal(&format!("{field} fits {}; name one of them", fitting.join(" and "))),
        }
    }
}

/// The names of the model's systems, each once.
fn systems(model: &Model) -> Vec<String> {
    let (names, mut seen) = (model.elements::<IfcClassification>().filter_map(Element::name), HashSet::default());
    names.filter(|name| seen.insert(fold(name))).map(Into::into).collect()
}
