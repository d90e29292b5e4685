//! The groups that one element goes into, whole or layer by layer, and what it adds to each.

use std::sync::Arc;

use foldhash::HashMap;
use psets_ifc::Element;

use super::Cell;
use super::eval::{Evaluator, Layer, Spread, Use, Value, layers};
use super::order::Rank;
use super::plan::Item;
use super::sum::{Sum, Term};
use crate::query::Judges;
use crate::{Error, ErrorKind};

/// A group's key, with what it is sorted by.
pub(super) type Key = Arc<(Cell, Rank)>;

/// The keys that one thread has made of texts, each with its elevation. Most elements have the same few.
#[derive(Default)]
pub(super) struct Keys(HashMap<String, (Option<f64>, Key)>);

impl Keys {
    fn of(&mut self, value: &Value, elevation: Option<f64>) -> Key {
        let new = || Arc::new((value.cell(), Rank::of(value, elevation)));
        let Value::Other(Cell::Text(text)) = value else { return new() };
        match self.0.get(text) {
            Some((own, key)) if *own == elevation => key.clone(),
            _ => self.0.entry(text.clone()).insert_entry((elevation, new())).get().1.clone(),
        }
    }
}

/// All that is read of one element. This is done on all cores.
pub(super) struct Reading<'m> {
    pub(super) element: Element<'m>,
    /// Those of the element, or of its chosen layers together.
    pub(super) keys: Vec<Key>,
    /// Each layer's share and keys; `None` for one that the tests do not choose. It is empty unless keys split the element.
    layers: Vec<Option<(f64, Vec<Key>)>>,
    /// Whether it has several materials whose shares are not known.
    pub(super) is_undivided: bool,
    /// Whether the tests choose only some of those.
    is_partly_chosen: bool,
    /// One for each sum.
    values: Vec<Spread>,
}

/// What an element adds to one sum.
pub(super) enum Terms {
    /// What has no share for each layer, such as an area or a price.
    Whole(Term),
    /// One for each of the reading's layers, or one for all if it has none.
    Split(Vec<Term>),
}

impl<'m> Reading<'m> {
    /// `None` if the tests choose none of the element's layers. `judges` are given if they choose layers at all.
    pub(super) fn of(
        element: Element<'m>,
        evaluator: &Evaluator<'_, 'm>,
        judges: Option<&Judges<'_, 'm>>,
        made: &mut Keys,
    ) -> Result<Option<Self>, Error> {
        let plan = evaluator.plan;
        let splits = plan.groups.iter().any(|key| key.reach.is_of_layers);
        let needs_layers = splits || plan.sums.iter().any(|sum| sum.reach.is_of_layers);
        let layers = if needs_layers { layers(element) } else { Ok(Vec::new()) };
        let known = layers.as_deref().unwrap_or_default();
        // Without shares, each material can still be chosen and named.
        let materials =
            if needs_layers && known.is_empty() { element.materials().unwrap_or_default() } else { Vec::new() };
        let undivided: Vec<_> =
            materials.into_iter().map(|it| Layer { material: Some(it.into_any()), share: 1.0 }).collect();
        let parts = if known.is_empty() { &undivided[..] } else { known };
        let mut key = |item: &Item, value: &Value| match value {
            Value::Unread(error) => {
                let subject = format_args!("cannot group by {}, since a value is not known", item.title);
                Err(error.clone().with_kind(ErrorKind::Mismatch).about(subject))
            }
            value => Ok(made.of(value, evaluator.elevation(item, element))),
        };

        let is_chosen: Vec<_> =
            parts.iter().map(|part| judges.is_none_or(|it| it.pass(element, Some(part.material)))).collect();
        if !parts.is_empty() && !is_chosen.contains(&true) {
            return Ok(None);
        }
        let (mut keys, mut of_parts) = (Vec::new(), vec![Vec::new(); if splits { known.len() } else { 0 }]);
        for item in &plan.groups {
            if !item.reach.is_of_layers || parts.is_empty() {
                keys.push(key(item, &evaluator.value(item, element)?)?);
                of_parts.iter_mut().for_each(|own| own.extend(keys.last().cloned()));
                continue;
            }
            let values =
                parts.iter().map(|part| evaluator.of_layer(item, element, *part)).collect::<Result<Vec<_>, _>>()?;
            for (own, value) in of_parts.iter_mut().zip(&values) {
                own.push(key(item, value)?);
            }
            let chosen = values.into_iter().zip(&is_chosen).filter(|(_, is_chosen)| **is_chosen || known.is_empty());
            keys.push(key(item, &Value::listed(chosen.map(|(value, _)| value)))?);
        }
        let subject = element.into();
        let values = plan.sums.iter().map(|sum| evaluator.spread(sum, &subject, &layers, Use::Summed));
        let values = values.collect::<Result<_, _>>()?;
        let layers =
            known.iter().zip(of_parts).zip(&is_chosen).map(|((layer, keys), it)| it.then_some((layer.share, keys)));
        let (is_undivided, is_partly_chosen) = (undivided.len() > 1, known.is_empty() && is_chosen.contains(&false));
        Ok(Some(Self { element, keys, layers: layers.collect(), is_undivided, is_partly_chosen, values }))
    }

    pub(super) fn terms(&self, at: usize, sum: &mut Sum) -> Result<Terms, Error> {
        let mut term = |value| sum.term(self.element, value);
        Ok(match &self.values[at] {
            Spread::ByLayer(values) => {
                let terms = values.iter().enumerate().map(|(at, value)| match (value, self.layers.get(at)) {
                    (None, _) | (_, Some(None)) => Ok(Term::default()),
                    (Some(value), _) => term(value),
                });
                let terms = terms.collect::<Result<Vec<_>, _>>()?;
                Terms::Split(if self.layers.is_empty() {
                    vec![terms.into_iter().fold(Term::default(), Term::plus)]
                } else {
                    terms
                })
            }
            Spread::Whole(value @ Value::Number(amount)) if amount.is_shared() => {
                let whole = term(value)?;
                let share =
                    |layer: &Option<(f64, _)>| layer.as_ref().map(|(share, _)| whole.times(*share)).unwrap_or_default();
                Terms::Split(match self.layers.len() {
                    0 if self.is_partly_chosen => vec![Term::MISSING],
                    0 | 1 => vec![whole],
                    _ => self.layers.iter().map(share).collect(),
                })
            }
            Spread::Whole(value) => Terms::Whole(term(value)?),
        })
    }

    /// The keys of each group that the element goes into, with a term for each sum. `is_split` tells of each sum whether
    /// other elements share it out among their layers.
    pub(super) fn lines(&self, terms: &[&Terms], is_split: &[bool]) -> Vec<(&[Key], Vec<Term>)> {
        if self.layers.is_empty() || !is_split.contains(&true) {
            return vec![(&self.keys, terms.iter().map(|terms| terms.total()).collect())];
        }
        let whole = |terms: &Terms, is_split: bool| match terms {
            Terms::Whole(term) if term.number().is_some() || !is_split => Some(*term),
            _ => None,
        };
        let wholes: Vec<_> = terms.iter().zip(is_split).map(|(terms, is_split)| whole(terms, *is_split)).collect();
        // An area or a price has no share for each material, so it stays with all of them together.
        let stays_whole = wholes.iter().flatten().any(|term| term.number().is_some());
        let mut lines = Vec::new();
        if stays_whole {
            lines.push((&self.keys[..], wholes.iter().map(|term| term.unwrap_or_default()).collect()));
        }
        for (at, (_, keys)) in self.layers.iter().enumerate().filter_map(|(at, layer)| Some((at, layer.as_ref()?))) {
            let term = |(terms, whole): (&&Terms, &Option<Term>)| match terms {
                Terms::Split(terms) => terms[at],
                Terms::Whole(_) if stays_whole && whole.is_some() => Term::default(),
                Terms::Whole(term) => *term,
            };
            lines.push((keys, terms.iter().zip(&wholes).map(term).collect()));
        }
        lines
    }
}

impl Terms {
    pub(super) fn total(&self) -> Term {
        match self {
            Self::Whole(term) => *term,
            Self::Split(terms) => terms.iter().copied().fold(Term::default(), Term::plus),
        }
    }
}
