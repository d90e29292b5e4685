//! A library of sets that no code calls. It has renamed `psets-core`, and forbids unsafe code.
#![forbid(unsafe_code)]

use renamed::entity::IfcDoor;
use renamed::measure::Label;
use renamed::pset;

/// A set that programs know only from the registry.
#[pset(name = "Unused_Hardware", applies_to(IfcDoor), crate = renamed)]
pub struct Hardware {
    /// The lock's maker.
    #[cfg(not(any()))]
    pub lock: Option<Label>,
}
