//! Reads Revit's file. What the exporter skips or takes as text without a word is reported here.

use psets_core::entity::{Entity, IfcClassificationReference, IfcTypeObject};
use psets_core::measure::DataType;
use psets_core::text::{equal_ignoring_case, fold};
use psets_core::{Applicability, Diagnostics, Kind, Release, Template};

use super::syntax::{after_keyword, fields, lines};
use super::{ATTRIBUTES, KEYWORD, types};
use crate::draft::{Draft, Found, Named};
use crate::field::{Field, common_type};

/// How psets 0.1.0 began its files. It wrote a table's two data types the wrong way round.
const FIRST_VERSION: &str = "# PropertySet: name, I(nstance) or T(ype), entities. Below it: property, data type.";

/// What the lines of properties belong to.
enum Block {
    None,
    /// With the set's name, and the block's own entities. Revit keeps the blocks of one name apart.
    Set(String, Vec<Applicability>),
    Attributes,
}

struct Reader<'a> {
    is_first_version: bool,
    /// The line on which the present block starts.
    block_line: usize,
    drafts: Named<Draft>,
    report: &'a mut Diagnostics,
}

pub(crate) fn read(text: &str, report: &mut Diagnostics) -> Vec<Found> {
    let is_first_version = text.contains(FIRST_VERSION);
    let mut reader = Reader { is_first_version, block_line: 0, drafts: Named::default(), report };
    let mut block = Block::None;
    for (line, fields) in (1..).zip(lines(text).map(fields)) {
        match (fields.as_slice(), &block) {
            ([], _) => {}
            ([first, ..], _) if after_keyword(first).is_some() => block = reader.open(line, &fields),
            ([only], _) if !only.contains(char::is_alphanumeric) => {
                reader.report.warn_at(line, "this line defines nothing, and is passed over; a comment starts with #");
            }
            (_, Block::Attributes) => {}
            (_, Block::None) => reader.report.fault_at(line, format_args!("no line `{KEYWORD}` comes before this one")),
            (_, Block::Set(name, entities)) => reader.property(line, name, entities, &fields),
        }
    }
    if is_first_version {
        reader
            .report
            .note_at(None, "psets 0.1.0 wrote this file, and Revit drops some of what it wrote; export it again");
    }
    reader.drafts.into_items().into_iter().filter_map(|draft| draft.finish(report)).collect()
}

impl Reader<'_> {
    fn open(&mut self, line: usize, fields: &[String]) -> Block {
        self.block_line = line;
        let mut rest: Vec<_> = fields[1..].iter().map(String::as_str).collect();
        let joined = after_keyword(&fields[0]).filter(|text| !text.is_empty());
        rest.splice(0..0, joined);
        let is_spaced = rest.len() < 3;
        let whole = rest.join(" ");
        if is_spaced && let Some(split) = split_header(&whole) {
            rest = split.to_vec();
        }
        let [name, usage, entities, others @ ..] = rest.as_slice() else { return self.malformed(line, &whole) };
        if is_spaced || joined.is_some() {
            self.report
                .warn_at(line, format_args!("{name}: a tab is missing between its fields, so Revit skips this line"));
        }
        if equal_ignoring_case(name, ATTRIBUTES) {
            self.report.note_at(line, format_args!("{ATTRIBUTES} fills attributes and is no set, so it is left out"));
            return Block::Attributes;
        }
        let mut block = Draft::new(line, name);
        block.template = template(usage);
        // What follows the list is no entity to Revit, and people put remarks there.
        for list in [entities].into_iter().chain(others.iter().take_while(|field| fold(field).starts_with("ifc"))) {
            block.add_entities(line, list, self.report);
        }
        let read_by_revit: Vec<_> = entities.split([',', ';', ' ']).collect();
        for skipped in block.entities.iter().filter(|listed| !read_by_revit.contains(&listed.entity().name())) {
            let form = format!("{}, in this letter case, without a predefined type and in one field", skipped.entity());
            self.report
                .warn_at(line, format_args!("{name}: Revit skips {skipped} as it is written here; write {form}"));
        }
        let is_type =
            |listed: &Applicability| Release::ALL.iter().any(|it| listed.entity().is_a(IfcTypeObject::TYPE, *it));
        if block.template == Some(Template::TypeDrivenOverride) && !block.entities.iter().any(is_type) {
            let cause = "T is taken to mean its types too, but Revit gives a set only to the types that are listed";
            self.report.note_at(line, format_args!("{name}: {cause}"));
        }
        let opened = Block::Set(block.name.clone(), block.entities.clone());
        self.keep(block);
        opened
    }

    /// Adds a block to the drafts, or its entities to the earlier one of its name.
    fn keep(&mut self, block: Draft) {
        let (name, line) = (block.name.clone(), block.line);
        let Some(earlier) = self.drafts.get_mut(&name) else {
            self.drafts.entry(&name, || block);
            return;
        };
        let has_quantities = |draft: &Draft| draft.template.is_some_and(Template::is_for_quantities);
        let again = format!("{name}: it is defined on line {} too", earlier.line);
        if has_quantities(earlier) != has_quantities(&block) {
            self.report
                .warn_at(line, format_args!("{again}, and only one is of quantities; a set is one or the other"));
        } else if earlier.entities == block.entities {
            self.report.warn_at(line, format_args!("{again}, and the two are merged"));
        }
        earlier.template = match (earlier.template, block.template) {
            (first, second) if has_quantities(earlier) || has_quantities(&block) => first.or(second),
            // The entities then say all, as they do to Revit.
            (first, second) => first.filter(|_| first == second),
        };
        earlier.faulty |= block.faulty;
        earlier.entities.extend(block.entities);
    }

    /// The properties that follow are still read, for their own faults.
    fn malformed(&mut self, line: usize, name: &str) -> Block {
        let expected = format!("expected `{KEYWORD}`, a name, I or T, and the entities, with tabs between them");
        self.report.fault_at(line, expected);
        let name = if name.is_empty() { "a set" } else { name };
        self.drafts.entry(name, || Draft::new(line, name)).faulty = true;
        Block::Set(name.to_owned(), Vec::new())
    }

    fn property(&mut self, line: usize, set: &str, entities: &[Applicability], fields: &[String]) {
        let draft = self.drafts.entry(set, Draft::default);
        let Some(fields) = separated(line, set, fields, self.report) else { return };
        let Some(mut field) = field(line, draft, &fields, self.report) else { return };
        if self.is_first_version && field.kind == Kind::Table {
            std::mem::swap(&mut field.defining, &mut field.measure);
        }
        let (mut others, mut outcome) = (entities.to_vec(), None);
        others.retain(|entity| {
            let Some(first) = draft.field_mut(&field.name, entity) else { return true };
            let is_reconciled = reconcile(first, &field, first.line < self.block_line);
            if is_reconciled {
                let parameter = first.revit_parameter.as_ref().unwrap_or(&field.name);
                let kept = format!("a definition has it once, as an {} from the parameter {parameter}", first.measure);
                outcome.get_or_insert(format!("it differs from line {}; {kept}", first.line));
            }
            !is_reconciled
        });
        if let Some(outcome) = &outcome {
            self.report.warn_at(line, format_args!("{set}.{}: {outcome}", field.name));
        }
        if outcome.is_none() || !others.is_empty() {
            draft.add_for(&others, &field, self.report);
        }
    }
}

/// Revit takes a property again for one entity from another parameter, and in another block with another data type too.
///
/// Says whether `again` differs from `first` in such a way. If so, `first` is made to allow both data types.
fn reconcile(first: &mut Field, again: &Field, is_later_block: bool) -> bool {
    let shape = |field: &Field| (field.kind, field.measure, field.defining, field.target);
    if shape(first) == shape(again) {
        return first.revit_parameter != again.revit_parameter;
    }
    let can_widen = is_later_block && (first.kind, again.kind) == (Kind::Single, Kind::Single);
    if can_widen {
        first.measure = common_type(first.measure, again.measure);
    }
    can_widen
}

/// The name, the usage and the entities, where spaces stand for tabs.
fn split_header(text: &str) -> Option<[&str; 3]> {
    let is_usage = |word: &str| template(word).is_some() || matches!(&*fold(word), "i" | "instance" | "instances");
    text.rmatch_indices(' ').find_map(|(at, _)| {
        let (name, usage) = text[..at].trim_end().rsplit_once(' ')?;
        is_usage(usage).then(|| [name.trim_end(), usage, &text[at + 1..]])
    })
}

/// Revit takes any word here, and heeds only the prefix `QTO_`. So only a word that clearly says more has a meaning.
fn template(usage: &str) -> Option<Template> {
    match fold(usage).as_str() {
        "t" | "type" | "types" | "i/t" | "t/i" | "it" => Some(Template::TypeDrivenOverride),
        other if other.starts_with("qto_") => other.parse().ok().or(Some(Template::QuantityOccurrenceDriven)),
        other => other.parse().ok(),
    }
}

/// The name, the data type and what follows, also where spaces stand for the tabs.
fn separated(line: usize, set: &str, fields: &[String], report: &mut Diagnostics) -> Option<Vec<String>> {
    let [only] = fields else { return Some(fields.to_vec()) };
    let wide: Vec<_> = only.split("  ").map(str::trim).filter(|part| !part.is_empty()).collect();
    let narrow = only.rsplit_once(' ').map_or(Vec::new(), |(name, last)| vec![name.trim_end(), last]);
    let is_property = |parts: &Vec<&str>| parts.get(1).is_some_and(|written| typed(line, "", written).is_ok());
    let Some(parts) = [wide, narrow].into_iter().find(is_property) else {
        report.fault_at(line, format_args!("{set}: expected a name, a tab and a data type, found {only:?}"));
        return None;
    };
    let (name, written) = (parts[0], parts[1]);
    let cause = format!("it is taken as a {written}, but Revit skips this line, which has spaces in place of a tab");
    report.warn_at(line, format_args!("{set}.{name}: {cause}"));
    Some(parts.into_iter().map(str::to_owned).collect())
}

fn field(line: usize, set: &Draft, fields: &[String], report: &mut Diagnostics) -> Option<Field> {
    let (subject, written) = (format!("{}.{}", set.name, fields[0]), &fields[1]);
    let mut field = report.accept(line, &subject, typed(line, &fields[0], written))?;
    if field.kind == Kind::Enumerated {
        report.warn_at(line, format_args!("{subject}: the file names no items, so it is taken as a single value"));
    }
    if types::lacks_measure(written) {
        report.note_at(line, format_args!("{subject}: IFC has no measure for {written}, so it is an IfcReal"));
    }
    field.revit_parameter = fields.get(2).filter(|third| **third != field.name && !third.starts_with('#')).cloned();
    if set.template.is_some_and(Template::is_for_quantities) {
        (field.kind, field.measure) = match field.measure.base() {
            DataType::Real => (Kind::Quantity, DataType::Numeric),
            base => (Kind::Quantity, base),
        };
    }
    Some(field)
}

/// Reads `Length`, `PropertyListValue.Length` or `PropertyTableValue.Real/Frequency`, whose first type is the defined one.
fn typed(line: usize, name: &str, written: &str) -> Result<Field, String> {
    let (form, measures) = written.split_once('.').unwrap_or(("SingleValue", written));
    let kind = match form.trim().to_ascii_lowercase().trim_start_matches("property") {
        "singlevalue" | "referencevalue" => Kind::Single,
        "enumeratedvalue" => Kind::Enumerated,
        "listvalue" => Kind::List,
        "boundedvalue" => Kind::Bounded,
        "tablevalue" => Kind::Table,
        _ => {
            return Err(format!("unknown data type {written:?}; write one such as Length or PropertyListValue.Length"));
        }
    };
    let mut field = Field::new(line, name, kind, DataType::Label);
    match (kind, measures.split('/').map(str::trim).collect::<Vec<_>>().as_slice()) {
        (Kind::Single, [one])
            if one.to_lowercase().trim_start_matches("ifc") == types::CLASSIFICATION.to_lowercase() =>
        {
            (field.kind, field.target) = (Kind::Reference, Some(IfcClassificationReference::TYPE));
        }
        (Kind::Table, [defined, defining]) => {
            (field.defining, field.measure) = (types::parse(defining)?, types::parse(defined)?);
        }
        (Kind::Table, _) => return Err("a table has two data types, as in PropertyTableValue.Real/Frequency".into()),
        _ => field.measure = types::parse(measures.trim())?,
    }
    Ok(field)
}
