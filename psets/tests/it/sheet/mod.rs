//! Tests of `psets::sheet`.
