//! The public API as a downstream crate meets it, in one binary.

mod catalog;
mod check;
mod checked;
mod curves;
mod declare;
mod domain;
mod edit;
mod formats;
mod forms;
mod json;
mod lenient;
mod model;
mod registry;
