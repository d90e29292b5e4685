//! Messages and failures, as the page gets them.

use psets::sheet::Refusal;
use psets::{Diagnostic, Error, ErrorKind};
use serde::Serialize;

use crate::host;

/// One message. `entry` is the position of the cell that it is about, among those of the last step.
#[derive(Serialize)]
pub(crate) struct Message {
    level: &'static str,
    text: String,
    pub(crate) entry: Option<usize>,
}

impl From<&Diagnostic> for Message {
    fn from(told: &Diagnostic) -> Self {
        Self { level: told.level().name(), text: told.clone().spelled(host::spell).to_string(), entry: None }
    }
}

/// Why a request was not done.
pub(crate) struct Failure(pub(crate) Vec<Message>);

pub(crate) type Result<T = serde_json::Value> = std::result::Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self(error.faults().iter().map(Message::from).collect())
    }
}

impl From<Vec<Refusal>> for Failure {
    fn from(refusals: Vec<Refusal>) -> Self {
        Self(refusals.iter().map(|it| Message { entry: it.entry, ..Message::from(&it.fault) }).collect())
    }
}

pub(crate) fn refusal(cause: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Query, cause)
}
