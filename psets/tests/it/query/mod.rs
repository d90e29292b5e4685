//! Tests of `psets::query`.
