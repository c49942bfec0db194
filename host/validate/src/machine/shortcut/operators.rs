//! Comparison and arithmetic on atoms.

use std::cmp::Ordering;

use stepform_express::syntax::Operator;

use super::Scratch;
use super::atom::{Atom, Sort};
use crate::machine::Machine;

/// For a comparison, whether it holds when the left operand is less, equal and greater.
#[derive(Clone, Copy)]
pub(super) struct Comparison {
    operator: Operator,
    holds: [bool; 3],
}

impl Comparison {
    pub(super) fn of(operator: Operator) -> Option<Self> {
        let holds = match operator {
            Operator::Equal | Operator::Same => [false, true, false],
            Operator::NotEqual | Operator::NotSame => [true, false, true],
            Operator::Less => [true, false, false],
            Operator::LessEqual => [true, true, false],
            Operator::Greater => [false, false, true],
            Operator::GreaterEqual => [false, true, true],
            _ => return None,
        };
        Some(Self { operator, holds })
    }

    #[inline(always)]
    fn holds_for(self, order: Ordering) -> bool {
        self.holds[(order as i8 + 1) as usize]
    }
}

impl Scratch<'_> {
    #[inline(always)]
    pub(super) fn compare(&self, comparison: Comparison, left: Atom, right: Atom) -> Option<Option<bool>> {
        match left.integer().zip(right.integer()) {
            Some((left, right)) => Some(Some(comparison.holds_for(left.cmp(&right)))),
            None => self.compare_others(comparison, left, right),
        }
    }

    fn compare_others(&self, comparison: Comparison, left: Atom, right: Atom) -> Option<Option<bool>> {
        use Operator::{Equal, NotEqual, NotSame, Same};
        if let operator @ (Equal | NotEqual | Same | NotSame) = comparison.operator {
            let is_equal = self.equal(left, right, matches!(operator, Equal | NotEqual))?;
            return Some(is_equal.map(|is_equal| is_equal == comparison.holds_for(Ordering::Equal)));
        }
        let order = match left.number().zip(right.number()) {
            Some((left, right)) => left.partial_cmp(&right),
            None if left.is_indeterminate() || right.is_indeterminate() => None,
            None => return None,
        };
        Some(order.map(|order| comparison.holds_for(order)))
    }

    #[inline]
    pub(super) fn equal(&self, left: Atom, right: Atom, by_value: bool) -> Option<Option<bool>> {
        Some(Some(match (left.sort, right.sort) {
            (Sort::Indeterminate, _) | (_, Sort::Indeterminate) => return Some(None),
            // Two instances may still have equal values.
            (Sort::Instance, Sort::Instance) => Some(left.index() == right.index()).filter(|&is| is || !by_value)?,
            (Sort::Integer, Sort::Integer) => left.integer() == right.integer(),
            (Sort::String, Sort::String) => self.text(left)? == self.text(right)?,
            (Sort::Enumerator, Sort::Enumerator) => self.text(left)?.eq_ignore_ascii_case(self.text(right)?),
            (Sort::Logical, Sort::Logical) => left.logical() == right.logical(),
            _ if left.is_aggregate() && right.is_aggregate() => return None,
            _ => left.number().is_some() && left.number() == right.number(),
        }))
    }
}

impl Machine<'_> {
    #[inline]
    pub(super) fn arithmetic_on(&mut self, operator: Operator, left: Atom, right: Atom) -> Option<Atom> {
        let exact = left.integer().zip(right.integer()).and_then(|(left, right)| match operator {
            Operator::Add => left.checked_add(right),
            Operator::Subtract => left.checked_sub(right),
            _ => None,
        });
        exact.map(Atom::of_integer).or_else(|| self.other_arithmetic_on(operator, left, right))
    }

    fn other_arithmetic_on(&mut self, operator: Operator, left: Atom, right: Atom) -> Option<Atom> {
        if left.is_indeterminate() || right.is_indeterminate() {
            return Some(Atom::INDETERMINATE);
        }
        if left.is_aggregate() && operator == Operator::Add {
            return self.united(left, right);
        }
        let result = self.arithmetic(operator, &left.to_number()?, &right.to_number()?).ok()?;
        self.atom_of(&result)
    }
}
