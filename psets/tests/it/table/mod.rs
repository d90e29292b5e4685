//! Tests of `psets::table`.
