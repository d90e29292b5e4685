//! Checking models against an IDS.
