//! Which elements a job is about.

use psets_ifc::{Element, Model};

use super::search::Search;
use super::test::Test;
use crate::{Diagnostics, Error};

/// Chooses elements by name, by entity and by [tests](Test). An element must satisfy all three.
///
/// A new selection has every element: occurrences, types, the project, materials and profiles.
///
/// ```
/// use psets::query::Selection;
///
/// # let model = psets::Model::from_bytes(include_str!("../../../examples/plant.ifc"))?;
/// let selection = Selection::new().entity("IfcWall").and("IsExternal = true".parse()?).or(".Name ~ part".parse()?);
/// let walls = selection.elements(&model, &mut psets::Diagnostics::new())?;
/// assert_eq!(walls.len(), 2);
/// # Ok::<(), psets::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Selection {
    pub(crate) selectors: Vec<String>,
    pub(crate) entities: Vec<String>,
    /// An element must pass all tests of one group. No group is empty.
    pub(crate) groups: Vec<Vec<Test>>,
}

impl Selection {
    /// Every element.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names elements by a GlobalId, by a record's id such as `#12`, or by an entity. Several names add up.
    pub fn select(mut self, selector: impl Into<String>) -> Self {
        self.selectors.push(selector.into());
        self
    }

    /// Keeps the elements of this entity and its subtypes. Several entities add up.
    pub fn entity(mut self, entity: impl Into<String>) -> Self {
        self.entities.push(entity.into());
        self
    }

    /// Adds a test to the last group of tests, all of which an element must pass.
    pub fn and(mut self, test: Test) -> Self {
        match self.groups.last_mut() {
            Some(group) => group.push(test),
            None => self.groups.push(vec![test]),
        }
        self
    }

    /// Begins another group of tests. An element need pass only one group.
    pub fn or(mut self, test: Test) -> Self {
        self.groups.push(vec![test]);
        self
    }

    /// Whether nothing has narrowed the selection.
    pub fn is_everything(&self) -> bool {
        self.selectors.is_empty() && self.entities.is_empty() && self.groups.is_empty()
    }

    /// The selected elements of one model, in the order of their ids. A note says how many passed each test.
    ///
    /// # Errors
    ///
    /// If the model lacks an element that was named, or an entity or a test's field is misspelt. Also if a test cannot be
    /// decided: its number lacks a unit, no value can be compared with it, or an element's value cannot be read or
    /// both passes and fails.
    pub fn elements<'m>(&self, model: &'m Model, diagnostics: &mut Diagnostics) -> Result<Vec<Element<'m>>, Error> {
        let mut search = self.search();
        let elements = search.elements(model, diagnostics)?;
        search.finish(diagnostics)?;
        Ok(elements)
    }

    /// The selected elements that an edit may change. It warns if there are none.
    ///
    /// A change to a type reaches all its occurrences. So a type is left out if one of them fails the tests, unless it
    /// was selected by name: by its GlobalId, its id, or an entity of types such as `IfcWallType`.
    ///
    /// # Errors
    ///
    /// As [`elements`](Self::elements).
    pub fn elements_to_edit<'m>(
        &self,
        model: &'m Model,
        diagnostics: &mut Diagnostics,
    ) -> Result<Vec<Element<'m>>, Error> {
        let mut search = self.search();
        let elements = search.elements_to_edit(model, diagnostics)?;
        search.finish(diagnostics)?;
        if elements.is_empty() {
            diagnostics.warn("the selection matches no element, so there is nothing to edit");
        }
        Ok(elements)
    }

    /// Begins to select from several models, of which only one need have each name.
    pub fn search(&self) -> Search<'_> {
        Search::new(self)
    }
}

/// In words, such as `IfcWall, where IsExternal = true`. It is empty for every element.
impl std::fmt::Display for Selection {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let all = |tests: &Vec<Test>| tests.iter().map(Test::to_string).collect::<Vec<_>>().join(" and ");
        let tests = self.groups.iter().map(all).collect::<Vec<_>>().join(", or ");
        let tests = if tests.is_empty() { tests } else { format!("where {tests}") };
        let parts = [self.selectors.join(" or "), self.entities.join(" or "), tests];
        f.write_str(&parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", "))
    }
}
