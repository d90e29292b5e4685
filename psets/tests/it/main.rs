//! Tests of the jobs, through the crate's public items.

#![cfg(all(feature = "default", feature = "reports", feature = "parquet"))]

mod common;
mod ids;
mod query;
mod sheet;
mod table;
