//! Fields, tests on them, and selections of elements.
