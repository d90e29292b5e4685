//! STEP's syntax: cutting a file into pieces changes nothing, every record can be asked for, and text survives encoding.
#![no_main]

use std::sync::LazyLock;

use psets_ifc::{AttributeValue, Element, Model, Units};

/// How many bytes the reader gives to one task.
const PIECE: usize = 1 << 20;

static POOL: LazyLock<()> =
    LazyLock::new(|| rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global().unwrap());

libfuzzer_sys::fuzz_target!(|records: &[u8]| {
    LazyLock::force(&POOL);
    // A long comment in front moves the cut between two pieces into the records.
    let padding = PIECE.saturating_sub(records.len() * (records.len() % 7) / 7);
    assert_eq!(contents(records, 0), contents(records, padding));
});

fn model(records: &[u8], padding: usize) -> Result<Model, psets_ifc::Error> {
    let start = b"ISO-10303-21;HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;DATA;/*";
    Model::from_bytes([start, &*vec![b' '; padding], b"*/", records, b"ENDSEC;END-ISO-10303-21;"].concat())
}

/// All that can be read of each record, or why the file is refused.
fn contents(records: &[u8], padding: usize) -> Result<Vec<String>, String> {
    let model = model(records, padding).map_err(|error| error.message().to_owned())?;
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
