//! A layout with its titles resolved, so that each formula has only fields and the columns of lists.

use foldhash::HashMap;
use psets_core::text::fold;

use super::formula::{Expression, Formula};
use super::layout::Layout;
use super::list::Lists;
use super::unit::Unit;
use crate::query::{Field, Link, Selection, Target};
use crate::{Error, ErrorKind};

/// Of a formula with the titles that it uses written out.
const MOST_PARTS: usize = 10_000;
const DEEPEST: usize = 128;

/// The title of the column that counts a group's elements.
pub(super) const COUNT: &str = "count";

pub(super) struct Plan {
    pub(super) columns: Vec<Item>,
    pub(super) groups: Vec<Item>,
    pub(super) sums: Vec<Item>,
    /// Each with whether it descends.
    pub(super) orders: Vec<(Item, bool)>,
    /// The fields of tests that are titles or columns of lists.
    pub(super) tested: Vec<(Field, Item)>,
    pub(super) fields: Vec<(Field, Standing)>,
    pub(super) lists: Lists,
}

/// What it means if no model has a field.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
pub(super) enum Standing {
    /// Nothing: it is only one of the choices of `first`.
    Choice,
    Needed,
    /// It stands in a formula that has its name as its title, which is then a cycle.
    InNamesake,
}

/// A formula that is ready to be worked out.
#[derive(Clone)]
pub(super) struct Item {
    pub(super) title: String,
    pub(super) is_titled: bool,
    pub(super) unit: Option<Unit>,
    pub(super) decimals: Option<usize>,
    pub(super) expression: Expression<Leaf>,
    pub(super) reach: Reach,
}

#[derive(Clone, Copy)]
pub(super) struct Leaf {
    pub(super) source: Source,
    pub(super) reach: Reach,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Source {
    /// By its position in the plan.
    Field(usize),
    /// By the positions of the list and the column.
    List(usize, usize),
}

/// Whose values a formula has.
#[derive(Clone, Copy, Default)]
pub(super) struct Reach {
    /// The element's, or its type's.
    pub(super) is_own: bool,
    /// Those of each of its materials.
    pub(super) is_of_layers: bool,
    /// Those of another element, such as its storey, and not as a factor of one of its own.
    pub(super) is_borrowed: bool,
}

impl Expression<Leaf> {
    pub(super) fn reach(&self) -> Reach {
        let either = |a: Reach, b: Reach| Reach {
            is_own: a.is_own || b.is_own,
            is_of_layers: a.is_of_layers || b.is_of_layers,
            is_borrowed: a.is_borrowed || b.is_borrowed,
        };
        match self {
            Self::Leaf(leaf) => leaf.reach,
            Self::Number(_) | Self::Text(_) => Reach::default(),
            Self::Negative(inner) => inner.reach(),
            Self::First(choices) => choices.iter().map(Self::reach).fold(Reach::default(), either),
            Self::Chain(first, others) => {
                let all = others.iter().map(|(_, operand)| operand.reach()).fold(first.reach(), either);
                let is_product =
                    matches!(others[0].0, super::formula::Operator::Times | super::formula::Operator::Over);
                Reach { is_borrowed: all.is_borrowed && !(is_product && all.is_own), ..all }
            }
        }
    }
}

impl Plan {
    pub(super) fn new(layout: &Layout, selection: &Selection) -> Result<Self, Error> {
        let orders = || layout.orders.iter().map(|order| &order.formula);
        let all = || layout.columns.iter().chain(&layout.groups).chain(&layout.sums).chain(orders());
        let mut titles = HashMap::<_, (&Formula, bool)>::default();
        for formula in all().filter(|formula| formula.title.is_some()) {
            let (known, _) = titles.entry(fold(formula.title())).or_insert((formula, false));
            if known.to_string() != formula.to_string() {
                return Err(refusal(format_args!("two formulas are called {}", formula.title())));
            }
        }
        let tests: Vec<_> = selection.groups.iter().flatten().map(|test| test.field()).collect();
        let mut wanted: Vec<&str> = tests.iter().filter_map(|field| list_title(field)).collect();
        all().for_each(|formula| list_titles(&formula.expression, &mut wanted));
        let lists = Lists::read(&layout.lists, &wanted)?;
        let mut resolver = Resolver {
            titles,
            lists,
            fields: Vec::new(),
            known: HashMap::default(),
            open: Vec::new(),
            parts: 0,
            standing: Standing::Needed,
        };

        let mut items = |formulas: &[Formula]| -> Result<Vec<_>, Error> {
            let mut seen = foldhash::HashSet::default();
            let mut items = formulas.iter().map(|formula| resolver.item(formula)).collect::<Result<Vec<_>, _>>()?;
            items.retain(|item| seen.insert(item.title.clone()));
            Ok(items)
        };
        let (mut columns, groups, sums) = (items(&layout.columns)?, items(&layout.groups)?, items(&layout.sums)?);
        let orders = layout.orders.iter().map(|order| Ok((resolver.item(&order.formula)?, order.is_descending)));
        let orders = orders.collect::<Result<_, Error>>()?;
        let mut tested = Vec::new();
        for field in tests {
            if list_title(field).is_some() || resolver.titled(field).is_some() {
                tested.push((field.clone(), resolver.item(&field.clone().into())?));
            }
        }
        if !groups.is_empty() {
            // A column whose title the groups, the sums or the tests use only defines that title.
            columns.retain(|column| !resolver.titles.get(&fold(&column.title)).is_some_and(|(_, is_used)| *is_used));
            if let Some(Item { title, .. }) = columns.first() {
                return Err(refusal(format_args!(
                    "a group has no single {title}; group by it or sum it, in place of a column"
                )));
            }
        }
        if let Some(Item { title, .. }) = sums.iter().find(|sum| sum.reach.is_borrowed) {
            let cause = "it is the value of another element, such as a storey, and would count once for each in it";
            return Err(refusal(format_args!("cannot sum {title}, since {cause}; select those elements themselves")));
        }
        Ok(Self { columns, groups, sums, orders, tested, fields: resolver.fields, lists: resolver.lists })
    }

    /// The field that is all that the item is.
    pub(super) fn field_of(&self, item: &Item) -> Option<&Field> {
        match item.expression {
            Expression::Leaf(Leaf { source: Source::Field(at), .. }) => Some(&self.fields[at].0),
            _ => None,
        }
    }

    /// The position of the field whose storeys' names the item is, so that it sorts by their elevation.
    pub(super) fn storey_field(&self, item: &Item) -> Option<usize> {
        let Expression::Leaf(Leaf { source: Source::Field(at), .. }) = item.expression else { return None };
        let field = &self.fields[at].0;
        let is_name = matches!(field.target(), Target::Attribute("Name" | "LongName"));
        (is_name && matches!(field.links().last(), Some(Link::Storey | Link::Container | Link::Whole))).then_some(at)
    }
}

fn refusal(message: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Query, message)
}

fn list_title(field: &Field) -> Option<&str> {
    if let Target::List(title) = field.target() { Some(title) } else { None }
}

fn list_titles<'f>(expression: &'f Expression<Field>, titles: &mut Vec<&'f str>) {
    match expression {
        Expression::Leaf(field) => titles.extend(list_title(field)),
        Expression::Number(_) | Expression::Text(_) => {}
        Expression::Negative(inner) => list_titles(inner, titles),
        Expression::First(choices) => choices.iter().for_each(|choice| list_titles(choice, titles)),
        Expression::Chain(first, others) => {
            others.iter().map(|(_, operand)| operand).chain([&**first]).for_each(|it| list_titles(it, titles));
        }
    }
}

struct Resolver<'l> {
    /// By their folded titles, each with whether another formula uses it.
    titles: HashMap<String, (&'l Formula, bool)>,
    lists: Lists,
    fields: Vec<(Field, Standing)>,
    /// The position of each field, by its text and whether it is a typed key's.
    known: HashMap<(String, bool), usize>,
    /// The formulas that are being written out, each of which uses the next.
    open: Vec<&'l str>,
    parts: usize,
    standing: Standing,
}

impl<'l> Resolver<'l> {
    /// The formula whose title the field is.
    fn titled(&mut self, field: &Field) -> Option<&'l Formula> {
        let name = match field.target() {
            Target::Property { set: None, property } if field.is_property() => property,
            _ => field.as_str(),
        };
        let (formula, is_used) = self.titles.get_mut(&fold(name))?;
        *is_used |= self.open.last() != Some(&formula.title());
        Some(formula)
    }

    fn item(&mut self, formula: &Formula) -> Result<Item, Error> {
        self.open.clear();
        let titled = match formula.field() {
            Some(field) => self.titled(field),
            None => self.titles.get(&fold(formula.title())).map(|(formula, _)| *formula),
        };
        self.open.extend(titled.map(Formula::title));
        self.parts = 0;
        let formula = titled.unwrap_or(formula);
        let expression = self.expression(&formula.expression, 0)?;
        let (title, unit, reach) = (formula.title().to_owned(), formula.unit.clone(), expression.reach());
        Ok(Item { title, is_titled: titled.is_some(), unit, decimals: formula.decimals, expression, reach })
    }

    fn expression(&mut self, expression: &Expression<Field>, depth: usize) -> Result<Expression<Leaf>, Error> {
        self.parts += 1;
        if self.parts > MOST_PARTS || depth > DEEPEST {
            let limits = format_args!("more than {MOST_PARTS} parts or {DEEPEST} levels");
            return Err(refusal(format_args!("with the titles that it uses, {} has {limits}", self.open[0])));
        }
        let mut inner = |inner| self.expression(inner, depth + 1);
        Ok(match expression {
            Expression::Number(amount) => Expression::Number(amount.clone()),
            Expression::Text(text) => Expression::Text(text.clone()),
            Expression::Negative(operand) => Expression::Negative(Box::new(inner(operand)?)),
            Expression::First(choices) => {
                let outer = std::mem::replace(&mut self.standing, Standing::Choice);
                let choices =
                    choices.iter().map(|choice| self.expression(choice, depth + 1)).collect::<Result<_, _>>()?;
                self.standing = outer;
                Expression::First(choices)
            }
            Expression::Chain(first, others) => {
                let first = Box::new(inner(first)?);
                let others = others.iter().map(|(operator, operand)| Ok((*operator, inner(operand)?)));
                Expression::Chain(first, others.collect::<Result<_, Error>>()?)
            }
            Expression::Leaf(field) => match self.titled(field) {
                // In `Width [mm] = {Width}`, the field is the property.
                Some(formula) if self.open.last() == Some(&formula.title()) => {
                    self.leaf(field, Standing::InNamesake)?
                }
                Some(formula) if let Some(at) = self.open.iter().position(|title| *title == formula.title()) => {
                    let cycle = self.open[at..].join(" uses ");
                    return Err(refusal(format_args!("the titles make a cycle: {cycle} uses {}", formula.title())));
                }
                Some(formula) => {
                    self.open.push(formula.title());
                    let written_out = self.expression(&formula.expression, depth + 1)?;
                    self.open.pop();
                    written_out
                }
                None => self.leaf(field, self.standing)?,
            },
        })
    }

    fn leaf(&mut self, field: &Field, standing: Standing) -> Result<Expression<Leaf>, Error> {
        if let Some(title) = list_title(field) {
            let (list, column) = self.lists.column(title)?.ok_or_else(|| field.lacks_list())?;
            let reach = Reach { is_of_layers: self.lists.key(list).is_of_material(), ..Reach::default() };
            return Ok(Expression::Leaf(Leaf { source: Source::List(list, column), reach }));
        }
        let at = *self.known.entry((field.as_str().to_owned(), field.is_typed())).or_insert_with(|| {
            self.fields.push((field.clone(), standing));
            self.fields.len() - 1
        });
        self.fields[at].1 = self.fields[at].1.max(standing);
        let (is_of_layers, is_borrowed) = (field.is_of_material(), field.is_of_other_element());
        let reach = Reach { is_own: !is_of_layers && !is_borrowed, is_of_layers, is_borrowed };
        Ok(Expression::Leaf(Leaf { source: Source::Field(at), reach }))
    }
}
