//! Lists that fill themselves before `main`, with entries from every linked crate.
//!
//! The crates `inventory` and `ctor` do this with the same linker sections, and neither serves here. On WebAssembly the
//! linker leaves out a crate whose code nothing calls, and its entries with it, unless the crate exports a symbol. And
//! `inventory` names targets that older compilers do not know, which is a warning at each of the user's sets.
//!
//! The two attributes that Rust marks as unsafe are all that is: the code that they place is safe.

use std::sync::{Mutex, OnceLock, PoisonError};

#[cfg(not(any(
    windows,
    target_family = "wasm",
    all(unix, not(any(target_os = "aix", target_os = "cygwin", target_arch = "xtensa")))
)))]
compile_error!(
    "psets cannot fill its registry on this target; it supports ELF systems, Apple's, Windows and WebAssembly"
);

/// Adds `$value`, a constant of the type `$entry`, to `$list`, a static `StartupList`, before `main`.
///
/// `$symbol` is a name that nothing else in the program has. On WebAssembly it is exported.
#[doc(hidden)]
#[macro_export]
macro_rules! __at_startup {
    ($list:path, $entry:ty, $value:expr, $symbol:expr) => {
        const _: () = {
            static __NODE: $crate::expansion::Node<$entry> = $crate::expansion::Node::new($value);

            #[cfg_attr(target_family = "wasm", unsafe(export_name = $symbol))]
            extern "C" fn __add() {
                $list.add(&__NODE);
            }

            #[used]
            #[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func,mod_init_funcs"))]
            #[cfg_attr(windows, unsafe(link_section = ".CRT$XCU"))]
            #[cfg_attr(not(any(target_vendor = "apple", windows)), unsafe(link_section = ".init_array"))]
            static __ADD: extern "C" fn() = __add;
        };
    };
}

/// Registers sets that are declared `unregistered`, all in one entry. That compiles faster than an entry for each.
#[doc(hidden)]
#[macro_export]
macro_rules! __register {
    ($symbol:expr, $($set:ty),* $(,)?) => {
        $crate::__at_startup!(
            $crate::expansion::SETS,
            &[&$crate::expansion::Declaration],
            &[$(<$set as $crate::PropertySet>::DECLARATION),*],
            $symbol
        );
    };
}

/// The entries are linked to each other, since the program's allocator may not be ready before `main`.
pub struct StartupList<T: 'static>(Mutex<Option<&'static Node<T>>>);

pub struct Node<T: 'static> {
    value: T,
    /// Set when the node is added.
    next: OnceLock<Option<&'static Node<T>>>,
}

impl<T> Node<T> {
    pub const fn new(value: T) -> Self {
        Self { value, next: OnceLock::new() }
    }
}

impl<T> StartupList<T> {
    pub const fn empty() -> Self {
        Self(Mutex::new(None))
    }

    /// A node is added once, however often this is called: WebAssembly runs its start-up code at each call from outside.
    pub fn add(&self, node: &'static Node<T>) {
        let mut first = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if node.next.set(*first).is_ok() {
            *first = Some(node);
        }
    }

    /// The entries, in no promised order.
    pub fn iter(&self) -> impl Iterator<Item = &'static T> + use<T> {
        let first = *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        std::iter::successors(first, |node| *node.next.get()?).map(|node| &node.value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_node_that_is_added_again_stays_where_it_is() {
        static NODES: [Node<u8>; 2] = [Node::new(1), Node::new(2)];
        let list = StartupList::empty();
        NODES.iter().chain(&NODES).for_each(|node| list.add(node));
        assert_eq!(list.iter().copied().collect::<Vec<_>>(), [2, 1]);
    }
}
