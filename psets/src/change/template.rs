//! Text with fields in braces, such as `DW-{.Tag}`.

use psets_core::{Cell, Data, Scalar};
use psets_ifc::{Element, Units};

use crate::query::{Field, Presence};
use crate::text::{counted, describe};
use crate::{Error, ErrorKind};

pub(super) struct Template {
    /// Each field, with the text before it.
    parts: Vec<(String, Field)>,
    pub(super) end: String,
}

const BRACES: &str = "write {{ and }} for braces that are text";

impl Template {
    pub(super) fn parse(text: &str) -> Result<Self, Error> {
        let refusal = |cause: &str| Error::new(ErrorKind::Query, format_args!("{text}: {cause}; {BRACES}"));
        let (mut parts, mut plain, mut rest) = (Vec::new(), String::new(), text);
        while let Some(at) = rest.find(['{', '}']) {
            plain.push_str(&rest[..at]);
            let (brace, after) = rest[at..].split_at(1);
            rest = if let Some(after) = after.strip_prefix(brace) {
                plain.push_str(brace);
                after
            } else if brace == "{" {
                let (field, after) = Field::parse_start(after, &['}']).map_err(|error| refusal(&error.cause()))?;
                parts.push((std::mem::take(&mut plain), field));
                after.strip_prefix('}').ok_or_else(|| refusal("a brace is not closed"))?
            } else {
                return Err(refusal("a brace is not opened"));
            };
        }
        Ok(Self { parts, end: plain + rest })
    }

    pub(super) fn fields(&self) -> impl Iterator<Item = &Field> {
        self.parts.iter().map(|(_, field)| field)
    }

    /// Each element's text. A number comes in the file's unit, which it names.
    pub(super) fn fill(&self, elements: &[Element<'_>]) -> Result<Vec<String>, Error> {
        let mut texts = vec![String::new(); elements.len()];
        let Some(model) = elements.first().map(|element| element.model()) else { return Ok(texts) };
        for (before, field) in &self.parts {
            let (reader, mut lacking) = (field.reader(model), Vec::new());
            for (text, &element) in texts.iter_mut().zip(elements) {
                let value = reader.read_in(element, Units::File).map_err(|error| error.about(describe(element)))?;
                let value = match value.scalar().map(Scalar::data) {
                    Some(Data::Real(real)) if real.fract() != 0.0 => {
                        Cell::of_number(crate::text::nominal(*real), value.unit()).to_string()
                    }
                    _ if value.is_missing() => String::new(),
                    _ => value.to_string(),
                };
                lacking.extend(value.trim().is_empty().then_some(element));
                text.extend([before, &value].map(String::as_str));
            }
            let Some(first) = lacking.first() else { continue };
            let message = if lacking.len() == elements.len() {
                let mut presence = Presence::default();
                presence.survey(&reader, elements);
                let near = presence.absence().map(|absence| absence.advice()).filter(|advice| !advice.is_empty());
                format!("none of the elements has {field}{}", near.unwrap_or_else(|| format!("; {BRACES}")))
            } else {
                let (count, first) = (counted(lacking.len(), "element"), describe(*first));
                format!("{field} has no value on {count}, first {first}; select only those that have one")
            };
            return Err(Error::new(ErrorKind::Query, message));
        }
        Ok(texts.into_iter().map(|text| text + &self.end).collect())
    }
}
