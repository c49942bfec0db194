//! From statements to closures.

use super::atom::Atom;
use super::{Closure, Code};
use crate::code::{Place, Repeat, Statement};
use crate::machine::Machine;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Flow {
    Next,
    Skip,
    Escape,
    Return,
}

type Action = Box<dyn Closure<Flow>>;

fn action(act: impl Fn(&mut Machine<'_>) -> Option<Flow> + Closure<Flow> + 'static) -> Action {
    Box::new(act)
}

pub(super) struct Block(Box<[Action]>);

impl Block {
    /// As [`Code::of`].
    pub(super) fn of(statements: &[Statement], height: usize) -> Self {
        let lower = |statement| height.checked_sub(1).and_then(|height| lowered(statement, height));
        Self(statements.iter().map(|statement| lower(statement).unwrap_or_else(|| action(|_| None))).collect())
    }

    #[inline(always)]
    pub(super) fn run(&self, machine: &mut Machine<'_>) -> Option<Flow> {
        for act in &self.0 {
            match act(machine)? {
                Flow::Next => {}
                flow => return Some(flow),
            }
        }
        Some(Flow::Next)
    }
}

fn lowered(statement: &Statement, height: usize) -> Option<Action> {
    let (code, block) = (|node| Code::of(node, height), |statements| Block::of(statements, height));
    Some(match statement {
        Statement::Assign(Place { outer: None, slot, path }, value, coercion) if path.is_empty() => {
            let (slot, value, declared) = (*slot, code(value), coercion.as_ref().map(Into::into));
            action(move |machine| {
                let value = value.run(machine)?;
                *machine.scratch.variable(slot)? = machine.coerced(value, declared)?;
                Some(Flow::Next)
            })
        }
        Statement::If(condition, then, otherwise) => {
            let (condition, then, otherwise) = (code(condition), block(then), block(otherwise));
            action(move |machine| {
                (if condition.run(machine)?.logical() == Some(true) { &then } else { &otherwise }).run(machine)
            })
        }
        Statement::Case(selector, arms, otherwise) => {
            let arms: Box<[(Box<[_]>, _)]> = arms
                .iter()
                .map(|(labels, chosen)| (labels.iter().map(code).collect(), block(std::slice::from_ref(chosen))))
                .collect();
            case(code(selector), arms, block(otherwise))
        }
        Statement::Return(value) => {
            let value = code(value);
            action(move |machine| {
                machine.scratch.returned = value.run(machine)?;
                Some(Flow::Return)
            })
        }
        Statement::Repeat(repeat) => counted_loop(repeat, height)?,
        Statement::Block(body) => whole(block(body)),
        Statement::Opening(opening) => whole(block(&opening.body)),
        Statement::Escape => action(|_| Some(Flow::Escape)),
        Statement::Skip => action(|_| Some(Flow::Skip)),
        _ => return None,
    })
}

fn whole(body: Block) -> Action {
    action(move |machine| body.run(machine))
}

fn case(selector: Code, arms: Box<[(Box<[Code]>, Block)]>, otherwise: Block) -> Action {
    action(move |machine| {
        let selector = selector.run(machine)?;
        for (labels, chosen) in &arms {
            for label in labels {
                let label = label.run(machine)?;
                if machine.scratch.equal(selector, label, true)? == Some(true) {
                    return chosen.run(machine);
                }
            }
        }
        otherwise.run(machine)
    })
}

/// One that counts up by 1, and has no other condition.
fn counted_loop(repeat: &Repeat, height: usize) -> Option<Action> {
    let (slot, limits) = repeat.counter.as_ref().filter(|_| repeat.while_true.is_none() && repeat.until.is_none())?;
    let (slot, [from, to, by]) = (*slot, limits.each_ref().map(|limit| Code::of(limit, height)));
    let (body, hoisted) = (Block::of(&repeat.body, height), repeat.hoisted.clone());
    Some(action(move |machine| {
        let (from, to) = (from.run(machine)?, to.run(machine)?);
        by.run(machine)?.integer().filter(|&by| by == 1)?;
        if from.is_indeterminate() || to.is_indeterminate() {
            return Some(Flow::Next);
        }
        // The machine compares them as reals, which is the same only for small integers.
        let [from, to] = [from, to].map(|limit| i32::try_from(limit.integer()?).ok());
        machine.scratch.forget(&hoisted)?;
        for round in from?..=to? {
            machine.scratch.spend(1)?;
            *machine.scratch.variable(slot)? = Atom::of_integer(round.into());
            match body.run(machine)? {
                Flow::Escape => break,
                Flow::Return => return Some(Flow::Return),
                Flow::Next | Flow::Skip => {}
            }
        }
        Some(Flow::Next)
    }))
}
