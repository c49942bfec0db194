//! Borrowed views of the values in a model.

use std::fmt;

use stepform_diagnostic::shortened;

use crate::cells::{Cells, Tag};
use crate::{Data, Instance, Model};

/// A value as the file has it, whether or not it suits its attribute. It prints as Part 21.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Value<'m> {
    /// `$`, or a value that the record lacks.
    Unset,
    /// `*`
    Derived,
    /// An integer.
    Integer(i64),
    /// A real, always finite.
    Real(f64),
    /// `.T.`, `.F.` or, as `None`, `.U.`; also an enumerator that is called T, F or U.
    Logical(Option<bool>),
    /// A string, with its escapes decoded.
    String(&'m str),
    /// A binary's digits: the number of padding bits, then hexadecimal. See [`Bits`](crate::Bits).
    Binary(&'m str),
    /// An enumerator, in upper case and without its dots.
    Enumeration(&'m str),
    /// A reference to an instance of this model.
    Reference(Instance<'m>),
    /// A reference to an id that no instance of this model has.
    Dangling(u64),
    /// Any aggregate.
    List(List<'m>),
    /// A value with the name of its type, as in a SELECT.
    Typed(Typed<'m>),
    /// A value instance or a constant of edition 3: `@12`, `@PI`, `#ORIGIN`.
    Name(&'m str),
    /// Text that is no Part 21 value, as it is written.
    Unreadable(&'m str),
}

/// The elements of an aggregate, or the values of a record.
#[derive(Clone, Copy)]
pub struct List<'m> {
    model: &'m Model,
    cells: &'m Cells,
    first: u32,
    count: u32,
}

/// `LENGTH_MEASURE(1.)`
#[derive(Clone, Copy, Debug)]
pub struct Typed<'m>(List<'m>);

impl<'m> Value<'m> {
    #[inline(always)]
    pub(crate) fn at(model: &'m Model, cells: &'m Cells, at: usize) -> Self {
        let cell = cells.get(at);
        match cell.tag {
            Tag::Unset => Self::Unset,
            Tag::Derived => Self::Derived,
            Tag::Integer => Self::Integer(cell.data as i64),
            Tag::Real => Self::Real(f64::from_bits(cell.data)),
            Tag::Logical => Self::Logical((cell.data < 2).then_some(cell.data == 1)),
            Tag::Reference => Self::Reference(Instance::new(model, cell.data as u32)),
            Tag::Dangling => Self::Dangling(cell.data),
            Tag::String => Self::String(cells.text_of(cell)),
            Tag::Binary => Self::Binary(cells.text_of(cell)),
            Tag::Enumeration => Self::Enumeration(cells.text_of(cell)),
            Tag::Name => Self::Name(cells.text_of(cell)),
            Tag::Unreadable => Self::Unreadable(cells.text_of(cell)),
            Tag::List => Self::List(List::at(model, cells, at)),
            Tag::Typed => Self::Typed(Typed(List::at(model, cells, at))),
        }
    }

    /// The value inside any names of types.
    #[inline]
    pub fn untyped(mut self) -> Self {
        while let Self::Typed(typed) = self {
            self = typed.value();
        }
        self
    }

    /// Whether it is `$`.
    pub fn is_unset(self) -> bool {
        matches!(self, Self::Unset)
    }

    /// An integer, typed or not.
    pub fn as_integer(self) -> Option<i64> {
        if let Self::Integer(integer) = self.untyped() { Some(integer) } else { None }
    }

    /// A real or an integer, typed or not.
    pub fn as_real(self) -> Option<f64> {
        if let Self::Real(real) = self.untyped() { Some(real) } else { self.as_integer().map(|integer| integer as f64) }
    }

    /// `.T.` or `.F.`, typed or not.
    pub fn as_bool(self) -> Option<bool> {
        if let Self::Logical(logical) = self.untyped() { logical } else { None }
    }

    /// A string, typed or not.
    pub fn as_str(self) -> Option<&'m str> {
        if let Self::String(text) = self.untyped() { Some(text) } else { None }
    }

    /// An enumerator in upper case, typed or not; `T`, `F` and `U` too.
    pub fn as_enumerator(self) -> Option<&'m str> {
        match self.untyped() {
            Self::Enumeration(item) => Some(item),
            Self::Logical(logical) => Some(logical.map_or("U", |truth| if truth { "T" } else { "F" })),
            _ => None,
        }
    }

    /// The instance that it refers to.
    pub fn as_instance(self) -> Option<Instance<'m>> {
        if let Self::Reference(instance) = self.untyped() { Some(instance) } else { None }
    }

    /// An aggregate, typed or not.
    pub fn as_list(self) -> Option<List<'m>> {
        if let Self::List(list) = self.untyped() { Some(list) } else { None }
    }

    /// Visits each instance that it refers to, at any depth, in the order of the file.
    pub fn for_each_reference(self, visit: &mut impl FnMut(Instance<'m>)) {
        match self {
            Self::Reference(instance) => visit(instance),
            Self::List(list) | Self::Typed(Typed(list)) => list.for_each_reference(visit),
            _ => {}
        }
    }

    /// Its Part 21 text, cut to about `width` characters. A long list costs no more than a short one.
    pub fn excerpt(self, width: usize) -> String {
        let mut text = String::new();
        self.write_excerpt(&mut text, width);
        shortened(&text, width).into()
    }

    fn write_excerpt(self, text: &mut String, width: usize) {
        match self {
            Self::List(list) => {
                text.push('(');
                for (position, element) in list.iter().enumerate() {
                    if text.len() > 4 * width {
                        break;
                    }
                    text.push_str(if position > 0 { "," } else { "" });
                    element.write_excerpt(text, width);
                }
                text.push(')');
            }
            Self::Typed(typed) => {
                text.extend([typed.name(), "("]);
                typed.value().write_excerpt(text, width);
                text.push(')');
            }
            Self::String(string) => text.extend("'".chars().chain(string.chars().take(width)).chain("'".chars())),
            other => Data::from(other).write(text),
        }
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        Data::from(*self).fmt(out)
    }
}

impl<'m> List<'m> {
    /// It is empty if the cell is no group.
    #[inline]
    pub(crate) fn at(model: &'m Model, cells: &'m Cells, at: usize) -> Self {
        let cell = cells.get(at);
        let range = if matches!(cell.tag, Tag::List | Tag::Typed) { cell.range() } else { 0..0 };
        Self { model, cells, first: range.start as u32, count: range.len() as u32 }
    }

    /// The number of elements.
    #[inline]
    pub fn len(self) -> usize {
        self.count as usize
    }

    /// Whether there are none.
    pub fn is_empty(self) -> bool {
        self.count == 0
    }

    /// The element at a position, from 0.
    #[inline(always)]
    pub fn get(self, position: usize) -> Option<Value<'m>> {
        if position < self.len() { Some(Value::at(self.model, self.cells, self.cell(position))) } else { None }
    }

    /// The elements in order.
    #[inline]
    pub fn iter(self) -> impl ExactSizeIterator<Item = Value<'m>> + DoubleEndedIterator + Clone {
        (0..self.len()).map(move |position| Value::at(self.model, self.cells, self.cell(position)))
    }

    /// All the elements at once, if each is a real.
    pub fn as_reals(self) -> Option<&'m [f64]> {
        self.cells.reals(self.cell(0)..self.cell(self.len()))
    }

    #[inline]
    pub(crate) fn cell(self, position: usize) -> usize {
        self.first as usize + position
    }

    /// The element as a list, which is empty if it is absent or something else.
    #[inline]
    pub(crate) fn sublist(self, position: usize) -> Self {
        Self::at(self.model, self.cells, if position < self.len() { self.cell(position) } else { usize::MAX })
    }

    fn for_each_reference(self, visit: &mut impl FnMut(Instance<'m>)) {
        let mut visit = |target| visit(Instance::new(self.model, target));
        self.cells.for_each_target(self.cell(0)..self.cell(self.len()), &mut visit);
    }

    /// Visits the position of each instance that one element refers to.
    #[inline]
    pub(crate) fn targets_at(self, position: usize, mut visit: impl FnMut(u32)) {
        self.cells.targets_at(self.cell(position), &mut visit);
    }

    #[inline]
    pub(crate) fn block(self) -> u32 {
        self.cells.number
    }

    #[inline]
    pub(crate) fn in_block(model: &'m Model, cells: &'m Cells, first: u32, count: u32) -> Self {
        Self { model, cells, first, count }
    }
}

impl fmt::Debug for List<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.iter()).finish()
    }
}

impl<'m> Typed<'m> {
    /// The type's name, in upper case.
    #[inline]
    pub fn name(self) -> &'m str {
        self.0.cells.text_of(self.0.cells.get(self.0.cell(0)))
    }

    /// The value inside.
    #[inline]
    pub fn value(self) -> Value<'m> {
        Value::at(self.0.model, self.0.cells, self.cell())
    }

    pub(crate) fn cell(self) -> usize {
        self.0.cell(1)
    }

    pub(crate) fn block(self) -> u32 {
        self.0.block()
    }
}
