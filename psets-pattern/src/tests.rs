use proptest::prelude::*;

use super::*;

#[test]
fn patterns_have_xml_schemas_meaning() {
    for (source, matching, others) in [
        ("a|bc", &["a", "bc"][..], &["ac", "abc", "", "a\n"][..]),
        ("", &[""], &["a"]),
        ("^a$", &["^a$"], &["a"]),
        ("a.", &["a幅", "a\u{2028}"], &["a\n", "a\r"]),
        (r"\d+", &["42", "٤٢"], &["²", "x"]),
        (r"\w+", &["Tür9", "a+b"], &["a_b", "a b", "a-b"]),
        (r"\s", &[" ", "\t"], &["\u{A0}", "\x0C"]),
        (r"\i\c*", &["_a-1", "é:x"], &["1a", "a b"]),
        (r"\p{Lu}\P{L}", &["Ä1"], &["ä1", "Äa"]),
        (r"\p{IsGreek}\p{IsLatin-1Supplement}", &["αé"], &["aé"]),
        ("[a-z-[aeiou-[e]]]", &["b", "e"], &["a", "B"]),
        ("[^a-c-[x]]", &["d"], &["a", "x"]),
        ("[-a][a-][a&&b~]", &["--&", "aa~"], &["bba"]),
        ("[a-[a]]?", &[""], &["a"]),
        (r"[\s\S]", &["\n", "\0", "\u{10FFFF}"], &[""]),
        ("(ab){2,3}c{0}", &["abab", "ababab"], &["ab", "ababc"]),
        ("(a*)*(|b)", &["", "aab"], &["ba"]),
    ] {
        let pattern = Pattern::new(source).unwrap();
        matching.iter().for_each(|text| assert!(pattern.is_match(text), "{source} must match {text:?}"));
        others.iter().for_each(|text| assert!(!pattern.is_match(text), "{source} must not match {text:?}"));
    }
}

#[test]
fn lenient_reading_says_what_it_assumed() {
    use Assumption::*;
    for (source, strict, assumed) in [
        ("^(?:a|b)$", "(a|b)", &[Anchor, Group][..]),
        ("^a$|^b$", "(a|b)", &[Anchor]),
        ("(^a$|[)]$)", r"(a|[)])", &[Anchor]),
        ("(a$|b)c^", "(a$|b)c^", &[]),
        (r"a+?\/", "a+/", &[LazyQuantifier, EscapedPunctuation]),
        ("[a-c-_]]", r"[\-_a-c]\]", &[BarePunctuation]),
    ] {
        let (pattern, assumptions) = Pattern::lenient(source).unwrap();
        assert_eq!((pattern.to_strict().as_str(), assumptions.as_slice()), (strict, assumed), "{source}");
    }
}

#[test]
fn faults_name_the_place_and_the_cause() {
    for (source, expected) in [
        ("a(b", "this `(` is not closed (at character 2)"),
        ("*a", "this `*` has nothing to repeat; for any text, write `.*` (at character 1)"),
        ("(?:a)", "XML Schema has no `(?:`; write `(` (at character 3)"),
        ("(?=a)", "XML Schema has no look-around, flags or named groups (at character 1)"),
        (r"(a)\1", "XML Schema has no `\\1` (at character 4)"),
        ("[z-a]", "the range z-a runs backwards (at character 3)"),
        (r"\p{Klingon}", "\"Klingon\" is no Unicode category or block (at character 3)"),
        ("a{3,2}", "the count's first number is above its second (at character 2)"),
        ("(a{999}){999}", "with its counts written out, the pattern has more than 100000 steps (at character 1)"),
        (&"(".repeat(99), "groups and classes nest more than 32 deep (at character 33)"),
        (&"a".repeat(50_001), "a pattern may have at most 50000 characters (at character 50001)"),
    ] {
        assert_eq!(Pattern::new(source).unwrap_err().to_string(), expected);
    }
}

#[test]
fn json_schema_gets_anchors_and_plain_ranges() {
    let ecma = |source| Pattern::new(source).unwrap().to_ecma();
    assert_eq!(ecma(r"[A-C-[B]]{2}-.|\^$"), r"^(?:[AC]{2}-[^\n\r]|\^\$)$");
    assert!(ecma(r"\d").starts_with(r"^[0-9\u0660-\u0669"));
}

#[test]
fn a_pattern_that_makes_backtracking_explode_is_answered() {
    assert!(!Pattern::new("(a+)+b").unwrap().is_match(&"a".repeat(5_000)));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn escaped_text_matches_itself(text in "[ -~\n\té]{0,12}") {
        let (pattern, assumptions) = Pattern::lenient(&escape(&text)).unwrap();
        let longer = format!("{text}x");
        prop_assert!(assumptions.is_empty() && pattern.is_match(&text) && !pattern.is_match(&longer));
    }

    #[test]
    fn the_strict_form_means_the_same(source in r"([ab^$|.*?-]|\(a\|b\)|\(\?:b\)|\[\^?a-?b?\]|\{2\}){0,7}", text in "[ab^$]{0,3}") {
        if let Ok((pattern, _)) = Pattern::lenient(&source) {
            prop_assert_eq!(Pattern::new(&pattern.to_strict()).unwrap().compile().is_match(&text), pattern.is_match(&text));
        }
    }

    #[test]
    fn whatever_is_parsed_compiles(source in r"([a^$|.*+?(){}\[\]\\,02&~# -]|\(\)|\[\^?[a\]^-]|-\[|\\[sSiCnt]|\{[02],?\}|\u{D7FF}|\u{10FFFF}){0,8}") {
        if let Ok((pattern, _)) = Pattern::lenient(&source) {
            let strict = Pattern::new(&pattern.to_strict()).unwrap();
            let (engine, strict_engine) = (pattern.compile(), strict.compile());
            prop_assert!(["", "a", "aa", "-", "^"].iter().all(|text| engine.is_match(text) == strict_engine.is_match(text)));
        }
    }
}
