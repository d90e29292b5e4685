//! STEP's syntax: cutting a file into pieces changes nothing, every record can be asked for, and text survives encoding.
#![no_main]

use std::io::Cursor;
use std::sync::LazyLock;

use psets_ifc::{AttributeValue, Element, Model, Units};

/// How many bytes the reader gives to one task. It is a multiple of the pieces of a file that is not in memory.
const PIECE: usize = 1 << 20;

/// A line break that ends a string is text only in a file with a long line, so each of the files has one.
const LONG_LINE: usize = 2048;

static POOL: LazyLock<()> =
    LazyLock::new(|| rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap());

libfuzzer_sys::fuzz_target!(|records: &[u8]| {
    LazyLock::force(&POOL);
    // A long comment in front moves the cut between two pieces into the records.
    let padding = PIECE.saturating_sub(records.len() * (records.len() % 7) / 7);
    let whole = contents(model(records, LONG_LINE));
    assert_eq!(whole, contents(model(records, padding)));
    assert_eq!(whole, contents(Model::from_reader("", Cursor::new(file(records, padding)), None)));
});

fn file(records: &[u8], padding: usize) -> Vec<u8> {
    let start = b"ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;/*";
    [start, &*vec![b' '; padding], b"*/", records, b"ENDSEC;END-ISO-10303-21;"].concat()
}

fn model(records: &[u8], padding: usize) -> Result<Model, psets_ifc::Error> {
    Model::from_bytes(file(records, padding))
}

/// All that can be read of each record, or why the file is refused.
fn contents(model: Result<Model, psets_ifc::Error>) -> Result<Vec<String>, String> {
    let model = model.map_err(|error| error.message().to_owned())?;
    Ok(model.instances(|_| true).into_iter().map(describe).collect())
}

fn describe(record: Element<'_>) -> String {
    let values = record.attributes().iter().map(|attribute| record.attribute_content(attribute.name(), Units::File));
    let values: Vec<_> = values.map(|value| value.map_err(|error| error.message().to_owned())).collect();
    values.iter().flatten().for_each(encode_again);
    format!("{record:?} {values:?}")
}

fn encode_again(value: &AttributeValue<'_>) {
    match value {
        AttributeValue::List(items) => items.iter().for_each(encode_again),
        AttributeValue::Simple(scalar) => {
            let Some(text) = scalar.as_str() else { return };
            let again = model(format!("#1=IFCMATERIAL({});", psets_ifc::step_string(text)).as_bytes(), 0).unwrap();
            assert_eq!(again.element_by_id(1).unwrap().name().unwrap(), text);
        }
        _ => {}
    }
}
