//! Giving elements their classification codes.

use psets_core::entity::IfcClassification;
use psets_core::text::{NamePattern, equal_ignoring_case};
use psets_ifc::{Element, Source};

use super::Editor;
use crate::query::{Field, Target};
use crate::text::syntax;
use crate::{Error, ErrorKind};

impl<'m> Editor<'m> {
    /// Replaces the element's own codes in the field's system. The text has the codes with `;` between them.
    pub(super) fn put_classification(
        &mut self,
        element: Element<'m>,
        field: &Field,
        text: Option<&str>,
    ) -> Result<bool, Error> {
        let parts = text.into_iter().flat_map(|text| syntax::split(text, ";"));
        let codes: Vec<_> = parts.map(syntax::unquote).filter(|code| !code.is_empty()).collect();
        let refusal = |cause: &str| Err(Error::new(ErrorKind::Query, cause));
        let Some(systems) = self.systems_of(field) else {
            return match codes.is_empty() {
                true => Ok(self.edit.remove_classification(element, None, None)?),
                false => refusal("name the system, as in .Classification[Uniclass]"),
            };
        };
        let mut is_changed = false;
        match (&systems[..], &codes[..]) {
            (_, []) => {
                for system in &systems {
                    is_changed |= self.edit.remove_classification(element, Some(system), None)?;
                }
            }
            ([system], [code]) => is_changed = self.edit.set_classification(element, system, code, None)?,
            ([system], _) => {
                let own = element.classifications().filter(|found| found.source() == Source::Own);
                for old in own.filter_map(|found| found.code()).filter(|old| !codes.contains(old)) {
                    is_changed |= self.edit.remove_classification(element, Some(system), Some(&old))?;
                }
                for code in &codes {
                    is_changed |= self.edit.add_classification(element, system, code, None)?;
                }
            }
            ([], _) => return refusal(&format!("{field} fits no system of the model; write a new one's whole name")),
            _ => return refusal(&format!("{field} fits {}; name one of them", systems.join(" and "))),
        }
        Ok(is_changed)
    }

    /// The system that the field names, or those of the model that fit its pattern; `None` if it stands for all.
    fn systems_of(&mut self, field: &Field) -> Option<Vec<String>> {
        let Target::Classification(Some(name)) = field.target() else { return None };
        if field.is_literal() || !NamePattern::has_wildcard(name) {
            return Some(vec![name.clone()]);
        }
        let model = self.model;
        let known = self.systems.get_or_insert_with(|| {
            let mut known: Vec<String> = Vec::new();
            for name in model.elements::<IfcClassification>().filter_map(Element::name) {
                if !known.iter().any(|other| equal_ignoring_case(other, &name)) {
                    known.push(name.into_owned());
                }
            }
            known
        });
        let pattern = NamePattern::new(name);
        Some(known.iter().filter(|system| pattern.matches(system)).cloned().collect())
    }
}
