//! The entities found so far, and the STEP records that they become.
//!
//! Nothing is written before the end: a reference may come before its entity, and an inverse attribute anywhere may
//! add to a relationship.

use std::borrow::Cow;
use std::fmt::{self, Write};

use foldhash::{HashMap, HashSet};
use psets_core::entity::EntityType;

use super::layout::Layout;
use super::syntax::shown;
use crate::{Error, ErrorKind, limits};

/// An `id`, or an entity that has none: a position in [`Instances::ids`].
pub(super) type Symbol = usize;

#[derive(Default)]
struct Id {
    /// The STEP id.
    number: Option<u64>,
    is_defined: bool,
}

pub(super) enum Content {
    Token(String),
    Reference(Symbol),
    /// Makes a list present, even if it has no items.
    List,
}

/// The value of an attribute, or an item of it.
pub(super) struct Item {
    pub(super) attribute: usize,
    /// The `pos` that orders a list's items, which may be written in any order.
    pub(super) order: Option<u32>,
    pub(super) content: Content,
}

pub(super) struct Instance {
    pub(super) symbol: Symbol,
    pub(super) keyword: Cow<'static, str>,
    pub(super) layout: &'static Layout,
    pub(super) line: usize,
    pub(super) items: Vec<Item>,
}

#[derive(Default)]
pub(super) struct Instances {
    /// In the order of the file.
    pub(super) all: Vec<Instance>,
    /// Of geometry only the ids and the entities are kept, so that it can be found and counted.
    pub(super) geometry: Vec<(Symbol, EntityType)>,
    ids: Vec<Id>,
    symbols: HashMap<Box<str>, Symbol>,
    /// What inverse attributes add to each entity: the name of its attribute, and the entity that this refers to.
    implied: HashMap<Symbol, Vec<(&'static str, Symbol)>>,
    pub(super) warnings: Vec<Error>,
    warned: HashSet<String>,
}

impl Instances {
    pub(super) fn symbol(&mut self, id: Option<&str>) -> Symbol {
        if let Some(known) = id.and_then(|id| self.symbols.get(id)) {
            return *known;
        }
        // Exporters write `#12` as `i12`.
        let digits = id.and_then(|id| id.strip_prefix('i')).filter(|it| !it.starts_with(['0', '+']));
        let number = digits.and_then(|digits| digits.parse().ok()).filter(|number| *number <= 1 << 63);
        self.symbols.extend(id.map(|id| (id.into(), self.ids.len())));
        self.ids.push(Id { number, is_defined: false });
        self.ids.len() - 1
    }

    pub(super) fn define(&mut self, id: Option<&str>) -> Symbol {
        let symbol = self.symbol(id);
        self.ids[symbol].is_defined = true;
        symbol
    }

    /// Notes that `attribute` of `entity` refers to `target`, whether or not the file says so there too.
    pub(super) fn imply(&mut self, entity: Symbol, attribute: &'static str, target: Symbol) {
        self.implied.entry(entity).or_default().push((attribute, target));
    }

    /// Keeps a warning, unless the same was given for an earlier line.
    pub(super) fn warn(&mut self, line: usize, message: impl fmt::Display) {
        if self.warnings.len() < limits::WARNINGS && self.warned.insert(message.to_string()) {
            let is_last = self.warnings.len() == limits::WARNINGS - 1;
            let more = if is_last { "; further warnings about the XML are left out" } else { "" };
            self.warnings.push(Error::new(ErrorKind::Unreadable, format_args!("{message}{more}")).at_line(line));
        }
    }

    pub(super) fn write(mut self, schema: &str) -> (String, Vec<Error>) {
        let all = std::mem::take(&mut self.all);
        let mut highest = self.ids.iter().filter_map(|id| id.number).max().unwrap_or(0);
        let mut names = vec![None; self.ids.len()];
        for (name, symbol) in std::mem::take(&mut self.symbols) {
            names[symbol] = Some(name).filter(|_| !self.ids[symbol].is_defined);
        }
        for symbol in all.iter().map(|instance| instance.symbol).chain(0..self.ids.len()) {
            self.ids[symbol].number.get_or_insert_with(|| {
                highest += 1;
                highest
            });
        }

        let mut text = format!("ISO-10303-21;HEADER;FILE_SCHEMA(('{schema}'));ENDSEC;DATA;");
        let mut line = 1;
        for mut instance in all {
            text.extend(std::iter::repeat_n('\n', instance.line - line));
            line = instance.line;
            self.complete(&mut instance);
            self.record(&instance, &mut text);
            for item in &instance.items {
                let Content::Reference(target) = item.content else { continue };
                let number = self.number(target);
                // The reader's own warning has the number, which says enough if the `id` has it too.
                if let Some(name) = names[target].take().filter(|name| **name != format!("i{number}")) {
                    self.warn(
                        line,
                        format_args!("no element has the id {:?}, which is read as #{number}", shown(&name)),
                    );
                }
            }
        }
        let mut lost: Vec<_> = self.implied.keys().filter_map(|symbol| names[*symbol].take()).collect();
        lost.sort_unstable();
        for name in lost {
            self.warn(line, format_args!("no element has the id {:?}, which an inverse attribute names", shown(&name)));
        }
        for (symbol, entity) in &self.geometry {
            _ = write!(text, "#{}={entity}();", self.number(*symbol));
        }
        text.push_str("ENDSEC;END-ISO-10303-21;");
        (text, self.warnings)
    }

    fn number(&self, symbol: Symbol) -> u64 {
        self.ids[symbol].number.unwrap_or_default()
    }

    /// Adds what inverse attributes imply, and puts the items in the order of the record.
    fn complete(&mut self, instance: &mut Instance) {
        if let Some(implied) = self.implied.remove(&instance.symbol) {
            let reference = |item: &Item| match item.content {
                Content::Reference(target) => Some((item.attribute, target)),
                _ => None,
            };
            let mut stated: HashSet<_> = instance.items.iter().filter_map(reference).collect();
            for (name, target) in implied {
                match instance.layout.position(name).filter(|position| *position < instance.layout.explicit) {
                    Some(attribute) if stated.insert((attribute, target)) => {
                        instance.items.push(Item { attribute, order: None, content: Content::Reference(target) });
                    }
                    Some(_) => {}
                    None => {
                        let keyword = shown(&instance.keyword);
                        self.warn(instance.line, format_args!("{keyword} has no {name} for the entity that lists it"));
                    }
                }
            }
        }
        instance.items.sort_by_key(|item| (item.attribute, item.order.unwrap_or(u32::MAX)));
    }

    fn record(&self, instance: &Instance, text: &mut String) {
        _ = write!(text, "#{}={}(", self.number(instance.symbol), instance.keyword);
        let mut rest = &instance.items[..];
        for (position, attribute) in instance.layout.attributes[..instance.layout.explicit].iter().enumerate() {
            let items;
            (items, rest) = rest.split_at(rest.partition_point(|item| item.attribute == position));
            // A choice of property sets is a list too, where it has several.
            let is_list = attribute.is_list && !items.is_empty() || items.len() > 1;
            text.push_str(if position == 0 { "" } else { "," });
            text.push_str(if is_list { "(" } else { "" });
            for (index, item) in items.iter().filter(|item| !matches!(item.content, Content::List)).enumerate() {
                text.push_str(if index == 0 { "" } else { "," });
                match &item.content {
                    Content::Token(token) => text.push_str(token),
                    Content::Reference(target) => _ = write!(text, "#{}", self.number(*target)),
                    Content::List => {}
                }
            }
            text.push_str(if is_list { ")" } else { "" });
            text.push_str(if items.is_empty() { "$" } else { "" });
        }
        text.push_str(");");
    }
}
