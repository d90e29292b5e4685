//! Each file in `cases` fails to compile with the message beside it. `TRYBUILD=overwrite` renews the messages.

/// The compiler's wording changes between versions, so the messages are pinned for the minimum one.
#[rustversion::attr(not(stable(1.95)), ignore = "the messages are those of Rust 1.95")]
#[test]
fn mistakes_are_compile_errors() {
    trybuild::TestCases::new().compile_fail("cases/*.rs");
}
