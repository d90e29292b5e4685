//! The error of a sheet, all of whose faults are found before the job is given up.

use std::fmt::Display;

use crate::text::counted;
use crate::{Diagnostic, Diagnostics, Error, ErrorKind};

/// Faults that are listed. The rest are counted.
const LISTED: usize = 50;

/// Fails if there is a fault.
pub(crate) fn refuse(faults: &Diagnostics, file: impl Display) -> Result<(), Error> {
    if faults.is_empty() {
        return Ok(());
    }
    let total = format!("{} in all, so nothing was written", counted(faults.iter().len(), "fault"));
    let listed = faults.iter().take(LISTED).map(|fault| fault.clone().in_file(&file));
    Err(Error::of(ErrorKind::Input, listed.chain([Diagnostic::error(total)])))
}
