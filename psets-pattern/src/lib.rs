//! XML Schema's patterns.
