//! Tests of the jobs, through the crate's public items.

#![cfg(all(feature = "default", feature = "jobs", feature = "parquet"))]

mod change;
mod common;
mod compare;
mod delivery;
mod ids;
mod job;
mod map;
mod query;
mod report;
mod screen;
mod sheet;
mod table;
mod values;
