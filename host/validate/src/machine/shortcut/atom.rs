//! A value that fits in two registers. It does not know its defined type, so whatever asks for that gives up.

use std::ops::Range;

use stepform_express::AggregateKind;

use super::{MOST_TEXT, Scratch};
use crate::index::InstanceIndex;
use crate::machine::Machine;
use crate::value::Val;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Sort {
    #[default]
    Indeterminate,
    Logical,
    Integer,
    Real,
    Instance,
    // These are ranges of the scratch's texts.
    String,
    Enumerator,
    /// One of the scratch's lists, and its size.
    Stored,
    // These are ranges of the scratch's elements, none of which is an aggregate itself.
    Initialiser,
    List,
    Bag,
    Set,
}

/// An enum with a payload of its own for each sort would be passed through memory.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Atom {
    pub(super) sort: Sort,
    bits: u64,
}

impl Sort {
    /// Arrays have bounds, which an atom lacks.
    #[inline]
    pub(super) fn of_kind(kind: AggregateKind) -> Option<Self> {
        match kind {
            AggregateKind::List => Some(Self::List),
            AggregateKind::Bag => Some(Self::Bag),
            AggregateKind::Set => Some(Self::Set),
            _ => None,
        }
    }
}

impl Atom {
    pub(super) const INDETERMINATE: Self = Self { sort: Sort::Indeterminate, bits: 0 };

    #[inline(always)]
    pub(super) fn of_logical(logical: Option<bool>) -> Self {
        Self { sort: Sort::Logical, bits: logical.map_or(2, u64::from) }
    }

    #[inline(always)]
    pub(super) fn truth(truth: bool) -> Self {
        Self::of_logical(Some(truth))
    }

    #[inline(always)]
    pub(super) fn of_integer(integer: i64) -> Self {
        Self { sort: Sort::Integer, bits: integer as u64 }
    }

    #[inline(always)]
    pub(super) fn count(count: Option<usize>) -> Self {
        count.map_or(Self::INDETERMINATE, |count| Self::of_integer(count as i64))
    }

    #[inline(always)]
    pub(super) fn real(real: f64) -> Self {
        Self { sort: Sort::Real, bits: real.to_bits() }
    }

    #[inline(always)]
    pub(super) fn instance(index: InstanceIndex) -> Self {
        Self { sort: Sort::Instance, bits: index.into() }
    }

    /// The limits of a shortcut keep `first` small, and a model's lists have a length of 32 bits.
    #[inline(always)]
    pub(super) fn span(sort: Sort, first: usize, length: usize) -> Self {
        Self { sort, bits: (first as u64) << 32 | length as u64 }
    }

    #[inline(always)]
    pub(super) fn first(self) -> usize {
        (self.bits >> 32) as usize
    }

    #[inline(always)]
    pub(super) fn range(self) -> Range<usize> {
        self.first()..self.first() + self.bits as u32 as usize
    }

    #[inline(always)]
    pub(super) fn is_indeterminate(self) -> bool {
        self.sort == Sort::Indeterminate
    }

    #[inline(always)]
    pub(super) fn is_initialiser(self) -> bool {
        self.sort == Sort::Initialiser
    }

    #[inline(always)]
    pub(super) fn is_aggregate(self) -> bool {
        self.sort as u8 >= Sort::Stored as u8
    }

    /// Anything but TRUE and FALSE counts as UNKNOWN.
    #[inline(always)]
    pub(super) fn logical(self) -> Option<bool> {
        (self.sort == Sort::Logical && self.bits < 2).then_some(self.bits == 1)
    }

    #[inline(always)]
    pub(super) fn integer(self) -> Option<i64> {
        (self.sort == Sort::Integer).then_some(self.bits as i64)
    }

    #[inline(always)]
    pub(super) fn number(self) -> Option<f64> {
        match self.sort {
            Sort::Integer => Some(self.bits as i64 as f64),
            Sort::Real => Some(f64::from_bits(self.bits)),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn index(self) -> Option<InstanceIndex> {
        (self.sort == Sort::Instance).then_some(InstanceIndex(self.bits as u32))
    }

    #[inline(always)]
    pub(super) fn size(self) -> Option<usize> {
        self.is_aggregate().then_some(self.bits as u32 as usize)
    }

    /// For the machine, if it is a number or `?`.
    #[inline]
    pub(super) fn to_number<'e>(self) -> Option<Val<'e>> {
        match self.sort {
            Sort::Indeterminate => Some(Val::Indeterminate),
            Sort::Integer => Some(Val::Integer(self.integer()?, None)),
            _ => Some(Val::Real(self.number()?, None)),
        }
    }
}

impl Scratch<'_> {
    #[inline]
    pub(super) fn keep_text(&mut self, sort: Sort, text: &str) -> Option<Atom> {
        (self.texts.len() + text.len() <= MOST_TEXT).then_some(())?;
        self.texts.extend_from_slice(text.as_bytes());
        Some(Atom::span(sort, self.texts.len() - text.len(), text.len()))
    }

    #[inline]
    pub(super) fn text(&self, atom: Atom) -> Option<&[u8]> {
        self.texts.get(atom.range())
    }
}

impl<'e> Machine<'e> {
    #[inline(always)]
    pub(super) fn atom_of(&mut self, value: &Val<'e>) -> Option<Atom> {
        match value {
            Val::Instance(index) => Some(Atom::instance(*index)),
            Val::Integer(integer, _) => Some(Atom::of_integer(*integer)),
            Val::Real(real, _) => Some(Atom::real(*real)),
            _ => self.atom_of_other(value),
        }
    }

    fn atom_of_other(&mut self, value: &Val<'e>) -> Option<Atom> {
        match value {
            Val::Indeterminate => Some(Atom::INDETERMINATE),
            Val::Logical(logical, _) => Some(Atom::of_logical(*logical)),
            Val::String(text, _) => self.scratch.keep_text(Sort::String, text),
            Val::Enumerator(item, _) => self.scratch.keep_text(Sort::Enumerator, item),
            Val::Stored(stored) => {
                self.stored_atom(self.model.list_at(stored.address, stored.count as usize)?, self.declared(stored)?)
            }
            _ => None,
        }
    }
}
