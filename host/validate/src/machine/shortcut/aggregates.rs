//! A shortcut's aggregates. None is ever changed, so one that ends the scratch's elements can grow without a copy.

use smallvec::SmallVec;
use stepform_express::{Aggregate, EntityId, Type};
use stepform_model::List;

use super::atom::{Atom, Sort};
use super::{Code, MOST_LISTS, Scratch};
use crate::code::Coercion;
use crate::index::{FrameSlot, InstanceIndex};
use crate::machine::Machine;
use crate::natives::Native;

/// An aggregate that is still in the model.
#[derive(Clone, Copy)]
pub(super) struct StoredList<'e> {
    list: List<'e>,
    element: &'e Type,
    /// What it is once it is loaded.
    sort: Sort,
}

/// What a declaration makes of an aggregate; `None` for an array, or an aggregate of aggregates.
#[derive(Clone, Copy)]
pub(super) struct Declared(Option<Sort>);

impl From<&Coercion> for Declared {
    #[inline]
    fn from(coercion: &Coercion) -> Self {
        Self(Sort::of_kind(coercion.kind).filter(|_| coercion.element.is_none()))
    }
}

impl Scratch<'_> {
    /// The elements that have been added from `first` on.
    #[inline(always)]
    pub(super) fn since(&self, first: usize, sort: Sort) -> Atom {
        Atom::span(sort, first, self.elements.len() - first)
    }

    pub(super) fn gather(&mut self, elements: &[Atom], sort: Sort) -> Option<Atom> {
        self.spend(elements.len()).filter(|()| !elements.iter().any(|element| element.is_aggregate()))?;
        self.elements.extend_from_slice(elements);
        Some(self.since(self.elements.len() - elements.len(), sort))
    }

    /// The kind of an aggregate, wherever its elements are.
    #[inline]
    pub(super) fn sort_of(&self, all: Atom) -> Option<Sort> {
        if all.sort == Sort::Stored { Some(self.lists.get(all.first())?.sort) } else { Some(all.sort) }
    }
}

impl<'e> Machine<'e> {
    #[inline(always)]
    pub(super) fn stored_atom(&mut self, list: List<'e>, declared: &'e Aggregate) -> Option<Atom> {
        (self.scratch.lists.len() < MOST_LISTS).then_some(())?;
        self.scratch.lists.push(StoredList { list, element: &declared.element, sort: Sort::of_kind(declared.kind)? });
        Some(Atom::span(Sort::Stored, self.scratch.lists.len() - 1, list.len()))
    }

    /// The element at a position from 0, or `?` if there is none.
    #[inline]
    pub(super) fn element_atom(&mut self, all: Atom, position: usize) -> Option<Atom> {
        if Some(position) >= all.size() {
            return Some(Atom::INDETERMINATE);
        }
        if all.sort != Sort::Stored {
            return self.scratch.elements.get(all.first() + position).copied();
        }
        let StoredList { list, element, .. } = *self.scratch.lists.get(all.first())?;
        self.converted(list, position, element)
    }

    /// IN
    pub(super) fn atom_in(&mut self, wanted: Atom, all: Atom) -> Option<Option<bool>> {
        let Some(size) = all.size().filter(|_| !wanted.is_indeterminate()) else { return Some(None) };
        self.scratch.spend(size / 4)?;
        let mut verdict = Some(false);
        for position in 0..size {
            let element = self.element_atom(all, position)?;
            match self.scratch.equal(element, wanted, false)? {
                Some(true) => return Some(Some(true)),
                found => verdict = found.and(verdict),
            }
        }
        Some(verdict)
    }

    /// `all` is last among the scratch's elements, and so is the result.
    fn with_elements(&mut self, mut all: Atom, added: Atom) -> Option<Atom> {
        for position in 0..added.size().unwrap_or(1) {
            let element = if added.is_aggregate() { self.element_atom(added, position)? } else { added };
            self.scratch.spend(1).filter(|()| !element.is_aggregate())?;
            if all.sort != Sort::Set || self.atom_in(element, all)? != Some(true) {
                self.scratch.elements.push(element);
                all = self.scratch.since(all.first(), all.sort);
            }
        }
        Some(all)
    }

    fn copied_as(&mut self, all: Atom, sort: Sort) -> Option<Atom> {
        self.with_elements(Atom::span(sort, self.scratch.elements.len(), 0), all)
    }

    pub(super) fn distinct_atoms(&mut self, all: Atom) -> Option<Atom> {
        self.copied_as(all, Sort::Set)
    }

    /// `+` with an aggregate on the left.
    pub(super) fn united(&mut self, left: Atom, right: Atom) -> Option<Atom> {
        let (own, other) = (self.scratch.sort_of(left)?, self.scratch.sort_of(right)?);
        let all = if left.is_initialiser() && right.is_aggregate() {
            self.copied_as(left, other)?
        } else if left.sort != Sort::Stored && left.range().end == self.scratch.elements.len() {
            left
        } else {
            // A set of the model may list an element twice, and then still does.
            let copy = self.copied_as(left, Sort::Bag)?;
            self.scratch.since(copy.first(), own)
        };
        self.with_elements(all, right)
    }

    /// Gives an aggregate the kind of the variable that it is assigned to.
    #[inline(always)]
    pub(super) fn coerced(&mut self, value: Atom, declared: Option<Declared>) -> Option<Atom> {
        match declared {
            Some(Declared(sort)) if value.is_aggregate() => self.of_sort(value, sort?),
            _ => Some(value),
        }
    }

    fn of_sort(&mut self, all: Atom, sort: Sort) -> Option<Atom> {
        if self.scratch.sort_of(all)? == sort { Some(all) } else { self.copied_as(all, sort) }
    }

    #[inline(always)]
    pub(super) fn passes_atom(&mut self, variable: FrameSlot, condition: &Code, element: Atom) -> Option<bool> {
        *self.scratch.variable(variable)? = element;
        Some(condition.run(self)?.logical() == Some(true))
    }

    /// Those instances of an entity that an item has for a context, in the order of the file.
    pub(super) fn contexts_atom(&mut self, native: &Native, item: Atom, entity: EntityId) -> Option<Atom> {
        let mut contexts = self.with_few_contexts(native, item.index()?, SmallVec::<[InstanceIndex; 4]>::from_slice)?;
        contexts.sort_unstable();
        self.scratch.spend(contexts.len())?;
        let (first, model) = (self.scratch.elements.len(), self.model);
        let wanted = contexts.iter().filter(|context| context.within(model).is_a(entity));
        self.scratch.elements.extend(wanted.copied().map(Atom::instance));
        Some(self.scratch.since(first, Sort::Set))
    }
}
