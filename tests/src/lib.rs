//! A downstream crate that tests `psets` through its public items. Its doctests are the manual's examples.

pub mod acme;

#[cfg(doctest)]
mod manual {
    include!(concat!(env!("OUT_DIR"), "/manual.rs"));
}
