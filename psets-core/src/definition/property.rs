//! The definition of one property.

use std::borrow::Cow;

use super::{Code, Definition, Enumeration, NameMatch, OnEntity, TextPattern, Translations};
use crate::entity::EntityType;
use crate::measure::{Conversion, DataType, Range, unit};
use crate::release::RELEASES;
use crate::text::equal_ignoring_case;
use crate::{Release, Scalar};

named_enum! {
    /// The seven kinds of property, and the quantity.
    Kind "kind" {
        /// One value.
        Single = "single",
        /// Items of an enumeration.
        Enumerated = "enumerated",
        /// A lower bound, an upper bound and a set point.
        Bounded = "bounded",
        /// Values in order.
        List = "list",
        /// A defined value for each defining value.
        Table = "table",
        /// A pointer to another record, such as a material.
        Reference = "reference",
        /// Properties within a property.
        Complex = "complex",
        /// One measure in a quantity set.
        Quantity = "quantity",
    }
}

/// One property of a [`Definition`]: its name, kind, measure and labels.
///
/// To define one at run time, start with the constructor for its kind and go on with the `with_*` methods.
#[derive(Clone, Debug, PartialEq)]
pub struct PropertyDefinition {
    pub(crate) name: String,
    pub(crate) kind: Kind,
    pub(crate) measures: Vec<DataType>,
    pub(crate) enumeration: Option<Enumeration>,
    pub(crate) several_items: bool,
    pub(crate) target: Option<EntityType>,
    pub(crate) parts: Option<Box<Definition>>,
    pub(crate) columns: Vec<(String, DataType)>,
    pub(crate) labels: Translations,
    pub(crate) descriptions: Translations,
    pub(crate) required: bool,
    pub(crate) deprecated: bool,
    pub(crate) difference: bool,
    pub(crate) unit: Option<String>,
    pub(crate) range: Option<Range>,
    pub(crate) pattern: Option<Box<TextPattern>>,
    pub(crate) allowed_values: Vec<String>,
    pub(crate) any_kind: bool,
    pub(crate) aliases: Vec<String>,
    pub(crate) revit_parameter: Option<String>,
    pub(crate) applies_to: Vec<OnEntity>,
    pub(crate) own_type: Code<Option<OwnType>>,
    pub(crate) releases: [InRelease; RELEASES],
}

/// The conversion of a `#[pset_value]` type.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OwnType {
    pub(crate) measure: DataType,
    pub(crate) check: ScalarCheck,
}

/// Takes a scalar of the own type's measure that is not null.
pub(crate) type ScalarCheck = fn(&Scalar<'_>) -> Result<(), String>;

/// How a set or a property differs in one release.
#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct InRelease {
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) absent: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) set: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) kind: Option<Kind>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) measures: Option<Vec<DataType>>,
}

impl InRelease {
    pub(super) fn name<'a>(&'a self, usual: &'a str) -> Option<&'a str> {
        (!self.absent).then(|| self.name.as_deref().unwrap_or(usual))
    }
}

/// Constructors.
impl PropertyDefinition {
    pub(crate) fn new(name: String, kind: Kind, measures: &[DataType]) -> Self {
        Self {
            name,
            kind,
            measures: measures.to_vec(),
            enumeration: None,
            several_items: true,
            target: None,
            parts: None,
            columns: Vec::new(),
            labels: Translations::default(),
            descriptions: Translations::default(),
            required: false,
            deprecated: false,
            difference: false,
            unit: None,
            range: None,
            pattern: None,
            allowed_values: Vec::new(),
            any_kind: false,
            aliases: Vec::new(),
            revit_parameter: None,
            applies_to: Vec::new(),
            own_type: Code(None),
            releases: Default::default(),
        }
    }

    /// A single value.
    pub fn single(name: impl Into<String>, measure: DataType) -> Self {
        Self::new(name.into(), Kind::Single, &[measure])
    }

    /// One or more items of an enumeration.
    pub fn enumerated(name: impl Into<String>, enumeration: Enumeration) -> Self {
        Self { enumeration: Some(enumeration), ..Self::new(name.into(), Kind::Enumerated, &[DataType::Label]) }
    }

    /// Exactly one item of an enumeration.
    pub fn one_of(name: impl Into<String>, enumeration: Enumeration) -> Self {
        Self { several_items: false, ..Self::enumerated(name, enumeration) }
    }

    /// A bounded value.
    pub fn bounded(name: impl Into<String>, measure: DataType) -> Self {
        Self::new(name.into(), Kind::Bounded, &[measure])
    }

    /// A list.
    pub fn list(name: impl Into<String>, measure: DataType) -> Self {
        Self::new(name.into(), Kind::List, &[measure])
    }

    /// A table with one input.
    pub fn table(name: impl Into<String>, defining: DataType, defined: DataType) -> Self {
        Self::new(name.into(), Kind::Table, &[defining, defined])
    }

    /// A table with two inputs, kept in an attached `IfcTable`. Its columns are the output and then the inputs.
    pub fn table2(name: impl Into<String>, input: DataType, output: DataType, columns: [(&str, DataType); 3]) -> Self {
        let columns = columns.map(|(name, measure)| (name.to_owned(), measure)).to_vec();
        Self { columns, ..Self::table(name, input, output) }
    }

    /// A reference to a record of this entity, or of any.
    pub fn reference(name: impl Into<String>, target: Option<EntityType>) -> Self {
        Self { target, ..Self::new(name.into(), Kind::Reference, &[]) }
    }

    /// A complex property. The name of `parts`, which is built by [`Definition::complex_builder`], is its usage name.
    pub fn complex(name: impl Into<String>, parts: Definition) -> Self {
        Self { parts: Some(Box::new(parts)), ..Self::new(name.into(), Kind::Complex, &[]) }
    }

    /// A quantity. Its measure is one for which [`DataType::is_quantity`] holds.
    pub fn quantity(name: impl Into<String>, measure: DataType) -> Self {
        Self::new(name.into(), Kind::Quantity, &[measure])
    }

    describing!();

    /// Says whether the property must have a value.
    pub fn with_required(self, required: bool) -> Self {
        Self { required, ..self }
    }

    /// Says whether the property should no longer be used.
    pub fn with_deprecated(self, deprecated: bool) -> Self {
        Self { deprecated, ..self }
    }

    /// Says whether its temperatures are differences, which take no offset.
    pub fn with_difference(self, difference: bool) -> Self {
        Self { difference, ..self }
    }

    /// Names the [unit](Self::unit) that people see its numbers in, such as `m³/h`, or the currency of money.
    /// [`DefinitionBuilder::build`](crate::DefinitionBuilder::build) refuses one that does not fit its measure.
    pub fn with_unit(self, unit: impl Into<String>) -> Self {
        Self { unit: Some(unit.into()), ..self }
    }

    /// Restricts its numbers, in SI; in a table, the defined ones.
    pub fn with_range(self, range: Range) -> Self {
        Self { range: Some(range), ..self }
    }

    /// Restricts its texts to a pattern in XML Schema's syntax, which must match a whole text; in a table, the defined
    /// ones. [`DefinitionBuilder::build`](crate::DefinitionBuilder::build) refuses a malformed pattern.
    pub fn with_pattern(self, pattern: impl Into<String>) -> Self {
        Self { pattern: Some(TextPattern::new(pattern.into())), ..self }
    }

    /// Restricts its values to these, whatever its kind and measure. An empty list allows any value.
    ///
    /// A text must be equal, in letter case too. A number is written in SI, and a real one is compared
    /// [with a tolerance](crate::is_within_tolerance). A truth value is written `true` or `false`.
    pub fn with_allowed_values(self, values: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { allowed_values: values.into_iter().map(Into::into).collect(), ..self }
    }

    /// Says whether a single value may also come as a quantity, or as an enumerated, list, bounded or table value. It is
    /// then enough that one of its values has the measure and is within the limits, as in an IDS.
    pub fn with_any_kind(self, any_kind: bool) -> Self {
        Self { any_kind, ..self }
    }

    /// Adds another name under which files have it.
    pub fn with_alias(mut self, alias: impl Into<String>) -> Self {
        self.aliases.push(alias.into());
        self
    }

    /// Names the Revit parameter that Revit's exporter fills it from.
    pub fn with_revit_parameter(self, parameter: impl Into<String>) -> Self {
        Self { revit_parameter: Some(parameter.into()), ..self }
    }

    /// Gives its name in another release.
    pub fn with_name_in(mut self, release: Release, name: impl Into<String>) -> Self {
        self.releases[release as usize].name = Some(name.into());
        self
    }

    /// Gives the set that holds it in another release, where that is not its own set under any name.
    pub fn with_set_in(mut self, release: Release, set: impl Into<String>) -> Self {
        self.releases[release as usize].set = Some(set.into());
        self
    }

    /// Gives its kind in another release.
    pub fn with_kind_in(mut self, release: Release, kind: Kind) -> Self {
        self.releases[release as usize].kind = Some(kind);
        self
    }

    /// Gives its measures in another release.
    pub fn with_measures_in(mut self, release: Release, measures: &[DataType]) -> Self {
        self.releases[release as usize].measures = Some(measures.to_vec());
        self
    }

    /// Says that a release has no such property.
    pub fn with_absence_in(mut self, release: Release) -> Self {
        self.releases[release as usize].absent = true;
        self
    }
}

/// Accessors.
impl PropertyDefinition {
    /// The name in files.
    #[inline]
    pub fn name(&self) -> &str {
        &self.name
    }

    described!(name);

    /// The kind.
    #[inline]
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The data type of its values: two for a table, defining first, and none for a reference or a complex property.
    pub fn measures(&self) -> &[DataType] {
        &self.measures
    }

    /// The items of an enumerated property.
    pub fn enumeration(&self) -> Option<&Enumeration> {
        self.enumeration.as_ref()
    }

    /// Whether it is enumerated and may hold more than one item.
    pub fn allows_several_items(&self) -> bool {
        self.kind == Kind::Enumerated && self.several_items
    }

    /// The entity that a reference points to, if it is restricted to one.
    pub fn target(&self) -> Option<EntityType> {
        self.target
    }

    /// The parts of a complex property.
    pub fn parts(&self) -> Option<&Definition> {
        self.parts.as_deref()
    }

    /// The name and measure of each column of a two-input table, the output first; nothing for other properties.
    pub fn columns(&self) -> impl ExactSizeIterator<Item = (&str, DataType)> + Clone {
        self.columns.iter().map(|(name, measure)| (name.as_str(), *measure))
    }

    /// The measure of each column of a table of either sort.
    pub(crate) fn column_types(&self) -> Vec<DataType> {
        if self.columns.is_empty() { self.measures.clone() } else { self.columns().map(|column| column.1).collect() }
    }

    /// Whether it must have a value.
    pub fn is_required(&self) -> bool {
        self.required
    }

    /// Whether it should no longer be used.
    pub fn is_deprecated(&self) -> bool {
        self.deprecated
    }

    /// Whether its temperatures are differences: 10 °C is 10 K.
    #[inline]
    pub fn is_difference(&self) -> bool {
        self.difference
    }

    /// The unit that people see its numbers in; in a table, the defined ones. Values and limits are in SI all the same.
    pub fn unit(&self) -> Option<&str> {
        self.unit.as_deref()
    }

    /// How numbers in its [`unit`](Self::unit) become SI. A difference has no offset, and money is not converted.
    pub fn unit_conversion(&self) -> Option<Conversion> {
        let conversion = match (self.unit()?, *self.measures.last()?) {
            (code, DataType::Monetary) => unit::is_currency(code).then_some(Conversion::SI),
            (symbol, measure) => unit::conversion(symbol, measure),
        }?;
        Some(if self.difference { conversion.without_offset() } else { conversion })
    }

    /// Its own range, in SI, beside that of its measure. In a table it holds for the defined values.
    pub fn range(&self) -> Option<Range> {
        self.range
    }

    /// The pattern that its texts must match, in XML Schema's syntax.
    pub fn pattern(&self) -> Option<&str> {
        self.pattern.as_ref().map(|pattern| pattern.source.as_str())
    }

    /// The [only values that it allows](Self::with_allowed_values); empty if it allows any.
    pub fn allowed_values(&self) -> &[String] {
        &self.allowed_values
    }

    /// Whether it [takes values of other kinds](Self::with_any_kind) too. Its own kind is then how a new value is written.
    pub fn takes_any_kind(&self) -> bool {
        self.any_kind
    }

    /// The other names under which files have it.
    pub fn aliases(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.aliases.iter().map(String::as_str)
    }

    /// The Revit parameter that Revit's exporter fills it from, if one is named.
    pub fn revit_parameter(&self) -> Option<&str> {
        self.revit_parameter.as_deref()
    }

    /// Whether the conversion of a [`#[pset_value]`](macro@crate::pset_value) type checks its values. That is code, so
    /// no stored form keeps it.
    pub fn has_own_type(&self) -> bool {
        self.own_type.0.is_some()
    }

    /// Its name in a release; `None` if that release has no such property.
    pub fn name_in(&self, release: Release) -> Option<&str> {
        self.releases[release as usize].name(&self.name)
    }

    /// The set that holds it in a release, if it has moved to or from another set.
    pub fn set_in(&self, release: Release) -> Option<&str> {
        self.releases[release as usize].set.as_deref()
    }

    /// Its kind in a release.
    pub fn kind_in(&self, release: Release) -> Kind {
        self.releases[release as usize].kind.unwrap_or(self.kind)
    }

    /// Its measures in a release.
    pub fn measures_in(&self, release: Release) -> &[DataType] {
        match self.kind_in(release) {
            Kind::Reference | Kind::Complex => &[],
            _ => self.releases[release as usize].measures.as_deref().unwrap_or(&self.measures),
        }
    }

    /// The property as a release has it, with that release's name, kind and measures; `None` if it has none.
    ///
    /// Where the kind differs, the result has no enumeration, target or parts to restrict its values.
    pub fn in_release(&self, release: Release) -> Option<Cow<'_, Self>> {
        let (name, kind, measures) = (self.name_in(release)?, self.kind_in(release), self.measures_in(release));
        if (name, kind, measures) == (self.name(), self.kind, self.measures()) {
            return Some(Cow::Borrowed(self));
        }
        let mut there = Self { name: name.to_owned(), kind, measures: measures.to_vec(), ..self.clone() };
        if kind != self.kind {
            (there.enumeration, there.target, there.parts, there.columns) = (None, None, None, Vec::new());
        }
        if there.unit_conversion().is_none() {
            there.unit = None;
        }
        for &other in Release::ALL {
            let entry = &mut there.releases[other as usize];
            entry.name = self.name_in(other).map(str::to_owned);
            entry.kind = Some(self.kind_in(other));
            entry.measures = Some(self.measures_in(other).to_vec());
        }
        Some(Cow::Owned(there))
    }

    /// How well a name in a file stands for this property, if at all.
    #[inline]
    pub fn match_name(&self, name: &str) -> Option<NameMatch> {
        let own = NameMatch::of(name, &self.name, &mut self.releases.iter().filter_map(|there| there.name.as_deref()));
        let by_alias = self.aliases().filter(|alias| equal_ignoring_case(name, alias));
        by_alias.map(|alias| if alias == name { NameMatch::Alias } else { NameMatch::OtherCase }).chain(own).min()
    }
}
