//! What `check` reports.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use psets_core::PropertyDefinition;

use crate::load::ObjectId;
use crate::record::Record;
use crate::set::Set;
use crate::step::index::Slot;
use crate::{Element, Error, ErrorKind, Model, Property};

/// How much a [`Finding`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The model is wrong.
    Error,
    /// The model is valid, and probably not what was meant.
    Warning,
}

impl Severity {
    /// `error` or `warning`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
        }
    }
}

macro_rules! codes {
    ($($(#[doc = $doc:literal])* $code:ident $name:literal $severity:ident;)*) => {
        /// The class of a [`Finding`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $($(#[doc = $doc])* $code,)*
        }

        impl Code {
            /// Every code.
            pub const ALL: &'static [Self] = &[$(Self::$code),*];

            /// The name, such as `unknown-set`.
            pub fn name(self) -> &'static str {
                [$($name),*][self as usize]
            }

            /// What such a finding means, in one sentence.
            pub fn meaning(self) -> &'static str {
                [$(concat!($($doc),*)),*][self as usize].trim_start()
            }

            /// Whether such findings are errors or warnings.
            pub fn severity(self) -> Severity {
                [$(Severity::$severity),*][self as usize]
            }
        }
    };
}

codes! {
    /// A set is named `Pset_…` or `Qto_…` and is not in the release, or nearly has a registered set's name.
    UnknownSet "unknown-set" Error;
    /// A registered set has a property that it does not define.
    UnknownProperty "unknown-property" Error;
    /// A set or a property is on an entity, a predefined type, a type or an occurrence that it is not for.
    NotApplicable "not-applicable" Error;
    /// A property is of another kind than its definition.
    WrongKind "wrong-kind" Error;
    /// A value is of another data type than its definition, or is no value of its own type.
    WrongMeasure "wrong-measure" Error;
    /// The `MethodOfMeasurement` of a `Qto_…` set is not `BaseQuantities`.
    MethodOfMeasurement "method-of-measurement" Error;
    /// A value is not an item of its enumeration, or is several where one is allowed.
    InvalidEnumValue "invalid-enum-value" Error;
    /// A number is outside the range of its measure or its property.
    OutOfRange "out-of-range" Error;
    /// A lower bound is above its upper bound.
    BoundsOrder "bounds-order" Error;
    /// A table's columns do not make rows, or a defining value is repeated.
    TableShape "table-shape" Error;
    /// An element has two sets of one name.
    DuplicateSet "duplicate-set" Error;
    /// A set has two properties of one name.
    DuplicateProperty "duplicate-property" Error;
    /// An element has a set without one of its required properties.
    MissingRequired "missing-required" Error;
    /// An element's values, with those of its type, break the set's rule.
    Rule "rule" Error;
    /// A set's name starts like `Pset_`, but not exactly so.
    ReservedPrefix "reserved-prefix" Warning;
    /// A set or a property should no longer be used.
    Deprecated "deprecated" Warning;
    /// A value is empty text, repeats its property's name, or is a U-value of 0.
    Placeholder "placeholder" Warning;
    /// A value or a record could not be checked, because it cannot be read.
    Unreadable "unreadable" Error;
    /// A text does not match its property's pattern, or the property's own type refuses the value.
    InvalidValue "invalid-value" Error;
    /// An element breaks a [rule across sets](crate::element_rule).
    ElementRule "element-rule" Error;
    /// A record has the GlobalId of an earlier one.
    DuplicateGuid "duplicate-guid" Warning;
    /// A record's GlobalId is missing, or is not 22 of IFC's digits.
    MalformedGuid "malformed-guid" Warning;
    /// An element is in two models of a delivery.
    SharedGuid "shared-guid" Warning;
    /// A storey has another name or elevation than in other models of a delivery.
    StoreyMismatch "storey-mismatch" Warning;
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Code {
    type Err = Error;

    /// Reads a [name](Self::name).
    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|code| code.name() == name).ok_or_else(|| {
            let known: Vec<_> = Self::ALL.iter().map(|code| code.name()).collect();
            Error::new(ErrorKind::Mismatch, format_args!("unknown code {name:?}; there are {}", known.join(", ")))
        })
    }
}

/// The one lossless repair of a flaw.
#[derive(Clone, Copy)]
pub(crate) enum Repair<'m> {
    /// Gives the set this name.
    SetName(&'m str),
    /// Gives the set this method of measurement.
    Method(&'m str),
    /// Merges the element's sets of this one's name.
    Merge,
    Property(PropertyRepair<'m>),
}

#[derive(Clone, Copy)]
pub(crate) struct PropertyRepair<'m> {
    pub(crate) found: Property<'m>,
    pub(crate) definition: &'m PropertyDefinition,
    /// Whether the property gets its definition's name.
    pub(crate) renames: bool,
    /// Whether it gets its definition's kind and measure.
    pub(crate) retypes: bool,
}

/// A finding without its element. All that hold a set share the set's flaws.
#[derive(Clone)]
pub(crate) struct Flaw<'m> {
    pub(crate) code: Code,
    /// The set that is flawed, or with `MissingRequired` and `Rule` one of those that are. For a flaw of no set it
    /// is the record.
    pub(crate) set: Slot,
    pub(crate) set_name: &'m str,
    /// The record to look at.
    pub(crate) at: Slot,
    pub(crate) property: Option<&'m str>,
    pub(crate) message: Arc<str>,
    pub(crate) repair: Option<Box<Repair<'m>>>,
}

impl<'m> Flaw<'m> {
    /// A flaw of the whole set, without a repair.
    pub(super) fn new(code: Code, set: Set<'m>, message: impl Into<Arc<str>>) -> Self {
        Self { set_name: set.name(), ..Self::of_record(code, set.record(), message) }
    }

    /// A flaw of a record, without a set or a repair.
    pub(super) fn of_record(code: Code, record: Record<'_>, message: impl Into<Arc<str>>) -> Self {
        let slot = record.slot;
        Self { code, set: slot, set_name: "", at: slot, property: None, message: message.into(), repair: None }
    }

    pub(super) fn unrepaired(&self) -> Arc<Self> {
        Arc::new(Self { repair: None, ..self.clone() })
    }
}

/// One thing that [`Model::check`] found wrong. It displays with its line, element, set and property.
#[derive(Clone)]
pub struct Finding<'m> {
    pub(crate) model: &'m Model,
    pub(crate) object: Option<ObjectId>,
    pub(crate) flaw: Arc<Flaw<'m>>,
}

impl<'m> Finding<'m> {
    /// The class of the finding, which also gives its severity.
    pub fn code(&self) -> Code {
        self.flaw.code
    }

    /// The element that the finding is about. It is `None` for a set that nothing holds, and for another record
    /// that is no element.
    pub fn element(&self) -> Option<Element<'m>> {
        self.object.map(|index| Element::new(self.model, index))
    }

    /// The set's name, as the file has it. For a [rule across sets](Code::ElementRule) it is the rule's name, and for a
    /// GlobalId it is empty.
    pub fn set(&self) -> &'m str {
        self.flaw.set_name
    }

    /// The property's name; `None` if the finding is about the whole set.
    pub fn property(&self) -> Option<&'m str> {
        self.flaw.property
    }

    fn record(&self) -> Record<'m> {
        self.model.records.at(self.flaw.at)
    }

    /// The STEP id of the record to look at: the property's, else the set's, else the element's.
    pub fn record_id(&self) -> u64 {
        self.record().id()
    }

    /// The line of the file on which that record starts.
    pub fn line(&self) -> usize {
        self.record().line()
    }

    /// What was found and what was expected, with a suggestion where one is near.
    pub fn message(&self) -> &str {
        &self.flaw.message
    }

    /// Whether [`Edit::fix`](crate::Edit::fix) repairs it.
    pub fn is_fixable(&self) -> bool {
        self.flaw.repair.is_some() && self.object.is_some()
    }
}

impl fmt::Display for Finding<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let holder = self.element().map_or(self.model.records.at(self.flaw.set), Element::record);
        write!(f, "line {}: {holder}", self.line())?;
        if !self.set().is_empty() || self.property().is_some() {
            write!(f, ": {}", self.set())?;
        }
        self.property().map_or(Ok(()), |property| write!(f, ".{property}"))?;
        write!(f, ": {} [{}]", self.message(), self.code())
    }
}

impl fmt::Debug for Finding<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
