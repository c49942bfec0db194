//! A quick way through short, plain evaluations, which nearly all are.
//!
//! Code becomes closures over [atoms](Atom), which need no allocation and no cache. A shortcut gives the very value
//! that the machine would, or gives up with `None`: at a construct that it lacks, or after a few hundred steps. Whether
//! it gives up depends only on the code and the model, never on what the thread has done before.

mod aggregates;
mod atom;
mod expression;
mod instances;
mod operators;
mod statement;

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::OnceLock;

use stepform_express::AlgorithmId;

use super::Machine;
use crate::code::{Field, Formula, Node, Query};
use crate::index::{FrameSlot, InstanceIndex};
use crate::value::Val;
use atom::Atom;
use statement::{Block, Flow};

/// Beyond this, the machine's indexes and its memory of results are worth more than a shortcut's speed.
const MOST_STEPS: u64 = 512;
/// A shortcut takes no more than this share of the budget, so that a small budget still stops a rule.
const SHARE_OF_BUDGET: u64 = 8;
/// What it may read of the model without a step: bytes of strings, and aggregates.
const MOST_TEXT: usize = 8192;
const MOST_LISTS: usize = 2048;
/// These two limit the stack that a shortcut needs: calls inside one another, and the height of the code of each.
const MOST_CALLS: u32 = 12;
const GREATEST_HEIGHT: usize = 32;

trait Closure<T>: Fn(&mut Machine<'_>) -> Option<T> + Send + Sync + UnwindSafe + RefUnwindSafe {}
impl<T, F: Fn(&mut Machine<'_>) -> Option<T> + Send + Sync + UnwindSafe + RefUnwindSafe> Closure<T> for F {}

/// An expression. The commonest operands need no call.
enum Code {
    Variable(FrameSlot),
    Constant(Atom),
    Computed(Box<dyn Closure<Atom>>),
}

impl Code {
    fn new(compute: impl Fn(&mut Machine<'_>) -> Option<Atom> + Closure<Atom> + 'static) -> Self {
        Self::Computed(Box::new(compute))
    }

    #[inline(always)]
    fn run(&self, machine: &mut Machine<'_>) -> Option<Atom> {
        match self {
            Self::Computed(compute) => compute(machine),
            Self::Variable(slot) => machine.scratch.variable(*slot).copied(),
            Self::Constant(atom) => Some(*atom),
        }
    }
}

/// The closures for a formula or a query's condition, which are made when first needed.
#[derive(Default)]
pub(crate) struct Shortcut(OnceLock<Code>);

/// The same for the statements of a function.
#[derive(Default)]
pub(crate) struct BodyShortcut(OnceLock<Block>);

impl Shortcut {
    #[inline]
    fn of(&self, node: &Node) -> &Code {
        self.0.get_or_init(|| Code::of(node, GREATEST_HEIGHT))
    }
}

impl fmt::Debug for Shortcut {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("Shortcut")
    }
}

impl fmt::Debug for BodyShortcut {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("BodyShortcut")
    }
}

/// All that one shortcut's atoms refer to. The next one starts it afresh.
#[derive(Default)]
pub(super) struct Scratch<'e> {
    variables: Vec<Atom>,
    /// Where the current frame starts among those.
    base: usize,
    calls: u32,
    steps_left: usize,
    /// What RETURN has just been given.
    returned: Atom,
    texts: Vec<u8>,
    elements: Vec<Atom>,
    lists: Vec<aggregates::StoredList<'e>>,
}

impl Scratch<'_> {
    #[inline(always)]
    fn variable(&mut self, slot: FrameSlot) -> Option<&mut Atom> {
        self.variables.get_mut(self.base + slot)
    }

    /// The value of a [`Node::Hoisted`], and whether it has been computed.
    #[inline(always)]
    fn hoisted(&mut self, slot: FrameSlot) -> Option<&mut [Atom; 2]> {
        self.variables.get_mut(self.base + slot..)?.first_chunk_mut()
    }

    #[inline(always)]
    fn forget(&mut self, hoisted: &[FrameSlot]) -> Option<()> {
        hoisted.iter().try_for_each(|&slot| self.hoisted(slot).map(|kept| *kept = [Atom::INDETERMINATE; 2]))
    }

    #[inline(always)]
    fn spend(&mut self, steps: usize) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(steps)?;
        Some(())
    }
}

impl<'e> Machine<'e> {
    /// Gives the steps that it has.
    #[inline(always)]
    fn start_shortcut(&mut self, budget: u64) -> Option<usize> {
        let scratch = &mut self.scratch;
        scratch.variables.clear();
        scratch.texts.clear();
        scratch.elements.clear();
        scratch.lists.clear();
        (scratch.base, scratch.calls) = (0, 0);
        scratch.steps_left = MOST_STEPS.min(budget / SHARE_OF_BUDGET) as usize;
        self.evaluator.optimises.then_some(scratch.steps_left)
    }

    /// A rule's outcome, with `subject` as SELF.
    #[inline]
    pub(crate) fn rule_by_shortcut(&mut self, rule: &Formula, subject: &Val<'e>, budget: u64) -> Option<Option<bool>> {
        self.start_shortcut(budget)?;
        let subject = self.atom_of(subject)?;
        Some(self.formula_on(rule, subject)?.logical())
    }

    /// An attribute's value without its defined type, if it is a number or `?`.
    #[inline]
    pub(crate) fn number_by_shortcut(&mut self, index: InstanceIndex, field: Field, budget: u64) -> Option<Val<'e>> {
        self.start_shortcut(budget)?;
        self.attribute_atom(index, field)?.to_number()
    }

    /// Whether an instance passes a query that reads no other variable.
    #[inline]
    pub(super) fn passes_by_shortcut(&mut self, query: &Query, element: InstanceIndex) -> Option<bool> {
        let steps = self.start_shortcut(self.budget).filter(|_| self.tasks.allows_shortcuts())?;
        self.scratch.variables.resize(self.stack.len() - self.base, Atom::INDETERMINATE);
        let passes = self.passes_atom(query.variable, query.shortcut.of(&query.condition), Atom::instance(element));
        self.tasks.shortcut_steps += (steps - self.scratch.steps_left) as u64;
        passes
    }

    /// Runs `work` in a frame of so many slots, whose first ones are filled from `base` on.
    #[inline(always)]
    fn in_frame(&mut self, base: usize, slots: usize, work: impl FnOnce(&mut Self) -> Option<Atom>) -> Option<Atom> {
        let scratch = &mut self.scratch;
        scratch.spend(1).filter(|()| scratch.calls < MOST_CALLS)?;
        while scratch.variables.len() < base + slots {
            scratch.variables.push(Atom::INDETERMINATE);
        }
        scratch.calls += 1;
        let outer = std::mem::replace(&mut scratch.base, base);
        let value = work(self)?;
        self.scratch.variables.truncate(base);
        self.scratch.calls -= 1;
        self.scratch.base = outer;
        Some(value)
    }

    #[inline]
    fn formula_on(&mut self, formula: &Formula, subject: Atom) -> Option<Atom> {
        let base = self.scratch.variables.len();
        self.scratch.variables.push(subject);
        let value = self.in_frame(base, formula.slots, |machine| formula.shortcut.of(&formula.node).run(machine))?;
        self.coerced(value, formula.coercion.as_ref().map(Into::into))
    }

    #[inline]
    fn function_on(&mut self, id: AlgorithmId, arguments: &[Code]) -> Option<Atom> {
        let (routine, base) = (self.evaluator.routine(id), self.scratch.variables.len());
        if let Some(native) = &routine.native {
            return self.native_on(native, arguments);
        }
        for (argument, coercion) in arguments.iter().zip(&routine.parameters) {
            let value = argument.run(self)?;
            // An argument keeps its own kind, unless it is an initialiser and so has none.
            let value = self.coerced(value, coercion.as_ref().filter(|_| value.is_initialiser()).map(Into::into))?;
            self.scratch.variables.push(value);
        }
        let body = routine.shortcut.0.get_or_init(|| Block::of(&routine.body, GREATEST_HEIGHT));
        let value = self.in_frame(base, routine.slots, |machine| match body.run(machine)? {
            Flow::Return => Some(machine.scratch.returned),
            _ => Some(Atom::INDETERMINATE),
        })?;
        self.coerced(value, routine.result.as_ref().map(Into::into))
    }
}
