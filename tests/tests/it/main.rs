//! The public API as a downstream crate meets it, in one binary.

mod catalog;
mod check;
mod curves;
mod declare;
mod domain;
mod edit;
mod formats;
mod json;
mod lenient;
mod model;
mod registry;

/// The compiler's wording changes between versions, so the messages are pinned for the minimum one.
#[rustversion::attr(not(stable(1.95)), ignore = "the messages are those of Rust 1.95")]
#[test]
fn mistakes_are_compile_errors() {
    trybuild::TestCases::new().compile_fail("ui/*.rs");
}
