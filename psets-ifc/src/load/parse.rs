//! The parallel pass over the records that properties need. It checks their syntax and keeps what is asked for often.

use std::ops::Range;

use psets_core::entity::{Entity, IfcRelOverridesProperties, IfcTypeObject};
use psets_core::measure::DataType;

use super::{BLOCK, Block, NameId, Node, Packed};
use crate::record::{Record, Records};
use crate::schema::{self, Form, Link, Role};
use crate::step::index::Slot;
use crate::step::{Memo, Parser, Syntax, Token, unbroken, unclosed};
use crate::{Error, ErrorKind, limits};

/// `record` makes each of `relating` the `link` of each of `related`. The ranges are in [`Parsed::ends`].
pub(super) struct Relation {
    pub(super) link: Link,
    /// Whether it puts properties of its own in place of those of its set.
    pub(super) overrides: bool,
    pub(super) record: Slot,
    pub(super) relating: Range<u32>,
    pub(super) related: Range<u32>,
}

/// A reference that leads nowhere, or to the wrong sort of record.
#[derive(Clone, Copy)]
pub(super) struct Dangling {
    pub(super) record: Slot,
    pub(super) id: Option<u64>,
    pub(super) wanted: &'static str,
}

/// What one task found. Its nodes' names are positions in `names` until the tasks' names are merged.
#[derive(Default)]
pub(super) struct Parsed<'m> {
    pub(super) blocks: Vec<Block>,
    pub(super) names: Vec<&'m [u8]>,
    pub(super) objects: Vec<Slot>,
    /// The profiles and unknown entities that hold a set, with repeats.
    pub(super) unparsed_holders: Vec<Slot>,
    pub(super) units: Vec<Slot>,
    pub(super) complex: Vec<Slot>,
    pub(super) relations: Vec<Relation>,
    pub(super) ends: Vec<Slot>,
    pub(super) dangling: Vec<Dangling>,
    /// With those past the limit.
    pub(super) dangling_count: usize,
    /// Each record's first reference to one that is there, and is of the wrong sort.
    pub(super) misdirected: Vec<Dangling>,
    /// The records that have a bad token.
    pub(super) broken: Vec<Slot>,
}

/// What a reference must lead to.
#[derive(Clone, Copy)]
enum Wanted {
    Property,
    Set,
    Object,
    Anything,
}

impl Wanted {
    #[inline]
    fn accepts(self, role: Role) -> bool {
        match self {
            Self::Property => matches!(role, Role::Property(_)),
            Self::Set => matches!(role, Role::Set { .. }),
            Self::Object => {
                matches!(role, Role::Object | Role::TypeObject | Role::Material | Role::Profile | Role::Unknown)
            }
            Self::Anything => true,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Property => "a property",
            Self::Set => "a property set",
            Self::Object => "an object",
            Self::Anything => "a constraint or what it constrains",
        }
    }
}

struct Task<'m> {
    records: &'m Records,
    file: &'m [u8],
    parsed: Parsed<'m>,
    block: Block,
    names: Memo<&'m [u8], NameId>,
    data_types: Memo<&'m [u8], Option<DataType>>,
    /// Where a type object lists its sets. It holds for a type of an unknown entity too.
    type_sets: usize,
}

pub(super) fn parse(records: &Records, blocks: Range<usize>) -> Result<Parsed<'_>, Error> {
    let mut task = Task {
        records,
        file: &records.bytes,
        parsed: Parsed::default(),
        block: Block::default(),
        names: Memo::new(),
        data_types: Memo::new(),
        type_sets: schema::attribute(IfcTypeObject::TYPE, records.release, "HasPropertySets")
            .map_or(0, |it| it.position()),
    };
    for block in blocks {
        let slots = (block * BLOCK) as Slot..records.index.entries.len().min((block + 1) * BLOCK) as Slot;
        task.block.nodes.reserve_exact(slots.len());
        for slot in slots {
            task.node(records.at(slot))?;
        }
        task.block.members.shrink_to_fit();
        task.parsed.blocks.push(std::mem::take(&mut task.block));
    }
    Ok(task.parsed)
}

impl<'m> Task<'m> {
    /// Appends the record's node.
    fn node(&mut self, record: Record<'m>) -> Result<(), Error> {
        let role = match record.class().role {
            Role::Unknown => guess_role(record),
            role => role,
        };
        match role {
            Role::Object | Role::TypeObject | Role::Material | Role::Profile => self.parsed.objects.push(record.slot),
            Role::Unit => self.parsed.units.push(record.slot),
            _ => {}
        }
        let position = self.block.nodes.len();
        if let Err(error) = self.read(record, role) {
            let node = self.pass_over(record, role, error)?;
            self.block.nodes.truncate(position);
            self.block.nodes.push(node);
        }
        Ok(())
    }

    /// A node is appended where it is made, since moving one that has just been written stalls the processor.
    #[inline(always)]
    fn read(&mut self, record: Record<'m>, role: Role) -> Result<(), Error> {
        match role {
            Role::Property(form) => return record.parse(|parser| self.property(record, form, parser)),
            Role::Set { members, holder } => return record.parse(|parser| self.set(record, members, holder, parser)),
            Role::Relation { link, relating, related } => {
                record.parse(|parser| self.relation(record, link, relating, related, parser))?;
            }
            Role::TypeObject => record.parse(|parser| {
                parser.skip(self.type_sets)?;
                let relating = self.ends(record, Wanted::Set, parser)?;
                let related = self.own_end(record);
                self.relate(record, Link::Set, relating, related);
                Ok(())
            })?,
            Role::Object | Role::Material | Role::Unit | Role::Support => record.check_syntax()?,
            Role::Geometry | Role::Other | Role::Unknown | Role::Profile => {}
        }
        self.append(Node::Other)
    }

    #[inline(always)]
    fn append<E>(&mut self, node: Node) -> Result<(), E> {
        self.block.nodes.push(node);
        Ok(())
    }

    /// Lets a record with a bad token cost no more than itself. A property stays, with a value that cannot be read.
    #[cold]
    fn pass_over(&mut self, record: Record<'m>, role: Role, error: Error) -> Result<Node, Error> {
        // An unclosed string has swallowed other records, and nothing would tell of their loss.
        if let Some(unclosed) = unclosed::in_record(&self.records.bytes, record.start()) {
            return Err(self.records.syntax(unclosed).about(record));
        }
        if error.kind() == ErrorKind::Limit {
            return Err(error);
        }
        self.parsed.broken.push(record.slot);
        let name = record.class().name.and_then(|position| record.attribute(position).ok());
        Ok(match role {
            Role::Property(_) => Node::Property { name: self.name(name) },
            Role::Set { members: Some(_), .. } => Node::Group { name: self.name(name), start: 0, end: 0 },
            Role::Set { members: None, .. } => Node::Attributes { name: self.name(name), present: 0 },
            Role::Relation { .. } => {
                self.parsed.relations.pop_if(|relation| relation.record == record.slot);
                Node::Other
            }
            _ => Node::Other,
        })
    }

    #[inline(always)]
    fn name(&mut self, token: Option<Token<'m>>) -> NameId {
        let raw = if let Some(Token::Text(raw)) = token { raw } else { &[] };
        self.names.get(self.file, raw).unwrap_or_else(|| {
            self.parsed.names.push(raw);
            self.names.insert(self.file, raw, self.parsed.names.len() as NameId - 1)
        })
    }

    /// Appends the slots that the next attribute refers to, be it one reference or a list of them.
    #[inline(always)]
    fn references(&mut self, record: Record<'m>, wanted: Wanted, parser: &mut Parser<'m>) -> Result<(), Syntax> {
        let token = parser.next_with(|_, list| {
            list.references(|id| self.add(record, wanted, Some(id)));
            while let Some(item) = list.next()? {
                match item {
                    // The list inside an `IfcPropertySetDefinitionSet`.
                    Token::List(inner) => inner.items().for_each(|item| self.add(record, wanted, item.reference())),
                    item => self.add(record, wanted, item.reference()),
                }
            }
            Ok(())
        })?;
        if !matches!(token, Some(Token::List(_) | Token::Typed(_) | Token::Null)) {
            self.add(record, wanted, token.and_then(Token::reference));
        }
        Ok(())
    }

    #[inline(always)]
    fn add(&mut self, record: Record<'m>, wanted: Wanted, id: Option<u64>) {
        match (id.and_then(|id| self.records.get(id)).filter(|target| wanted.accepts(target.class().role)), wanted) {
            (Some(target), Wanted::Property) => self.block.members.push(target.slot),
            (Some(target), _) => self.parsed.ends.push(target.slot),
            (None, _) => self.dangling(Dangling { record: record.slot, id, wanted: wanted.name() }),
        }
    }

    #[cold]
    fn dangling(&mut self, dangling: Dangling) {
        self.parsed.dangling_count += 1;
        let is_there = dangling.id.is_none_or(|id| self.records.get(id).is_some());
        if is_there && self.parsed.misdirected.last().is_none_or(|last| last.record != dangling.record) {
            self.parsed.misdirected.push(dangling);
        }
        if self.parsed.dangling.len() < limits::WARNINGS {
            self.parsed.dangling.push(dangling);
        }
    }

    fn ends(&mut self, record: Record<'m>, wanted: Wanted, parser: &mut Parser<'m>) -> Result<Range<u32>, Syntax> {
        let start = self.parsed.ends.len() as u32;
        self.references(record, wanted, parser)?;
        Ok(start..self.parsed.ends.len() as u32)
    }

    fn members(&mut self, record: Record<'m>, parser: &mut Parser<'m>) -> Result<Range<u32>, Syntax> {
        let start = self.block.members.len() as u32;
        self.references(record, Wanted::Property, parser)?;
        Ok(start..self.block.members.len() as u32)
    }

    /// Makes a record an end of its own relation, as a type that lists its sets is, and a set that names its material.
    fn own_end(&mut self, record: Record<'m>) -> Range<u32> {
        let start = self.parsed.ends.len() as u32;
        self.parsed.ends.push(record.slot);
        start..start + 1
    }

    fn relation(
        &mut self,
        record: Record<'m>,
        link: Link,
        relating_at: u8,
        related_at: u8,
        parser: &mut Parser<'m>,
    ) -> Result<(), Syntax> {
        let (as_relating, as_related) = match link {
            Link::Set => (Wanted::Set, Wanted::Object),
            Link::Constraint => (Wanted::Anything, Wanted::Anything),
            _ => (Wanted::Object, Wanted::Object),
        };
        parser.skip(relating_at.min(related_at).into())?;
        let (relating, related);
        if relating_at < related_at {
            relating = self.ends(record, as_relating, parser)?;
            related = self.ends(record, as_related, parser)?;
        } else {
            related = self.ends(record, as_related, parser)?;
            relating = self.ends(record, as_relating, parser)?;
        }
        self.relate(record, link, relating, related);
        Ok(())
    }

    #[inline]
    fn relate(&mut self, record: Record<'m>, link: Link, relating: Range<u32>, related: Range<u32>) {
        if link == Link::Set {
            for &slot in &self.parsed.ends[related.start as usize..related.end as usize] {
                if matches!(self.records.at(slot).class().role, Role::Profile | Role::Unknown) {
                    self.parsed.unparsed_holders.push(slot);
                }
            }
        }
        let overrides = record.class().entity == Some(IfcRelOverridesProperties::TYPE);
        self.parsed.relations.push(Relation { link, overrides, record: record.slot, relating, related });
    }

    fn set(
        &mut self,
        record: Record<'m>,
        members: Option<u8>,
        holder: Option<u8>,
        parser: &mut Parser<'m>,
    ) -> Result<(), Syntax> {
        let class = record.class();
        let first = class.values.first().map_or(u8::MAX, |attribute| attribute.position);
        let last = members.max(holder).max(class.name).max(class.values.last().map(|it| it.position)).unwrap_or(0);
        let (mut name, mut range, mut present) = (None, 0..0, 0);
        for position in 0..=last {
            if Some(position) == members {
                range = self.members(record, parser)?;
            } else if Some(position) == holder {
                let related = self.ends(record, Wanted::Object, parser)?;
                let relating = self.own_end(record);
                self.relate(record, Link::Set, relating, related);
            } else {
                let token = parser.next_with(|_, _| Ok(()))?;
                if Some(position) == class.name {
                    name = token;
                }
                if position >= first && token.is_some_and(|token| !token.is_null()) {
                    present |= 1 << (position - first);
                }
            }
        }
        if members.is_some() {
            let name = self.name(name);
            return self.append(Node::Group { name, start: range.start, end: range.end });
        }
        if !matches!(name, Some(Token::Text([_, ..]))) {
            name = class.entity.map(|entity| Token::Text(entity.name().as_bytes()));
        }
        let name = self.name(name);
        self.append(Node::Attributes { name, present })
    }

    #[inline(always)]
    fn packed(&self, value: Token<'_>) -> Option<(Packed, u64)> {
        let packed = Packed::new(self.file, value);
        if packed.is_none() {
            // It may need the file, which is still there now.
            _ = self.records.closing_break(value);
        }
        packed
    }

    /// This runs for most records of a file, so it takes the attributes in their order and does not search for them by
    /// name. A test holds that order against the schema.
    #[inline]
    fn property(&mut self, record: Record<'m>, form: Form, parser: &mut Parser<'m>) -> Result<(), Syntax> {
        let name = self.name(parser.next_with(|_, _| Ok(()))?);
        let (data_type, value, unit) = match form {
            Form::Single => {
                parser.skip(1)?;
                let mut typed = None;
                let token = parser.next_with(|keyword, inner| {
                    let data_type = self.data_types.get(self.file, keyword).unwrap_or_else(|| {
                        self.data_types.insert(self.file, keyword, schema::data_type(&unbroken(keyword)))
                    });
                    let (value, extra) = (inner.next_with(|_, _| Ok(()))?, inner.next_with(|_, _| Ok(()))?);
                    typed = data_type.filter(|_| extra.is_none()).map(|data_type| (Some(data_type), value));
                    Ok(())
                })?;
                let (data_type, value) = typed.unwrap_or((None, token));
                (data_type, value, parser.next_with(|_, _| Ok(()))?)
            }
            Form::Quantity(data_type) => {
                parser.skip(1)?;
                let unit = parser.next_with(|_, _| Ok(()))?;
                let value = parser.next_with(|_, _| Ok(()))?;
                let has_decimal_comma = matches!(parser.next_with(|_, _| Ok(()))?, Some(Token::Number(_)));
                (Some(data_type), value.filter(|_| !has_decimal_comma), unit)
            }
            Form::Complex(position) => {
                parser.skip(usize::from(position) - 1)?;
                let Range { start, end } = self.members(record, parser)?;
                self.parsed.complex.push(record.slot);
                return self.append(Node::Group { name, start, end });
            }
            _ => return self.append(Node::Property { name }),
        };
        let packed = value.filter(|_| unit.is_none_or(Token::is_null)).and_then(|value| self.packed(value));
        match packed {
            Some((packed, bits)) => {
                self.append(Node::Simple { name, quantity: form != Form::Single, data_type, packed, bits })
            }
            None => self.append(Node::Property { name }),
        }
    }
}

/// An entity from a draft or an older schema is taken for an object if it starts with a GlobalId.
pub(crate) fn guess_role(record: Record<'_>) -> Role {
    let has_guid = record.named("GlobalId").ok().and_then(Token::text).is_some_and(|text| text.len() == 22);
    let name = if has_guid { record.entity_name().to_ascii_uppercase() } else { return Role::Unknown };
    if name.starts_with("IFCREL") {
        Role::Unknown
    } else if name.ends_with("TYPE") || name.ends_with("STYLE") {
        Role::TypeObject
    } else {
        Role::Object
    }
}

#[cfg(test)]
mod tests {
    use psets_core::Release;

    use super::*;

    #[test]
    fn the_schema_has_the_attributes_of_simple_properties_in_the_order_that_they_are_read_in() {
        for class in Release::ALL.iter().flat_map(|release| schema::classes(*release)) {
            let names: Vec<_> = class.all.iter().map(schema::Attribute::name).collect();
            match class.role {
                Role::Property(Form::Single) => assert!(matches!(names[..], ["Name", _, "NominalValue", "Unit"])),
                Role::Property(Form::Quantity(_)) => {
                    assert!(matches!(names[..], ["Name", _, "Unit", value, ..] if value.ends_with("Value")));
                }
                Role::Property(_) => assert_eq!(names[0], "Name"),
                _ => {}
            }
        }
    }
}
