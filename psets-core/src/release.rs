//! The releases of the IFC standard.

named_enum! {
    /// A release of the IFC standard. Releases order by age.
    #[derive(PartialOrd, Ord)]
    Release "release" {
        /// IFC2X3 TC1.
        Ifc2x3 = "IFC2X3",
        /// IFC4 ADD2 TC1.
        Ifc4 = "IFC4",
        /// IFC4X3 ADD2.
        Ifc4x3 = "IFC4X3",
    }
}

/// How many releases there are: the width of the tables that `release as usize` indexes.
pub(crate) const RELEASES: usize = Release::ALL.len();

impl Release {
    /// The release that a schema is read as, by its name in a file: `IFC4_ADD2`, `IFC4X1` or `IFC2X2_FINAL`.
    pub fn of_schema(name: &str) -> Option<Self> {
        let name = name.trim().to_ascii_uppercase().replace('.', "X");
        let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| name.starts_with(prefix));
        if starts(&["IFC4X1", "IFC4X2", "IFC4X3"]) {
            Some(Self::Ifc4x3)
        } else if starts(&["IFC2X4", "IFC4X0"]) || starts(&["IFC4"]) && !starts(&["IFC4X"]) {
            // IFC2X4 was IFC4's name as a draft.
            Some(Self::Ifc4)
        } else {
            starts(&["IFC2X"]).then_some(Self::Ifc2x3)
        }
    }
}
