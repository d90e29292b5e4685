//! The spreadsheet round: a model's values go out as a sheet, and the cells that were changed come back as an edit.
//!
//! A [`Writer`] writes a row for each element and a column for each property, as CSV or as a workbook. A [`Merge`]
//! applies a [`Sheet`] to an [`Editor`](crate::Editor). It also takes other people's lists, whose rows are found by a
//! key, and rows that are in no file. Everything works on bytes in memory.
//!
//! ```
//! use psets::sheet::{Merge, Sheet, Writer};
//! use psets::{Diagnostics, Editor, Model};
//!
//! let model = Model::from_bytes(
//!     "ISO-10303-21; HEADER; FILE_SCHEMA(('IFC4')); ENDSEC; DATA;
//!      #1=IFCWALL('2O2Fr$t4X7Zf8NOew3FLOH',$,'North wall',$,$,$,$,$,$);
//!      #2=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('EI 60'),$);
//!      #3=IFCPROPERTYSET('0wKmB3yXj5ZgdM1qjPzq0a',$,'Pset_WallCommon',$,(#2));
//!      #4=IFCRELDEFINESBYPROPERTIES('1hqIFTRjfV6AWq_bMtnZwI',$,$,$,(#1),#3);
//!      ENDSEC; END-ISO-10303-21;",
//! )?;
//! let (mut csv, mut diagnostics) = (Vec::new(), Diagnostics::new());
//! Writer::new(&model).write_csv(&mut csv, &mut diagnostics)?;
//! let changed = String::from_utf8(csv)?.replace("EI 60", "EI 90");
//!
//! let mut editor = Editor::new(&model);
//! Merge::new(&Sheet::new("walls.csv", changed)).apply(&mut editor, &mut diagnostics)?;
//! assert!(String::from_utf8(editor.to_bytes()?)?.contains("IFCLABEL('EI 90')"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// `title`, `cell` and `baseline` are the stored format. `write` and `merge` share them, and know nothing of each other.
mod baseline;
pub(crate) mod cell;
pub(crate) mod faults;
mod input;
mod labels;
mod merge;
mod names;
mod rows;
mod table;
mod title;
mod write;

pub use psets_formats::sheet::{Cell, Encoding, read_pasted};

pub use self::input::Sheet;
pub use self::labels::apply_labels;
pub use self::merge::Merge;
pub(crate) use self::title::is_title;
pub use self::write::{Entry, Grid, GridCell, GridColumn, GridRow, Refusal, Typed, Writer};
