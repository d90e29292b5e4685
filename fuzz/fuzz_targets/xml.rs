//! ifcXML: any document gives an error or a model, what it is translated to is sound STEP, and lines are the file's.
#![no_main]

use std::sync::LazyLock;

use psets_ifc::{Error, ErrorKind, Model};

static POOL: LazyLock<()> =
    LazyLock::new(|| rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap());

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    LazyLock::force(&POOL);
    if !matches!(bytes, [b'<', 1..=255, ..]) {
        return;
    }
    let lines = 1 + bytes.iter().filter(|byte| matches!(byte, b'\n' | b'\r')).count();
    let visit = |error: &Error| {
        assert!(error.line().is_none_or(|line| line <= lines), "{error}");
        assert!(!error.message().contains("): expected "), "{error}");
        let of_xml = ["XML", "its root element", "is not expanded", "a second value", "inside a value"];
        assert!(error.kind() != ErrorKind::Syntax || of_xml.iter().any(|it| error.message().contains(it)), "{error}");
    };
    let Ok(model) = Model::from_bytes(bytes).inspect_err(visit) else { return };
    model.warnings().iter().for_each(visit);
    for property in model.all_elements().flat_map(|element| element.properties()) {
        assert!(property.line() <= lines);
        _ = property.value().inspect_err(visit);
    }
});
