//! The command line's tests, in one binary.

mod check;
mod common;
mod convert;
mod definitions;
mod edit;
mod files;
mod manual;
mod read;
mod sheet;
mod show;
mod table;
