//! What names a row.

use std::borrow::Cow;

use psets_ifc::Element;

/// What stands under [`header::FACTS`].
pub(crate) fn facts(element: Element<'_>) -> [Cow<'_, str>; 4] {
    let names = [Some(element), element.type_object(), element.storey().map(Element::into_any)];
    let [name, type_name, storey] = names.map(|it| it.and_then(Element::name).unwrap_or_default());
    [element.entity_name(), name, type_name, storey]
}
