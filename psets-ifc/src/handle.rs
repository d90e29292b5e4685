//! An element that owns a share of its model.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::sync::Arc;

use psets_core::entity::AnyEntity;

use crate::load::ObjectId;
use crate::{Element, Model};

/// An [`Element`] without a lifetime, for a struct or a thread to hold. It keeps its model alive.
///
/// ```
/// use std::sync::Arc;
///
/// use psets_core::entity::IfcWall;
/// use psets_ifc::{ElementHandle, ModelBuilder};
///
/// let mut builder = ModelBuilder::new(psets_core::Release::Ifc4);
/// builder.add::<IfcWall>("North wall");
/// let model = Arc::new(builder.build()?);
/// let selected: ElementHandle<IfcWall> = model.elements::<IfcWall>().next().unwrap().to_handle(&model);
/// drop(model);
/// assert_eq!(selected.element().name().unwrap(), "North wall");
/// # Ok::<(), psets_ifc::Error>(())
/// ```
pub struct ElementHandle<E = AnyEntity> {
    model: Arc<Model>,
    index: ObjectId,
    entity: PhantomData<fn() -> E>,
}

impl<E> Element<'_, E> {
    /// A handle for the element, which shares `model`.
    ///
    /// # Panics
    ///
    /// If that is not the model that the element is in.
    #[track_caller]
    pub fn to_handle(self, model: &Arc<Model>) -> ElementHandle<E> {
        assert!(std::ptr::eq(self.model, &**model), "{self:?} is an element of another model");
        ElementHandle { model: Arc::clone(model), index: self.index, entity: PhantomData }
    }
}

impl<E> ElementHandle<E> {
    /// The element. Nothing has to be looked up for it.
    pub fn element(&self) -> Element<'_, E> {
        Element::new(&self.model, self.index)
    }

    /// The model that it is in.
    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }
}

impl<E> Clone for ElementHandle<E> {
    fn clone(&self) -> Self {
        self.element().to_handle(&self.model)
    }
}

impl<E, F> PartialEq<ElementHandle<F>> for ElementHandle<E> {
    fn eq(&self, other: &ElementHandle<F>) -> bool {
        self.element() == other.element()
    }
}

impl<E> Eq for ElementHandle<E> {}

impl<E> Hash for ElementHandle<E> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.element().hash(state);
    }
}

impl<E> fmt::Debug for ElementHandle<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.element().fmt(f)
    }
}
