//! What stands in for the modules whose features are off. It refuses their files, and names the feature.

use crate::{Error, ErrorKind};

fn refusal(files: &str, feature: &str) -> Error {
    Error::new(
        ErrorKind::Format,
        format_args!("this program cannot take {files}: build psets with the feature `{feature}`"),
    )
}

#[cfg(not(feature = "zip"))]
pub(crate) mod archive {
    use std::io::{self, Write};

    use crate::Error;
    use crate::memory::Bytes;

    type Content<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

    fn refusal() -> Error {
        super::refusal("zipped models", "zip")
    }

    pub(crate) fn has_model<R>(_: R) -> bool {
        false
    }

    pub(crate) fn has_several_files(_: &[u8]) -> bool {
        false
    }

    pub(crate) fn unzip(_: &[u8]) -> Result<(usize, Bytes), Error> {
        Err(refusal())
    }

    pub(crate) fn zip(_: &str, _: u64, _: Content<'_>) -> io::Result<Vec<u8>> {
        Err(io::Error::other(refusal()))
    }

    pub(crate) fn rezip(_: &[u8], _: usize, _: u64, _: Content<'_>) -> io::Result<Vec<u8>> {
        Err(io::Error::other(refusal()))
    }
}

#[cfg(not(feature = "xml"))]
pub(crate) mod xml {
    use psets_core::text::Encoding;

    use crate::Error;

    pub(crate) fn has_ifc_root(_: &str) -> bool {
        false
    }

    pub(crate) fn declared_encoding(_: &[u8]) -> Option<Encoding> {
        None
    }

    pub(crate) fn to_step(_: &[u8]) -> Result<(Vec<u8>, Vec<Error>), Error> {
        Err(super::refusal("ifcXML", "xml"))
    }
}
