//! The rows of a map, read and checked.

use psets_core::entity::EntityType;
use psets_core::measure::{DataType, unit};
use psets_core::text::{NamePattern, fold, has_reserved_prefix};
use psets_formats::sheet::{Row, Tab};
use psets_ifc::{Element, Model, PropertyLookup};

use crate::change::{is_slip, require_settable};
use crate::query::{Field, FieldReader, Target};
use crate::sheet::faults::refuse;
use crate::sheet::{Sheet, cell, is_title};
use crate::text::syntax;
use crate::{Diagnostics, Error, ErrorKind};

#[derive(Clone, Copy)]
enum Column {
    Action,
    FromSet,
    FromProperty,
    ToSet,
    ToProperty,
    Unit,
    Values,
    Entity,
    Type,
}

/// By [`Column`].
const TITLES: [&str; 9] =
    ["Action", "From set", "From property", "To set", "To property", "Unit", "Values", "Entity", "Type"];

/// How the titles of the columns begin that are for people only.
const REMARKS: [&str; 4] = ["comment", "note", "remark", "description"];

/// What is wrong with a cell.
struct BadCell(Column, String);

pub(super) struct Rule<'m> {
    /// The row, for messages.
    pub(super) place: String,
    pub(super) moves: bool,
    pub(super) from: Origin<'m>,
    pub(super) to: Destination,
    /// The unit of bare numbers.
    pub(super) unit: Option<String>,
    pub(super) translations: Vec<Translation>,
    entity: Option<EntityType>,
    pub(super) data_type: Option<DataType>,
}

pub(super) enum Origin<'m> {
    /// Either name may be a pattern, and `*` is every property.
    Properties { set: String, property: String, lookup: PropertyLookup<'m> },
    /// A field that starts with a dot.
    Dotted(Field, Box<FieldReader<'m>>),
}

pub(super) enum Destination {
    /// `None` is the source's name.
    Property { set: Option<String>, property: Option<String> },
    /// An attribute or a classification.
    Dotted(Field),
}

pub(super) struct Translation {
    pub(super) from: String,
    /// `from` without its letter case.
    pub(super) folded: String,
    pub(super) to: String,
}

pub(super) fn read<'m>(model: &'m Model, table: &Sheet, diagnostics: &mut Diagnostics) -> Result<Vec<Rule<'m>>, Error> {
    let position = |row: &Row, title: &str| row.cells().find(|(_, cell)| is_title(&cell.text(), title)).map(|it| it.0);
    let is_header = |row: &Row| position(row, TITLES[Column::FromSet as usize]).is_some();
    let tabs = table.tabs(&is_header, diagnostics)?;
    let (mut rules, mut faults) = (Vec::new(), Diagnostics::new());
    for (tab, head) in tabs.iter().filter_map(|tab| Some((tab, tab.header()?))) {
        let positions = TITLES.map(|title| position(head, title));
        for (position, title) in head.cells().filter(|(position, _)| !positions.contains(&Some(*position))) {
            let (address, title) = (tab.address(head, position), title.text());
            if REMARKS.iter().any(|remark| fold(title.trim()).starts_with(remark)) || title.trim().is_empty() {
                continue;
            }
            // Without one of its columns, a rule would be for more than was meant.
            let advice = match psets_core::suggest(&title, TITLES) {
                Some(near) if is_title(&title, near) => "it stands there twice".to_owned(),
                Some(near) => format!("did you mean {near}?"),
                None => format!("it has {}, and Comment for your own remarks", TITLES.join(", ")),
            };
            faults.push(crate::Diagnostic::error(format_args!("a map has no column {title:?}; {advice}")).at(address));
        }
        for row in tab.rows().iter().filter(|row| !is_header(row)) {
            match Rule::new(model, tab, row, &positions) {
                Ok(rule) => rules.push(rule),
                Err(BadCell(column, cause)) => {
                    let address = positions[column as usize].map(|position| tab.address(row, position));
                    faults.push(crate::Diagnostic::error(cause).at(address.unwrap_or_else(|| place(tab, row))));
                }
            }
        }
    }
    for rule in &rules {
        if let Some([set, name]) = rule.slip(&rules) {
            let cause = format_args!("the model has no {}; did you mean {set}.{name}?", rule.from);
            faults.push(crate::Diagnostic::error(cause).at(&rule.place));
        }
    }
    refuse(&faults, table.name())?;
    if rules.is_empty() {
        let message = format_args!("expected rows under a header with the titles {}", TITLES.join(", "));
        return Err(Error::new(ErrorKind::Input, message).in_file(table.name()));
    }
    Ok(rules)
}

fn place(tab: &Tab, row: &Row) -> String {
    format!("{}row {}", tab.name().map(|name| format!("{name}, ")).unwrap_or_default(), row.number())
}

fn bad(column: Column, cause: impl ToString) -> BadCell {
    BadCell(column, cause.to_string())
}

impl<'m> Rule<'m> {
    fn new(model: &'m Model, tab: &Tab, row: &Row, positions: &[Option<usize>; 9]) -> Result<Self, BadCell> {
        let text = |column: Column| {
            let content = positions[column as usize].and_then(|at| row.get(at)).map(|it| cell::content(it, true));
            let content = content.transpose().map_err(|cause| bad(column, cause))?.flatten();
            Ok(content.map(|content| content.text().into_owned()))
        };
        let moves = match text(Column::Action)?.as_deref().map(fold).as_deref() {
            None | Some("copy") => false,
            Some("move" | "rename") => true,
            Some(other) => return Err(bad(Column::Action, format_args!("{other:?} is not copy, move or rename"))),
        };
        let unit = text(Column::Unit)?;
        if let Some(unit) =
            unit.as_ref().filter(|it| unit::readings(it).is_empty() && unit::likely_measure(it).is_none())
        {
            unit::is_currency(unit)
                .then_some(())
                .ok_or(bad(Column::Unit, format_args!("{unit:?} is not a known unit")))?;
        }
        let rule = Self {
            place: place(tab, row),
            moves,
            from: Origin::new(model, text(Column::FromSet)?, text(Column::FromProperty)?)?,
            to: Destination::new(text(Column::ToSet)?, text(Column::ToProperty)?)?,
            unit,
            translations: translations(&text(Column::Values)?.unwrap_or_default())?,
            entity: text(Column::Entity)?
                .map(|it| it.parse())
                .transpose()
                .map_err(|cause| bad(Column::Entity, cause))?,
            data_type: text(Column::Type)?
                .map(|it| it.parse())
                .transpose()
                .map_err(|cause| bad(Column::Type, cause))?,
        };
        rule.validate(model).map(|()| rule)
    }

    /// The checks that span cells.
    fn validate(&self, model: &Model) -> Result<(), BadCell> {
        let (from_set, from_property) = match &self.from {
            Origin::Properties { set, property, .. } => (Some(set), Some(property)),
            Origin::Dotted(field, _) => {
                let removable = if self.moves { require_settable(field) } else { Ok(()) };
                removable.map_err(|_| bad(Column::Action, format_args!("{field} can be copied, but not moved")))?;
                (None, None)
            }
        };
        let is_all = from_property.is_some_and(|name| name == "*");
        let stars = |name: &str| name.matches('*').count();
        let (set, property) = match &self.to {
            Destination::Property { set, property: Some(to) }
                if let Some(from) = from_property.filter(|from| stars(from) > 0 && stars(to) > 0) =>
            {
                if stars(from) != stars(to) {
                    return Err(bad(Column::ToProperty, format_args!("{to} must have as many * as {from}")));
                }
                (set.as_ref().or(from_set), Some(to))
            }
            Destination::Property { property: Some(_), .. } | Destination::Dotted(_) if is_all => {
                return Err(bad(Column::ToProperty, "all of a set's properties cannot go to one"));
            }
            Destination::Dotted(_) => return Ok(()),
            Destination::Property { set, property } => (set.as_ref().or(from_set), property.as_ref().or(from_property)),
        };
        let set = set.ok_or(bad(Column::ToSet, "the set to write to is missing"))?;
        let property = property.ok_or(bad(Column::ToProperty, "the property to write to is missing"))?;
        let converts = !self.translations.is_empty() || self.data_type.is_some() || self.unit.is_some();
        if (Some(set), Some(property)) == (from_set, from_property) && !converts {
            return Err(bad(
                Column::ToSet,
                "the target is the source; give another set or property, or values to translate",
            ));
        }
        let is_one_property = !NamePattern::has_wildcard(property);
        if NamePattern::has_wildcard(set) {
            if has_reserved_prefix(set) && is_one_property && !model.property_target(Some(set), property).is_known() {
                return Err(bad(Column::ToSet, format_args!("no set that fits {set} has a property {property}")));
            }
        } else if let Some(definition) = model.definition(set).filter(|_| is_one_property) {
            definition
                .require_property(property)
                .map_err(|cause| bad(Column::ToProperty, format_args!("{set}: {cause}")))?;
        }
        Ok(())
    }

    /// The model's names for which the source's were most likely mistyped. A map may list several spellings, or mend one.
    fn slip(&self, all: &[Self]) -> Option<[&'m str; 2]> {
        let Origin::Properties { set, property, lookup } = &self.from else { return None };
        let near = lookup.near().filter(|_| !lookup.occurs()).map(<[_; 2]>::from)?;
        let is_meant = |rule: &Self| {
            matches!(&rule.from, Origin::Properties { lookup, .. } if lookup.fits(near[0], near[1]))
                || matches!(&rule.to, Destination::Property { set, property }
                    if set.as_deref() == Some(near[0]) || property.as_deref() == Some(near[1]))
        };
        let is_whole = [set, property].map(|name| !NamePattern::has_wildcard(name));
        let asked = [if is_whole[0] { set } else { near[0] }, if is_whole[1] { property } else { near[1] }];
        (is_slip(asked, near) && !all.iter().any(is_meant)).then_some(near)
    }

    /// The system that it reads and the one that it writes, if it takes codes from one to the other as they are.
    pub(super) fn systems(&self) -> Option<[&str; 2]> {
        let (Origin::Dotted(from, _), Destination::Dotted(to)) = (&self.from, &self.to) else { return None };
        let [Target::Classification(Some(old)), Target::Classification(Some(new))] = [from.target(), to.target()]
        else {
            return None;
        };
        let is_plain = from.links().is_empty() && self.translations.is_empty();
        (is_plain && ![old, new].iter().any(|name| NamePattern::has_wildcard(name))).then_some([old, new])
    }

    pub(super) fn has_classification(&self) -> bool {
        let is_code = |field: &Field| matches!(field.target(), Target::Classification(_));
        matches!(&self.from, Origin::Dotted(field, _) if is_code(field))
            || matches!(&self.to, Destination::Dotted(field) if is_code(field))
    }

    /// Whether the rule is for this element. An entity stands for its types too.
    pub(super) fn covers(&self, element: Element<'_>) -> bool {
        self.entity.is_none_or(|entity| {
            element.is_a(entity) || element.is_type() && entity.counterparts().any(|it| element.is_a(it))
        })
    }

    /// Whether it moves every property of a set, which makes it a renaming of that set.
    pub(super) fn moves_whole_sets(&self) -> bool {
        self.moves && matches!(&self.from, Origin::Properties { property, .. } if property == "*")
    }
}

/// The field that one of the two cells holds, if it starts with a dot and the other is blank.
fn dotted(cells: [(Column, &Option<String>); 2]) -> Result<Option<(Column, Field)>, BadCell> {
    match cells {
        [(column, Some(text)), (_, None)] | [(_, None), (column, Some(text))] if text.starts_with('.') => {
            Ok(Some((column, text.parse().map_err(|cause: Error| bad(column, cause))?)))
        }
        _ => Ok(None),
    }
}

impl<'m> Origin<'m> {
    fn new(model: &'m Model, set: Option<String>, property: Option<String>) -> Result<Self, BadCell> {
        let is_a_set = set.as_deref().is_some_and(|set| model.set_lookup(set).occurs());
        if !is_a_set && let Some((_, field)) = dotted([(Column::FromSet, &set), (Column::FromProperty, &property)])? {
            let reader = Box::new(field.reader(model));
            return Ok(Self::Dotted(field, reader));
        }
        let set = set.ok_or(bad(Column::FromSet, "the set to take from is missing"))?;
        let property = property.unwrap_or_else(|| "*".to_owned());
        Ok(Self::Properties { lookup: model.lookup(Some(&set), &property), set, property })
    }
}

impl std::fmt::Display for Origin<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Properties { set, property, .. } => write!(f, "{set}.{property}"),
            Self::Dotted(field, _) => field.fmt(f),
        }
    }
}

impl Destination {
    fn new(set: Option<String>, property: Option<String>) -> Result<Self, BadCell> {
        match dotted([(Column::ToSet, &set), (Column::ToProperty, &property)])? {
            Some((column, field)) if matches!(field.target(), Target::Classification(None)) => {
                Err(bad(column, "name the system, as in .Classification[Uniclass]"))
            }
            Some((column, field)) => {
                require_settable(&field).map(|()| Self::Dotted(field)).map_err(|it| bad(column, it))
            }
            None => Ok(Self::Property { set: set.filter(|it| it != "*"), property: property.filter(|it| it != "*") }),
        }
    }
}

fn translations(text: &str) -> Result<Vec<Translation>, BadCell> {
    let translation = |pair: &str| match syntax::split(pair, "=")[..] {
        [from, to] => {
            let [from, to] = [from, to].map(|side| syntax::unquote(side).into_owned());
            Ok(Translation { folded: fold(&from), from, to })
        }
        _ => {
            Err(bad(Column::Values, format_args!("{:?} is no translation; write ja = true; nein = false", pair.trim())))
        }
    };
    syntax::split(text, ";").into_iter().filter(|pair| !pair.trim().is_empty()).map(translation).collect()
}
