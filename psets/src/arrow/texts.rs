//! A column of texts that repeat, each of which is stored once.

use std::sync::Arc;

use arrow_array::builder::{ArrayBuilder, Int32Builder, StringViewBuilder};
use arrow_array::{Array, ArrayRef, StringViewArray};
use arrow_schema::{ArrowError, DataType};
use foldhash::HashMap;

/// How a column of texts is laid out.
#[derive(Clone, Copy)]
pub(super) enum TextLayout {
    /// Plain strings to those who take it, although equal texts share their bytes.
    Views,
    /// What the writer of Parquet is quickest with.
    #[cfg(feature = "parquet")]
    Dictionary,
}

impl TextLayout {
    pub(super) fn data_type(self) -> DataType {
        match self {
            Self::Views => DataType::Utf8View,
            #[cfg(feature = "parquet")]
            Self::Dictionary => DataType::Dictionary(Box::new(DataType::Int32), Box::new(DataType::Utf8View)),
        }
    }
}

#[derive(Default)]
pub(super) struct Texts<'a> {
    distinct: StringViewBuilder,
    keys: Int32Builder,
    /// By a text's address and length, which is quicker than by its letters. A model keeps each name only once.
    known: HashMap<(usize, usize), i32>,
    last: Option<(&'a str, i32)>,
}

impl<'a> Texts<'a> {
    /// Adds a row with a name that is likely to come again. The borrow keeps its address from being used for another.
    #[inline]
    pub(super) fn push_name(&mut self, name: Option<&'a str>) {
        let Some(name) = name else { return self.keys.append_null() };
        let key = match self.last {
            Some((last, key)) if std::ptr::eq(last, name) => key,
            _ => {
                *self.known.entry((name.as_ptr().addr(), name.len())).or_insert_with(|| store(&mut self.distinct, name))
            }
        };
        self.last = Some((name, key));
        self.keys.append_value(key);
    }

    /// Adds rows that all have this text.
    pub(super) fn push_run(&mut self, text: Option<&str>, rows: usize) {
        match text {
            Some(text) => self.keys.append_value_n(store(&mut self.distinct, text), rows),
            None => self.keys.append_nulls(rows),
        }
    }

    pub(super) fn finish(mut self, layout: TextLayout) -> Result<ArrayRef, ArrowError> {
        let (distinct, keys) = (self.distinct.finish(), self.keys.finish());
        match layout {
            // Zeroed memory costs nothing until it is written to, and most batches have no `json` at all.
            TextLayout::Views if distinct.is_empty() => Ok(Arc::new(StringViewArray::new_null(keys.len()))),
            TextLayout::Views => arrow_select::take::take(&distinct, &keys, None),
            #[cfg(feature = "parquet")]
            TextLayout::Dictionary => Ok(Arc::new(arrow_array::DictionaryArray::try_new(keys, Arc::new(distinct))?)),
        }
    }
}

fn store(distinct: &mut StringViewBuilder, text: &str) -> i32 {
    distinct.append_value(text);
    distinct.len() as i32 - 1
}
