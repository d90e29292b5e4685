//! Record batches as a Parquet file, whose columns are encoded on all cores.

use std::io::Write;

use arrow_array::RecordBatch;
use arrow_schema::{DataType, SchemaRef};
use parquet::arrow::ArrowWriter;
use parquet::arrow::arrow_writer::{ArrowColumnWriter, ArrowRowGroupWriterFactory, ArrowWriterOptions, compute_leaves};
use parquet::basic::Compression;
use parquet::errors::ParquetError;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::writer::SerializedFileWriter;
use psets_ifc::parallel;

use super::failure;
use super::properties::{self, ELEMENTS_IN_BATCH};
use super::texts::TextLayout;
use crate::query::Listing;
use crate::table::Table;
use crate::{Diagnostics, Error};

/// A row group is closed once it has this many rows. It is all that is kept in memory.
const ROWS_IN_GROUP: usize = 500_000;

/// Writes the rows of [`Listing`]s as one Parquet file, with the columns of [`property_schema`](super::property_schema).
///
/// Its memory does not grow with the number of models.
pub struct ParquetWriter(Encoder);

impl ParquetWriter {
    /// Begins a file.
    ///
    /// # Errors
    ///
    /// If Parquet cannot hold the columns.
    pub fn new() -> Result<Self, Error> {
        Encoder::new(properties::schema(TextLayout::Dictionary)).map(Self)
    }

    /// Writes the rows of one model. A value that cannot be read has a warning in place of a row.
    ///
    /// # Errors
    ///
    /// If the output cannot be written.
    pub fn write(
        &mut self,
        listing: &Listing<'_>,
        out: &mut dyn Write,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), Error> {
        for round in listing.elements().chunks(ELEMENTS_IN_BATCH * parallel::threads()) {
            self.0.write(&properties::batches(listing, round, TextLayout::Dictionary, diagnostics)?, out)?;
        }
        Ok(())
    }

    /// Writes the end of the file, without which it cannot be read.
    ///
    /// # Errors
    ///
    /// If the output cannot be written.
    pub fn finish(self, out: &mut dyn Write) -> Result<(), Error> {
        self.0.finish(out)
    }
}

impl Table {
    /// Writes the rows as a Parquet file, with the columns of [`to_record_batch`](Self::to_record_batch).
    ///
    /// A column's unit is in the file's metadata, under `unit of TITLE`.
    ///
    /// # Errors
    ///
    /// If two titles differ in letter case alone, which Spark refuses and DuckDB renames, or the output cannot be written.
    pub fn write_parquet(&self, mut out: impl Write) -> Result<(), Error> {
        let mut seen = foldhash::HashMap::default();
        for title in self.columns().iter().map(|column| column.title()) {
            if let Some(first) = seen.insert(title.to_lowercase(), title) {
                let advice = format_args!("give the field a title, as in Title = {{{first}}}");
                let message = format_args!("Parquet's readers take the columns {first} and {title} for one; {advice}");
                return Err(Error::new(crate::ErrorKind::Query, message));
            }
        }
        let batch = self.to_record_batch()?;
        let mut encoder = Encoder::new(batch.schema())?;
        for (title, unit) in self.columns().iter().filter_map(|column| Some((column.title(), column.unit()?))) {
            encoder.file.append_key_value_metadata(KeyValue::new(format!("unit of {title}"), unit.to_owned()));
        }
        encoder.write(&[batch], &mut out)?;
        encoder.finish(&mut out)
    }
}

/// Each column must be one column in Parquet too, as plain values and lists of them are.
struct Encoder {
    schema: SchemaRef,
    /// It writes to a buffer that is passed on, so that `out` need not be `Send` and its errors keep their kind.
    file: SerializedFileWriter<Vec<u8>>,
    factory: ArrowRowGroupWriterFactory,
    /// The writers of the open row group, and how many rows they have.
    columns: Vec<ArrowColumnWriter>,
    rows: usize,
}

impl Encoder {
    fn new(schema: SchemaRef) -> Result<Self, Error> {
        let mut properties = WriterProperties::builder().set_compression(Compression::SNAPPY);
        // The least and the greatest name of a row group tell a reader little, and take long to find.
        for field in schema
            .fields()
            .iter()
            .filter(|field| matches!(field.data_type(), DataType::Dictionary(..) | DataType::Utf8View))
        {
            properties =
                properties.set_column_statistics_enabled(field.name().as_str().into(), EnabledStatistics::None);
        }
        // Without Arrow's own schema, every reader sees plain strings in place of views and dictionaries.
        let options = ArrowWriterOptions::new().with_properties(properties.build()).with_skip_arrow_metadata(true);
        let writer = ArrowWriter::try_new_with_options(Vec::new(), schema.clone(), options);
        let (file, factory) = writer.and_then(ArrowWriter::into_serialized_writer).map_err(failure)?;
        Ok(Self { schema, file, factory, columns: Vec::new(), rows: 0 })
    }

    fn write(&mut self, batches: &[RecordBatch], out: &mut dyn Write) -> Result<(), Error> {
        if self.columns.is_empty() {
            self.columns = self.factory.create_column_writers(self.file.flushed_row_groups().len()).map_err(failure)?;
        }
        let fields = self.schema.fields();
        let encode = |(index, writer): (usize, &mut ArrowColumnWriter)| {
            batches.iter().try_for_each(|batch| {
                compute_leaves(&fields[index], batch.column(index))?.iter().try_for_each(|leaf| writer.write(leaf))
            })
        };
        parallel::each(self.columns.iter_mut().enumerate(), encode)
            .into_iter()
            .collect::<Result<(), _>>()
            .map_err(failure)?;
        self.rows += batches.iter().map(RecordBatch::num_rows).sum::<usize>();
        if self.rows >= ROWS_IN_GROUP {
            self.close_group().map_err(failure)?;
            out.write_all(&std::mem::take(self.file.inner_mut()))?;
        }
        Ok(())
    }

    fn close_group(&mut self) -> Result<(), ParquetError> {
        let chunks = parallel::each(std::mem::take(&mut self.columns), ArrowColumnWriter::close);
        let mut group = self.file.next_row_group()?;
        for chunk in chunks {
            chunk?.append_to_row_group(&mut group)?;
        }
        self.rows = 0;
        group.close().map(|_| ())
    }

    fn finish(mut self, out: &mut dyn Write) -> Result<(), Error> {
        if self.rows > 0 {
            self.close_group().map_err(failure)?;
        }
        Ok(out.write_all(&self.file.into_inner().map_err(failure)?)?)
    }
}
