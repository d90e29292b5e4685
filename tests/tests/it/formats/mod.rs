//! Definitions to and from other formats.

mod by_entity;
mod declared;
mod generated;
mod own_binary;
mod round_trip;
mod stored;
