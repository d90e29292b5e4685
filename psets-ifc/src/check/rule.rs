//! Rules across sets: functions of a user's that `check` runs on each element of an entity.

use std::fmt;
use std::sync::Arc;

use psets_core::entity::Entity;

use super::finding::{Code, Flaw};
use crate::{Element, Finding, Model};

/// Registers a function over a typed element, so that [`Model::check`] reports each element for which it fails.
///
/// The function takes an `Element<'_, E>` and returns `Result<(), impl Display>`. It is called for each of
/// [`Model::elements::<E>`](Model::elements) that can have properties, from several threads. Its error is the message of
/// a finding with the code [`ElementRule`](Code::ElementRule), and its name is that finding's [`set`](Finding::set).
///
/// A rule holds for every model in the program. [`Model::check_each`] runs one on a single model.
///
/// ```
/// use psets_core::entity::IfcDoor;
/// use psets_ifc::{Element, element_rule};
///
/// fn fire_exits_close(door: Element<'_, IfcDoor>) -> Result<(), Box<dyn std::error::Error>> {
///     let is_exit = door.get_named::<bool>("Pset_DoorCommon", "FireExit")? == Some(true);
///     if is_exit && door.get_named::<bool>("Acme_Hardware", "Closer")? != Some(true) {
///         return Err("a fire exit needs a closer".into());
///     }
///     Ok(())
/// }
///
/// element_rule!(fire_exits_close);
/// ```
#[macro_export]
macro_rules! element_rule {
    ($function:path) => {
        $crate::__rule::submit! {
            ::core::concat!("__psets_rule_", ::core::module_path!(), "_", ::core::line!(), "_", ::core::stringify!($function)),
            $crate::__rule::Registered {
                name: ::core::stringify!($function),
                run: |element| $crate::__rule::run($function, element),
            }
        }
    };
}

/// What [`element_rule!`] expands to.
#[doc(hidden)]
pub mod __rule {
    pub use psets_core::expansion::submit;

    use super::{Element, Entity, fmt};

    pub struct Registered {
        pub name: &'static str,
        pub run: fn(Element<'_>) -> Option<String>,
    }

    psets_core::expansion::inventory::collect!(Registered);

    /// The rule's complaint, if the element is of its entity and it has one.
    pub fn run<'m, E: Entity, M: fmt::Display>(
        rule: impl Fn(Element<'m, E>) -> Result<(), M>,
        element: Element<'m>,
    ) -> Option<String> {
        rule(element.cast()?).err().map(|complaint| complaint.to_string())
    }
}

/// The program's rules, in the order of their names.
pub(super) fn registered() -> Vec<&'static __rule::Registered> {
    let mut rules: Vec<_> = psets_core::expansion::inventory::iter::<__rule::Registered>().collect();
    rules.sort_by_key(|rule| rule.name);
    rules
}

pub(super) fn flaw<'m>(element: Element<'m>, rule: &'m str, complaint: String) -> Arc<Flaw<'m>> {
    Arc::new(Flaw { set_name: rule, ..Flaw::of_record(Code::ElementRule, element.record(), complaint) })
}

impl Model {
    /// Runs one rule on each of the [elements](Self::elements) of an entity, and returns what it finds.
    ///
    /// The findings are those that [`check`](Self::check) would give if the rule were [registered](element_rule) under
    /// this name. Unlike a registered rule, this one can be a closure over data of your own.
    pub fn check_each<'m, E: Entity, M: fmt::Display>(
        &'m self,
        name: &'m str,
        rule: impl Fn(Element<'m, E>) -> Result<(), M>,
    ) -> Vec<Finding<'m>> {
        let finding = |element: Element<'m>| {
            let flaw = flaw(element, name, __rule::run(&rule, element)?);
            Some(Finding { model: self, object: Some(element.index), flaw })
        };
        self.all_elements().filter_map(finding).collect()
    }
}
