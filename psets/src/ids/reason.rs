//! Why an element does not meet a requirement.

use std::fmt;

use serde::Serialize;

use super::Words;

/// The class of a [`Failure`](super::Failure).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Cause {
    /// The element does not have what is required.
    Missing,
    /// It has the property or attribute, without a value.
    Empty,
    /// It has another value, entity, code, material or whole.
    WrongValue,
    /// Its value is of another data type.
    WrongDataType,
    /// It has what is prohibited, or is prohibited itself.
    Prohibited,
    /// The requirement is unclear, or the model's record cannot be read.
    Unchecked,
}

impl Cause {
    /// The name, such as `wrong-value`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Missing => "missing",
            Self::Empty => "empty",
            Self::WrongValue => "wrong-value",
            Self::WrongDataType => "wrong-data-type",
            Self::Prohibited => "prohibited",
            Self::Unchecked => "unchecked",
        }
    }
}

/// How an element comes close to a requirement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum NearMissKind {
    /// The property is in another set, or the code in another system.
    OtherSet,
    /// A name or a value differs only in letter case, or in the spaces around it.
    OtherCase,
    /// A name or a value differs only in its punctuation and spaces.
    OtherSpelling,
    /// The value is right, in another data type.
    OtherDataType,
    /// The number would be right in the model's unit, but an IDS is in SI.
    OtherUnit,
    /// The value is one that exporters write when nobody has filled it in.
    Placeholder,
    /// The element has the required whole, through another relationship.
    OtherRelation,
}

impl NearMissKind {
    /// The name, such as `other-set`.
    pub fn name(self) -> &'static str {
        match self {
            Self::OtherSet => "other-set",
            Self::OtherCase => "other-case",
            Self::OtherSpelling => "other-spelling",
            Self::OtherDataType => "other-data-type",
            Self::OtherUnit => "other-unit",
            Self::Placeholder => "placeholder",
            Self::OtherRelation => "other-relation",
        }
    }
}

/// What an element has that nearly meets a requirement. It displays as a remark for the person who mends it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NearMiss {
    kind: NearMissKind,
    remark: String,
    offer: Option<Offer>,
}

/// How a near miss can be put right without loss. It displays in words.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
#[serde(tag = "by", rename_all = "lowercase")]
#[non_exhaustive]
pub enum Offer {
    /// [`Checker::fix`](super::Checker::fix) does it, unless another requirement would then fail.
    Fix,
    /// A map can move the property, once a person has agreed that the two names mean the same.
    Move {
        /// Its set and its name.
        from: [String; 2],
        /// Those that are required.
        to: [String; 2],
    },
    /// The classification system can be renamed, once a person has agreed that the two names mean the same.
    Rename {
        /// Its name.
        from: String,
        /// The one that is required.
        to: String,
    },
}

impl Offer {
    pub(crate) fn in_words(&self, words: Words) -> String {
        match self {
            Self::Fix => words.get("offer-fix").to_owned(),
            Self::Move { from, to } => words.format("offer-move", &[("from", &from.join(".")), ("to", &to.join("."))]),
            Self::Rename { from, to } => words.format("offer-rename", &[("from", from), ("to", to)]),
        }
    }
}

impl fmt::Display for Offer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.in_words(Words::english()))
    }
}

impl NearMiss {
    pub(super) fn new(kind: NearMissKind, remark: impl fmt::Display) -> Self {
        Self { kind, remark: remark.to_string(), offer: None }
    }

    pub(super) fn offering(self, offer: Option<Offer>) -> Self {
        Self { offer, ..self }
    }

    /// Its repair, if it has one that loses nothing.
    pub fn offer(&self) -> Option<&Offer> {
        self.offer.as_ref()
    }

    /// How it comes close.
    pub fn kind(&self) -> NearMissKind {
        self.kind
    }
}

impl From<NearMissKind> for NearMiss {
    fn from(kind: NearMissKind) -> Self {
        Self::new(kind, Words::english().of("near", kind.name()))
    }
}

impl fmt::Display for NearMiss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.remark)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Reason {
    pub(super) cause: Cause,
    pub(super) message: String,
    pub(super) found: Option<String>,
    pub(super) near_miss: Option<Box<NearMiss>>,
}

impl Reason {
    pub(super) fn new(cause: Cause, message: impl Into<String>) -> Self {
        Self { cause, message: message.into(), found: None, near_miss: None }
    }

    /// `subject` and what was found make the message.
    pub(super) fn finding(cause: Cause, subject: impl fmt::Display, found: String) -> Self {
        Self { cause, message: format!("{subject} {found}"), found: Some(found), near_miss: None }
    }

    pub(super) fn unchecked(cause: impl fmt::Display) -> Self {
        Self::new(Cause::Unchecked, format!("it could not be checked: {cause}"))
    }

    pub(super) fn with_near_miss(mut self, near_miss: Option<NearMiss>) -> Self {
        if let Some(near_miss) = near_miss {
            self.message.extend(["; ", &near_miss.remark]);
            self.near_miss = Some(Box::new(near_miss));
        }
        self
    }
}

impl From<crate::Error> for Reason {
    fn from(error: crate::Error) -> Self {
        Self::unchecked(without_file(&error))
    }
}

/// A report names the model itself, and must not tell its folder.
pub(super) fn without_file(error: &crate::Error) -> String {
    error.line().map_or_else(|| error.cause(), |line| format!("line {line}: {}", error.cause()))
}
