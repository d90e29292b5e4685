//! Tests of `psets::ids`.
