//! A downstream crate that tests `psets` through its public items. Its doctests are the manual's examples.

pub mod acme;

macro_rules! pages {
    ($($name:ident = $path:literal;)*) => {$(
        #[cfg(doctest)]
        #[doc = include_str!(concat!("../../", $path))]
        mod $name {}
    )*};
}

pages! {
    catalog = "docs/catalog.md";
    declaring = "docs/declaring.md";
    json = "docs/json.md";
    reading = "docs/reading.md";
    editing = "docs/editing.md";
    readme = "README.md";
    formats = "docs/formats.md";
    from_revit = "docs/from-revit.md";
}
