//! Schedules and totals.
