//! The first line is a pattern, and the rest a text. Whatever is parsed must compile, and keep its meaning when written.

#![no_main]

use psets_pattern::Pattern;

libfuzzer_sys::fuzz_target!(|input: &str| {
    let (source, text) = input.split_once('\n').unwrap_or((input, ""));
    let Ok((pattern, assumptions)) = Pattern::lenient(source) else { return };
    let matches = pattern.is_match(text);
    if assumptions.is_empty() {
        assert_eq!(Pattern::new(source).as_ref(), Ok(&pattern));
    }
    match Pattern::new(&pattern.to_strict()) {
        Ok(strict) => assert_eq!(strict.is_match(text), matches),
        // Written out, classes are longer and a choice is one group deeper.
        Err(error) => assert!(["at most", "nest"].iter().any(|limit| error.to_string().contains(limit)), "{error}"),
    }
    assert!(pattern.to_ecma().ends_with('$'));
});
