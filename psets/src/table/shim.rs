#![allow(dead_code)]
use crate::table::Cell;
pub(crate) struct Keys(Vec<String>);
#[derive(Clone, Copy)]
pub(crate) struct KeyColumn;
impl KeyColumn {
    pub(crate) fn of<'a>(_: impl Iterator<Item = &'a Cell>, _: Option<char>) -> Self {
        Self
    }
}
impl Keys {
    pub(crate) fn new(v: Vec<String>) -> Self {
        Self(v)
    }
    pub(crate) fn find(&self, c: &Cell, _: KeyColumn) -> Result<Option<&str>, String> {
        Ok(self.0.iter().find(|it| it.eq_ignore_ascii_case(c.text().trim())).map(|it| &**it))
    }
}
