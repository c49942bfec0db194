//! Takes out of loops and queries the work that each round would repeat.

use stepform_express::syntax::{BuiltIn, Operator};

use crate::code::{Node, Statement};
use crate::index::FrameSlot;
use crate::walk::with_stack;

/// A loop or query around the code that is being rewritten.
struct Loop {
    varying: Vec<FrameSlot>,
    hoisted: Vec<FrameSlot>,
}

pub(super) struct Hoister<'s> {
    /// The size of the frame, which grows by two slots for each hoisted value.
    slots: &'s mut usize,
    around: Vec<Loop>,
    /// How many loops there are around the code, counting those that it has been taken out of.
    depth: usize,
}

fn is_costly(node: &Node) -> bool {
    use BuiltIn::{RolesOf, UsedIn, ValueIn, ValueUnique};
    match node {
        Node::Query(_) | Node::Call(..) | Node::UsedIn(..) => true,
        Node::BuiltIn(built_in, _) => matches!(built_in, UsedIn | RolesOf | ValueIn | ValueUnique),
        // These may be operators on aggregates, unless one side is a number.
        Node::Binary(Operator::Add | Operator::Subtract | Operator::Multiply, operands) => {
            !operands.iter().any(|operand| matches!(operand, Node::Integer(_) | Node::Real(_)))
        }
        _ => false,
    }
}

impl<'s> Hoister<'s> {
    pub(super) fn new(slots: &'s mut usize) -> Self {
        Self { slots, around: Vec::new(), depth: 0 }
    }

    /// Gives the slots of the values that are the same in every round.
    fn inside(&mut self, varying: Vec<FrameSlot>, rewrite: impl FnOnce(&mut Self)) -> Vec<FrameSlot> {
        self.around.push(Loop { varying, hoisted: Vec::new() });
        self.depth += 1;
        rewrite(self);
        self.depth -= 1;
        self.around.pop().map(|finished| finished.hoisted).unwrap_or_default()
    }

    /// The outermost of the loops around a node in which its value cannot change.
    fn steady_from(&self, node: &mut Node) -> Option<usize> {
        // Each round constructs an instance of its own.
        let has_effect =
            |node: &Node| matches!(node, Node::Construct(..) | Node::Take(_) | Node::Probe(_) | Node::Onward(_));
        // As in `one.dim <> all[1].dim`. That saves little, so it leaves only its own loop: a query that reads a value
        // of an outer one cannot be remembered.
        let reads_element = matches!(node, Node::Attribute(subject, _) if matches!(**subject, Node::Index(_)));
        let innermost = self.depth.checked_sub(1).filter(|_| !self.around.is_empty())?;
        let outermost = if node.any(is_costly) { 0 } else { reads_element.then_some(innermost)? };
        if node.any(has_effect) {
            return None;
        }
        let read = node.free_slots();
        let changing = self.around.iter().rposition(|one| read.iter().any(|slot| one.varying.contains(slot)));
        Some(changing.map_or(0, |level| level + 1).max(outermost)).filter(|&level| level < self.around.len())
    }

    pub(super) fn node(&mut self, node: &mut Node) {
        let Some(level) = self.steady_from(node) else { return with_stack(|| self.operands(node)) };
        let inner_loops = self.around.split_off(level);
        with_stack(|| self.operands(node));
        self.around.extend(inner_loops);
        self.around[level].hoisted.push(FrameSlot(*self.slots));
        *node = Node::Hoisted(Box::new(std::mem::replace(node, Node::Indeterminate)), FrameSlot(*self.slots));
        *self.slots += 2;
    }

    fn operands(&mut self, node: &mut Node) {
        let Node::Query(query) = node else {
            return node.operands().into_iter().for_each(|operand| self.node(operand));
        };
        self.node(&mut query.source);
        query.hoisted = self.inside(vec![query.variable], |hoister| hoister.node(&mut query.condition));
        let mut inputs = query.condition.free_slots();
        inputs.retain(|slot| *slot != query.variable && !query.hoisted.contains(slot));
        let is_hoisted = |slot| self.around.iter().any(|outer| outer.hoisted.contains(slot));
        query.inputs = (!inputs.iter().any(is_hoisted)).then_some(inputs);
    }

    pub(super) fn statement(&mut self, statement: &mut Statement) {
        if !matches!(statement, Statement::Repeat(_)) {
            let (nodes, inner) = statement.parts();
            nodes.into_iter().for_each(|node| self.node(node));
            return inner.into_iter().for_each(|statement| self.statement(statement));
        }
        let (assigned, mut read, mut records) = (statement.assigned_slots(), Vec::new(), false);
        statement.visit_nodes(&mut |node| {
            records |= matches!(node, Node::Probe(_) | Node::Onward(_));
            read.extend(if let Node::Variable(slot) | Node::Take(slot) = node { Some(*slot) } else { None });
            true
        });
        let Statement::Repeat(repeat) = statement else { return };
        let counter = repeat.counter.as_ref().map(|counter| counter.0);
        repeat.counter.iter_mut().flat_map(|counter| &mut counter.1).for_each(|limit| self.node(limit));
        repeat.hoisted = self.inside(assigned.iter().copied().chain(counter).collect(), |hoister| {
            repeat.while_true.iter_mut().chain(&mut repeat.until).for_each(|test| hoister.node(test));
            repeat.body.iter_mut().for_each(|statement| hoister.statement(statement));
        });
        repeat.state = counter.filter(|counter| !read.contains(counter) && !records).map(|_| assigned);
    }
}
