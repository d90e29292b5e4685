//! Follows the nesting of elements, with a stack and no recursion, and decides what each element is.

use std::borrow::Cow;

use psets_core::Release;
use psets_core::entity::EntityType;
use psets_core::measure::DataType;

use super::header::{self, Header};
use super::instances::{Content, Instance, Instances, Item, Symbol};
use super::layout::{Attribute, Form, Layout, is_type_name};
use super::literal;
use super::syntax::{Tag, shown};
use crate::{Error, ErrorKind};

/// An entity whose element is open.
#[derive(Clone, Copy)]
struct Owner {
    symbol: Symbol,
    entity: Option<EntityType>,
    layout: &'static Layout,
    /// Its position in [`Instances::all`]. Geometry has none, and nor has an element that only refers to an entity.
    instance: Option<usize>,
}

/// An attribute of an entity.
#[derive(Clone, Copy)]
struct Slot {
    owner: Owner,
    position: usize,
}

impl Slot {
    fn attribute(self) -> &'static Attribute {
        &self.owner.layout.attributes[self.position]
    }
}

/// An element that holds a value, or elements that do.
struct Holder {
    slot: Slot,
    /// The type that a choice's value states.
    keyword: Option<String>,
    form: Form,
    is_list: bool,
    is_nil: bool,
    id: Option<String>,
    order: Option<u32>,
    line: usize,
    text: String,
    has_children: bool,
}

enum Frame {
    /// Holds entities that belong to no attribute.
    Container,
    Entity(Owner),
    Attribute(Holder),
    /// An element named after a type, such as `<IfcLabel-wrapper>`.
    Value(Holder),
    /// An item of a type that is a list, such as a complex number's.
    Part,
    /// An element that the schema lacks, or one inside it.
    Unknown,
    Skipped,
}

pub(super) struct Walk {
    schema: String,
    release: Release,
    open: Vec<Frame>,
    instances: Instances,
}

impl Walk {
    pub(super) fn new(header: Header) -> Self {
        let mut instances = Instances::default();
        if let Some(warning) = header.warning {
            instances.warnings.push(warning);
        }
        Self { schema: header.schema, release: header.release, open: Vec::new(), instances }
    }

    pub(super) fn finish(self) -> (String, Vec<Error>) {
        self.instances.write(&self.schema)
    }

    pub(super) fn start(&mut self, tag: &Tag<'_>) -> Result<(), Error> {
        let frame = match self.open.last_mut() {
            None | Some(Frame::Container) => self.in_container(tag)?,
            Some(Frame::Unknown) => self.unknown(tag)?,
            Some(Frame::Entity(owner)) => {
                let owner = *owner;
                self.in_entity(owner, tag)?
            }
            Some(Frame::Attribute(holder)) => {
                let is_first = !std::mem::replace(&mut holder.has_children, true);
                let slot = holder.slot;
                match slot.attribute().form.entity() {
                    // Only its content shows that an attribute's element without XML attributes is itself the entity.
                    Some(name) if is_first && !is_type_name(tag.name) => {
                        let (id, line) = (holder.id.take(), holder.line);
                        let attributes = id.map(|id| ("id", id.into())).into_iter().collect();
                        let owner = self.entity(&Tag { name, line, attributes }, name, Some(slot))?;
                        self.open.pop();
                        self.open.push(Frame::Entity(owner));
                        self.in_entity(owner, tag)?
                    }
                    _ => self.in_attribute(slot, tag)?,
                }
            }
            Some(Frame::Value(holder)) if holder.is_list => {
                holder.text.push(' ');
                Frame::Part
            }
            Some(Frame::Value(_) | Frame::Part) => {
                return Err(malformed(tag.line, format_args!("<{}> stands inside a value", shown(tag.name))));
            }
            Some(Frame::Skipped) => Frame::Skipped,
        };
        self.open.push(frame);
        Ok(())
    }

    pub(super) fn text(&mut self, text: &str) {
        if let [.., Frame::Attribute(holder) | Frame::Value(holder)] | [.., Frame::Value(holder), Frame::Part] =
            &mut self.open[..]
            && !holder.has_children
            && holder.slot.owner.instance.is_some()
        {
            holder.text.push_str(text);
        }
    }

    pub(super) fn end(&mut self) -> Result<(), Error> {
        match self.open.pop() {
            Some(Frame::Attribute(holder)) if holder.has_children || holder.is_nil => Ok(()),
            Some(Frame::Attribute(holder)) if holder.keyword.is_none() => {
                self.plain(holder.slot, &holder.text, holder.line)
            }
            Some(Frame::Attribute(holder) | Frame::Value(holder)) => self.value(holder),
            _ => Ok(()),
        }
    }

    fn in_container(&mut self, tag: &Tag<'_>) -> Result<Frame, Error> {
        if header::is_container(tag.name) {
            return Ok(Frame::Container);
        }
        if header::is_header(tag.name) {
            return Ok(Frame::Skipped);
        }
        let frame = self.unknown(tag)?;
        if let Frame::Unknown = frame {
            self.instances.warn(tag.line, format_args!("<{}> is no entity; it is not read", shown(tag.name)));
        }
        Ok(frame)
    }

    /// An element that fills no attribute. The entities in it are still read, since others may refer to them.
    fn unknown(&mut self, tag: &Tag<'_>) -> Result<Frame, Error> {
        let name = tag.stated_type().unwrap_or(tag.name);
        Ok(if is_entity(name) { Frame::Entity(self.entity(tag, name, None)?) } else { Frame::Unknown })
    }

    fn in_entity(&mut self, owner: Owner, tag: &Tag<'_>) -> Result<Frame, Error> {
        let Some(slot) = self.slot(owner, tag.name, tag.line) else { return self.unknown(tag) };
        let attribute = slot.attribute();
        let stated = tag.stated_type();
        let entity = match (stated.filter(|name| is_entity(name)), attribute.form.entity()) {
            (Some(name), _) => Some(name),
            (None, Some(name)) if tag.values().next().is_some() => Some(name),
            (None, declared) => tag.reference().map(|_| declared.unwrap_or("IfcRoot")),
        };
        if let Some(name) = entity {
            return Ok(Frame::Entity(self.entity(tag, name, Some(slot))?));
        }
        let holder = holder(slot, tag, stated.filter(|name| is_type_name(name)));
        if attribute.is_list && !holder.is_nil {
            self.add(slot, None, Content::List, tag.line)?;
        }
        Ok(Frame::Attribute(holder))
    }

    fn in_attribute(&mut self, slot: Slot, tag: &Tag<'_>) -> Result<Frame, Error> {
        let name = tag.stated_type().filter(|name| is_type_name(name)).unwrap_or(tag.name);
        let holds_entities = matches!(slot.attribute().form, Form::Select | Form::Entity(_) | Form::Inverse(..));
        // An unknown name is that of an entity, unless it can be a value's and nothing says otherwise.
        let may_be_value = slot.attribute().form == Form::Select && tag.get("id").or(tag.reference()).is_none();
        let is_known = || EntityType::from_name(name).is_some() || tag.values().next().is_some();
        Ok(if name.starts_with("IfcPropertySetDefinitionSet") || name.starts_with("Seq-") {
            Frame::Attribute(holder(slot, tag, None))
        } else if holds_entities && is_entity(name) && (!may_be_value || is_known()) {
            Frame::Entity(self.entity(tag, name, Some(slot))?)
        } else {
            Frame::Value(holder(slot, tag, Some(name)))
        })
    }

    /// Opens the entity that an element is or refers to, as the value of `slot`.
    fn entity(&mut self, tag: &Tag<'_>, name: &str, slot: Option<Slot>) -> Result<Owner, Error> {
        let entity = EntityType::from_name(name);
        let layout = Layout::of(entity.ok_or(name), self.release);
        let symbol = match tag.reference() {
            Some(id) => self.instances.symbol(Some(id)),
            None => self.instances.define(tag.get("id")),
        };
        let mut owner = Owner { symbol, entity, layout, instance: None };
        if let Some(slot) = slot {
            self.add(slot, order(tag), Content::Reference(symbol), tag.line)?;
        }
        if tag.reference().is_none() && layout.is_geometry {
            self.instances.geometry.extend(entity.map(|entity| (symbol, entity)));
        } else if tag.reference().is_none() {
            let keyword = entity.map_or_else(|| Cow::Owned(name.to_owned()), |entity| entity.name().into());
            owner.instance = Some(self.instances.all.len());
            self.instances.all.push(Instance { symbol, keyword, layout, line: tag.line, items: Vec::new() });
            for (name, value) in tag.values() {
                if let Some(slot) = self.slot(owner, name, tag.line) {
                    self.plain(slot, value, tag.line)?;
                }
            }
        }
        Ok(owner)
    }

    fn slot(&mut self, owner: Owner, name: &str, line: usize) -> Option<Slot> {
        let position = owner.layout.position(name);
        match (position, owner.entity.filter(|_| !owner.layout.is_geometry)) {
            (None, Some(entity)) => {
                let (schema, name) = (&self.schema, shown(name));
                self.instances.warn(line, format_args!("{entity} has no attribute {name} in {schema}; it is not read"));
            }
            (Some(position), Some(entity)) if owner.instance.is_none() && position < owner.layout.explicit => {
                self.instances.warn(line, format_args!("a reference to an {entity} has content, which is not read"));
            }
            _ => {}
        }
        Some(Slot { owner, position: position? })
    }

    /// Takes an attribute's value from text that states no type. A list's items have white space between them.
    fn plain(&mut self, slot: Slot, text: &str, line: usize) -> Result<(), Error> {
        let attribute = slot.attribute();
        if attribute.is_list {
            self.add(slot, None, Content::List, line)?;
            return text.split_whitespace().try_for_each(|item| self.simple(slot, None, item, line));
        }
        self.simple(slot, None, text, line)
    }

    fn simple(&mut self, slot: Slot, order: Option<u32>, text: &str, line: usize) -> Result<(), Error> {
        let Attribute { name, form, .. } = *slot.attribute();
        let content = match form.entity() {
            Some(_) if text.trim().is_empty() => return Ok(()),
            Some(_) => Content::Reference(self.instances.symbol(Some(text.trim()))),
            None => Content::Token(literal::token(form, text).unwrap_or_else(|malformed| {
                if form == Form::Item {
                    self.instances.warn(line, format_args!("{:?} is no item for {name}", shown(text.trim())));
                }
                malformed
            })),
        };
        self.add(slot, order, content, line)
    }

    fn value(&mut self, holder: Holder) -> Result<(), Error> {
        let Holder { slot, form, order, line, ref text, .. } = holder;
        let token = |text| literal::token(form, text).unwrap_or_else(|malformed| malformed);
        let token = match holder.keyword {
            _ if slot.owner.instance.is_none() => return Ok(()),
            None if holder.is_nil => "$".to_owned(),
            None => return self.simple(slot, order, text, line),
            Some(keyword) if holder.is_nil => format!("{keyword}($)"),
            Some(keyword) if holder.is_list => {
                format!("{keyword}(({}))", text.split_whitespace().map(token).collect::<Vec<_>>().join(","))
            }
            Some(keyword) => format!("{keyword}({})", token(text)),
        };
        self.add(slot, order, Content::Token(token), line)
    }

    fn add(&mut self, slot: Slot, order: Option<u32>, content: Content, line: usize) -> Result<(), Error> {
        let attribute = slot.attribute();
        match (attribute.form, content, slot.owner.instance) {
            (Form::Inverse(_, forward), Content::Reference(entity), _) if !slot.owner.layout.is_geometry => {
                self.instances.imply(entity, forward, slot.owner.symbol);
            }
            (Form::Inverse(..), ..) | (.., None) => {}
            (_, content, Some(instance)) => {
                let items = &mut self.instances.all[instance].items;
                let is_single = !attribute.is_list && !matches!(content, Content::Reference(_));
                if is_single && items.iter().any(|item| item.attribute == slot.position) {
                    return Err(malformed(line, format_args!("{} has a second value, and takes one", attribute.name)));
                }
                items.push(Item { attribute: slot.position, order, content });
            }
        }
        Ok(())
    }
}

/// Whether a name may be an entity's, be it one that no release has.
fn is_entity(name: &str) -> bool {
    is_type_name(name) && literal::is_keyword(name) && DataType::from_name(name).is_none()
}

fn order(tag: &Tag<'_>) -> Option<u32> {
    tag.get("pos")?.parse().ok()
}

/// `type_name` is that which the element states for its value.
fn holder(slot: Slot, tag: &Tag<'_>, type_name: Option<&str>) -> Holder {
    let form = slot.attribute().form;
    let keyword = type_name.map(|name| name.trim_end_matches("-wrapper"));
    let keyword = keyword.filter(|name| form == Form::Select && is_type_name(name) && literal::is_keyword(name));
    let (form, is_list) = keyword.map_or((form, false), Form::of_type);
    Holder {
        slot,
        keyword: keyword.map(str::to_owned),
        form,
        is_list,
        is_nil: matches!(tag.get("nil"), Some("true" | "1")),
        id: tag.get("id").map(str::to_owned),
        order: order(tag),
        line: tag.line,
        text: String::new(),
        has_children: false,
    }
}

fn malformed(line: usize, cause: std::fmt::Arguments<'_>) -> Error {
    Error::new(ErrorKind::Syntax, cause).at_line(line)
}
