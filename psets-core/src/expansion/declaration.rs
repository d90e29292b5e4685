//! The constant tables that the macros emit, and the definitions that they become on first use.

use std::sync::OnceLock;

use super::Field;
use super::packed::{self, Fact};
use crate::definition::RuleFn;
use crate::entity::EntityType;
use crate::measure::{DataType, Range};
use crate::{Applicability, Definition, Enumeration, Item, Kind, PropertyDefinition, PropertyType, Release, Template};

/// What a Rust type says of a property.
#[derive(Clone, Copy)]
pub enum Shape {
    Single(DataType),
    OneItem(&'static EnumDeclaration),
    Items(&'static EnumDeclaration),
    Bounded(DataType),
    List(DataType),
    Table(DataType, DataType),
    Table2(DataType, DataType),
    Reference(Option<EntityType>),
    /// With whether the parts are quantities.
    Complex(&'static Declaration, bool),
}

/// One argument of a macro. Those after a `Property` describe that, and those before the first the whole.
#[derive(Clone, Copy)]
pub enum Arg {
    Template(Template),
    Entity(EntityType),
    PredefinedType(EntityType, &'static str),
    Quantities,
    Complex,
    Standard,
    Rule(RuleFn),
    /// Facts of the whole, packed.
    Packed(&'static str),
    /// Its name followed by its packed facts, and whether it is required.
    Property(&'static str, Shape, bool),
    Difference,
    Range(Range),
    Column(usize, &'static str, Option<DataType>),
    KindIn(Release, Kind),
    MeasuresIn(Release, &'static [DataType]),
}

/// Constructors that refuse, at compile time, an argument that does not suit its field's type.
impl Arg {
    #[track_caller]
    pub const fn property<F: Field>(name: &'static str) -> Self {
        assert!(
            !matches!(F::Value::SHAPE, Shape::Complex(_, true)),
            "complex quantities belong in a set with `quantities`"
        );
        Self::Property(name, F::Value::SHAPE, F::REQUIRED)
    }

    #[track_caller]
    pub const fn quantity<F: Field>(name: &'static str) -> Self {
        let is_quantity = match F::Value::SHAPE {
            Shape::Single(measure) => measure.is_quantity(),
            shape => matches!(shape, Shape::Complex(_, true)),
        };
        assert!(
            is_quantity,
            "a quantity is a `Length`, `Area`, `Volume`, `Count`, `Mass`, `Time` or `Numeric`, or a `#[pset(complex, quantities)]` struct"
        );
        Self::Property(name, F::Value::SHAPE, F::REQUIRED)
    }

    #[track_caller]
    pub const fn predefined_type(entity: EntityType, item: &'static str) -> Self {
        assert!(
            crate::entity::has_predefined_type(entity, item),
            "the entity has no such predefined type in any release; put a user-defined type in quotes"
        );
        Self::PredefinedType(entity, item)
    }

    #[track_caller]
    pub const fn range<F: Field>(range: Range) -> Self {
        let is_number = matches!(F::Value::SHAPE.measures(), Some((_, last)) if last.is_number());
        assert!(is_number, "`range` is for a number, or a bounded value, list or table of numbers");
        Self::Range(range)
    }

    #[track_caller]
    pub const fn difference<F: Field>() -> Self {
        use DataType::ThermodynamicTemperature as Temperature;
        let is_temperature = matches!(F::Value::SHAPE.measures(), Some((Temperature, _) | (_, Temperature)));
        assert!(is_temperature, "`difference` is for a `ThermodynamicTemperature`");
        Self::Difference
    }

    #[track_caller]
    pub const fn column<F: Field>(index: usize, name: &'static str, measure: Option<DataType>) -> Self {
        assert!(matches!(F::Value::SHAPE, Shape::Table2(..)), "`columns` is for a `Table2`");
        Self::Column(index, name, measure)
    }
}

impl Shape {
    /// The first and the last measure.
    const fn measures(self) -> Option<(DataType, DataType)> {
        match self {
            Self::Single(only) | Self::Bounded(only) | Self::List(only) => Some((only, only)),
            Self::Table(first, last) | Self::Table2(first, last) => Some((first, last)),
            _ => None,
        }
    }

    pub(crate) fn property(self, name: &str) -> PropertyDefinition {
        match self {
            Self::Single(measure) => PropertyDefinition::single(name, measure),
            Self::OneItem(items) => PropertyDefinition::one_of(name, items.enumeration().clone()),
            Self::Items(items) => PropertyDefinition::enumerated(name, items.enumeration().clone()),
            Self::Bounded(measure) => PropertyDefinition::bounded(name, measure),
            Self::List(measure) => PropertyDefinition::list(name, measure),
            Self::Table(defining, defined) => PropertyDefinition::table(name, defining, defined),
            Self::Table2(input, output) => PropertyDefinition::table2(
                name,
                input,
                output,
                [("Output", output), ("Input1", input), ("Input2", input)],
            ),
            Self::Reference(target) => PropertyDefinition::reference(name, target),
            Self::Complex(parts, _) => PropertyDefinition::complex(name, parts.definition().clone()),
        }
    }
}

/// A set as `#[pset]` declares it. The registry indexes these without building their definitions.
pub struct Declaration {
    pub(crate) name: &'static str,
    pub(crate) release: Option<Release>,
    pub(crate) module: &'static str,
    args: &'static [Arg],
    definition: OnceLock<Box<Definition>>,
}

pub struct Registration(pub &'static Declaration);

inventory::collect!(Registration);

impl Declaration {
    pub const fn new(name: &'static str, release: Option<Release>, module: &'static str, args: &'static [Arg]) -> Self {
        Self { name, release, module, args, definition: OnceLock::new() }
    }

    #[inline]
    pub(crate) fn definition(&self) -> &Definition {
        self.definition.get_or_init(|| Box::new(self.build()))
    }

    fn build(&self) -> Definition {
        let mut set = Definition::builder(self.name).with_release(self.release).0;
        for &arg in self.args {
            match (arg, set.properties.last_mut()) {
                (Arg::Property(text, shape, required), _) => {
                    let (name, facts) = packed::unpack(text);
                    let mut property = shape.property(name).with_required(required);
                    facts.for_each(|fact| fact.apply_to_property(&mut property));
                    if set.quantities && property.kind == Kind::Single {
                        property.kind = Kind::Quantity;
                    }
                    set.properties.push(property);
                }
                (_, Some(property)) => arg.apply_to_property(property),
                (_, None) => arg.apply_to_set(&mut set),
            }
        }
        super::labels::add_to_set(&mut set, self.module);
        set
    }
}

impl Arg {
    fn apply_to_set(self, set: &mut Definition) {
        match self {
            Self::Template(template) => set.template = Some(template),
            Self::Entity(entity) => set.applies_to.push(entity.into()),
            Self::PredefinedType(entity, item) => set.applies_to.push(Applicability::new(entity, Some(item))),
            Self::Quantities => set.quantities = true,
            Self::Complex => set.complex = true,
            Self::Standard => set.standard = true,
            Self::Rule(rule) => set.rules.0.push(rule),
            Self::Packed(text) => {
                let Definition { labels, descriptions, deprecated, releases, .. } = set;
                packed::unpack(text).1.for_each(|fact| fact.apply(labels, descriptions, deprecated, releases));
            }
            _ => unreachable!("the macro emits each argument only where it belongs"),
        }
    }

    fn apply_to_property(self, property: &mut PropertyDefinition) {
        match self {
            Self::Difference => property.difference = true,
            Self::Range(range) => property.range = Some(range),
            Self::Column(index, name, measure) => {
                let column = &mut property.columns[index];
                *column = (name.to_owned(), measure.unwrap_or(column.1));
            }
            Self::KindIn(release, kind) => property.releases[release as usize].kind = Some(kind),
            Self::MeasuresIn(release, measures) => {
                property.releases[release as usize].measures = Some(measures.to_vec())
            }
            _ => unreachable!("the macro emits each argument only where it belongs"),
        }
    }
}

/// An enumeration as `#[pset_enum]` declares it.
pub struct EnumDeclaration {
    name: &'static str,
    module: &'static str,
    /// Each item followed by its facts, packed.
    items: &'static str,
    enumeration: OnceLock<Enumeration>,
}

impl EnumDeclaration {
    pub const fn new(name: &'static str, module: &'static str, items: &'static str) -> Self {
        Self { name, module, items, enumeration: OnceLock::new() }
    }

    pub(crate) fn enumeration(&self) -> &Enumeration {
        self.enumeration.get_or_init(|| {
            let mut items: Vec<Item> = Vec::new();
            for fact in packed::unpack(self.items).1 {
                match (fact, items.last_mut()) {
                    (Fact::Item(value), _) => items.push(Item::new(value)),
                    (Fact::Alias(alias), Some(item)) => item.aliases.push(alias.to_owned()),
                    (_, Some(item)) => fact.apply(&mut item.labels, &mut item.descriptions, &mut false, &mut []),
                    (_, None) => unreachable!("the macro emits an item before its facts"),
                }
            }
            super::labels::add_to_items(self.name, &mut items, self.module);
            Enumeration::new(self.name, items)
        })
    }
}
