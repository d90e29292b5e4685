//! Groups of fields, and the checks that the compiler runs where one is flattened.

use super::{Arg, Declaration};
use crate::text::constant::{is_same, refuse};

/// What a struct must know of a group at compile time.
#[derive(Clone, Copy)]
pub struct Group {
    pub declaration: &'static Declaration,
    /// The number of its properties, with those of its inner groups.
    pub count: usize,
    pub members: Members,
    pub has_rule: bool,
}

/// What a struct has, as far as it matters for flattening a group into it.
#[derive(Clone, Copy)]
pub struct Members {
    /// The names and aliases of its own properties.
    pub names: &'static [&'static str],
    pub groups: &'static [Group],
    pub are_quantities: bool,
}

impl Group {
    /// `beside` has the struct's own properties, and the groups before this one.
    #[track_caller]
    pub const fn flatten(self, beside: Members, is_in_complex: bool) -> Arg {
        assert!(
            self.members.are_quantities == beside.are_quantities,
            "a set holds quantities or properties, not both; write `quantities` on both the set and the group, or on neither"
        );
        assert!(
            !(is_in_complex && self.has_any_rule()),
            "this group has a rule, and a complex property cannot have one; move `check` to the set"
        );
        if let Some(name) = self.members.first_shared_with(beside) {
            let advice = "give one another `name` or `alias`";
            refuse(&["two properties are named \"", name, "\", and this group has one of them; ", advice]);
        }
        Arg::Group(self)
    }

    const fn has_any_rule(self) -> bool {
        let mut inner = self.members.groups;
        while let [group, rest @ ..] = inner {
            if group.has_any_rule() {
                return true;
            }
            inner = rest;
        }
        self.has_rule
    }
}

impl Members {
    const fn first_shared_with(self, other: Self) -> Option<&'static str> {
        let (mut names, mut groups) = (self.names, self.groups);
        while let [name, rest @ ..] = names {
            if other.has(name) {
                return Some(name);
            }
            names = rest;
        }
        while let [group, rest @ ..] = groups {
            if let Some(name) = group.members.first_shared_with(other) {
                return Some(name);
            }
            groups = rest;
        }
        None
    }

    const fn has(self, wanted: &str) -> bool {
        let (mut names, mut groups) = (self.names, self.groups);
        while let [name, rest @ ..] = names {
            if is_same(name, wanted) {
                return true;
            }
            names = rest;
        }
        while let [group, rest @ ..] = groups {
            if group.members.has(wanted) {
                return true;
            }
            groups = rest;
        }
        false
    }
}

#[diagnostic::on_unimplemented(
    message = "`new` cannot leave out the group `{Self}`, which has no default",
    label = "has a required property",
    note = "write `#[pset(flatten, required)]` to make the group an argument of `new`"
)]
pub trait GroupWithDefault {
    fn empty() -> Self;
}

#[diagnostic::do_not_recommend]
impl<G: Default> GroupWithDefault for G {
    fn empty() -> G {
        G::default()
    }
}
