//! The typed forms of the kinds of property other than the single value.

mod bounded;
mod enumerated;
mod fit;
mod list;
mod reference;
mod table;
mod table2;

pub use self::bounded::Bounded;
pub use self::enumerated::Enumerated;
pub use self::fit::{Biquadratic, Quadratic};
pub use self::list::{List, ListItem};
pub use self::reference::Reference;
pub use self::table::Table;
pub use self::table2::Table2;
