//! From nodes to closures.

use smallvec::SmallVec;
use stepform_express::syntax::{BuiltIn, Operator};

use super::Code;
use super::atom::{Atom, Sort};
use super::operators::Comparison;
use crate::code::{Field, Node, Plan, Query};
use crate::index::FrameSlot;

impl Code {
    /// `height` is how far its code may still nest. What cannot be done gives up only when it is reached.
    pub(super) fn of(node: &Node, height: usize) -> Self {
        height.checked_sub(1).and_then(|height| Self::lowered(node, height)).unwrap_or_else(|| Self::new(|_| None))
    }

    fn lowered(node: &Node, height: usize) -> Option<Self> {
        let code = |node: &Node| Self::of(node, height);
        Some(match node {
            Node::Variable(slot) | Node::Take(slot) => Self::Variable(*slot),
            Node::Indeterminate => Self::Constant(Atom::INDETERMINATE),
            Node::Logical(logical) => Self::Constant(Atom::of_logical(*logical)),
            Node::Integer(integer) => Self::Constant(Atom::of_integer(*integer)),
            Node::Real(real) => Self::Constant(Atom::real(*real)),
            Node::String(text) => Self::text(Sort::String, text.clone()),
            Node::Enumerator(_, item) => Self::text(Sort::Enumerator, item.clone()),
            Node::Declared(inner, _) | Node::Retype(_, inner) | Node::Literal(inner) => code(inner),
            Node::Hoisted(inner, slot) => Self::hoisted(code(inner), *slot),
            Node::Attribute(subject, field) => Self::attribute(subject, *field, height),
            &Node::Group(ref subject, entity) => {
                let subject = code(subject);
                Self::new(move |machine| {
                    let index = subject.run(machine)?.index().filter(|&index| machine.instance(index).is_a(entity));
                    Some(index.map_or(Atom::INDETERMINATE, Atom::instance))
                })
            }
            &Node::HasType(ref subject, name) => {
                let subject = code(subject);
                Self::new(move |machine| {
                    let subject = subject.run(machine)?;
                    machine.atom_has_type(subject, name).map(Atom::truth)
                })
            }
            Node::CountTypes(subject, names) => {
                let (subject, names) = (code(subject), names.clone());
                Self::new(move |machine| {
                    let subject = subject.run(machine)?;
                    let count = |count, &name| Some(count + usize::from(machine.atom_has_type(subject, name)?));
                    Some(Atom::count(Some(names.iter().try_fold(0, count)?)))
                })
            }
            &Node::UsedIn(ref subject, role) => {
                let subject = code(subject);
                Self::new(move |machine| subject.run(machine).and_then(|subject| machine.users_atom(subject, role)))
            }
            Node::Not(operand) => code(operand).map(|atom| Some(Atom::of_logical(atom.logical().map(|truth| !truth)))),
            Node::And(operands) => Self::connective::<false>(operands.each_ref().map(code)),
            Node::Or(operands) => Self::connective::<true>(operands.each_ref().map(code)),
            Node::Negate(operand) => code(operand).map(|atom| match atom.integer() {
                Some(integer) => integer.checked_neg().map(Atom::of_integer),
                None => atom.number().filter(|real| real.is_finite()).map(|real| Atom::real(-real)),
            }),
            Node::Binary(operator, operands) => Self::binary(*operator, operands.each_ref().map(code))?,
            Node::Interval([first, second], operands) => {
                let (first, second) = (Comparison::of(*first)?, Comparison::of(*second)?);
                let [low, item, high] = operands.each_ref().map(code);
                Self::new(move |machine| {
                    let (low, item, high) = (low.run(machine)?, item.run(machine)?, high.run(machine)?);
                    let above = machine.scratch.compare(first, low, item)?;
                    let below = machine.scratch.compare(second, item, high)?;
                    Some(Atom::of_logical(above.zip(below).map(|(above, below)| above && below)))
                })
            }
            Node::Index(operands) if let [subject, index] = &**operands => Self::element(code(subject), code(index)),
            Node::Aggregate(elements) if elements.iter().all(|(_, times)| times.is_none()) => {
                let elements: Box<[_]> = elements.iter().map(|(element, _)| code(element)).collect();
                Self::new(move |machine| {
                    let all: SmallVec<[_; 8]> = elements.iter().map(|one| one.run(machine)).collect::<Option<_>>()?;
                    machine.scratch.gather(&all, Sort::Initialiser)
                })
            }
            Node::Query(query) => Self::query::<false>(query, height)?,
            Node::BuiltIn(built_in, arguments) => Self::built_in(*built_in, arguments, height)?,
            &Node::Call(id, ref arguments) => {
                let arguments: Box<[_]> = arguments.iter().map(code).collect();
                Self::new(move |machine| machine.function_on(id, &arguments))
            }
            _ => return None,
        })
    }

    fn map(self, change: fn(Atom) -> Option<Atom>) -> Self {
        Self::new(move |machine| change(self.run(machine)?))
    }

    fn text(sort: Sort, text: Box<str>) -> Self {
        Self::new(move |machine| machine.scratch.keep_text(sort, &text))
    }

    fn hoisted(inner: Self, slot: FrameSlot) -> Self {
        Self::new(move |machine| {
            if machine.scratch.hoisted(slot)?[1].is_indeterminate() {
                *machine.scratch.hoisted(slot)? = [inner.run(machine)?, Atom::truth(true)];
            }
            Some(machine.scratch.hoisted(slot)?[0])
        })
    }

    fn attribute(subject: &Node, field: Field, height: usize) -> Self {
        let (subject, group) = match subject {
            Node::Group(subject, entity) => (Self::of(subject, height), Some(*entity)),
            _ => (Self::of(subject, height), None),
        };
        Self::new(move |machine| match subject.run(machine)?.index() {
            Some(index) if group.is_none_or(|entity| machine.instance(index).is_a(entity)) => {
                machine.attribute_atom(index, field)
            }
            _ => Some(Atom::INDETERMINATE),
        })
    }

    /// AND is settled by a FALSE, and OR by a TRUE.
    fn connective<const SETTLED_BY: bool>([left, right]: [Self; 2]) -> Self {
        Self::new(move |machine| {
            let left = left.run(machine)?.logical();
            let right = if left == Some(SETTLED_BY) { left } else { right.run(machine)?.logical() };
            Some(Atom::of_logical(if right == Some(SETTLED_BY) { right } else { left.and(right) }))
        })
    }

    fn binary(operator: Operator, [left, right]: [Self; 2]) -> Option<Self> {
        use Operator::{Add, Div, Divide, In, Mod, Multiply, Power, Subtract, Xor};
        Some(match operator {
            _ if let Some(comparison) = Comparison::of(operator) => Self::new(move |machine| {
                let (left, right) = (left.run(machine)?, right.run(machine)?);
                machine.scratch.compare(comparison, left, right).map(Atom::of_logical)
            }),
            In => Self::new(move |machine| {
                let (wanted, all) = (left.run(machine)?, right.run(machine)?);
                machine.atom_in(wanted, all).map(Atom::of_logical)
            }),
            Xor => Self::new(move |machine| {
                let (left, right) = (left.run(machine)?.logical(), right.run(machine)?.logical());
                Some(Atom::of_logical(left.zip(right).map(|(left, right)| left != right)))
            }),
            Add | Subtract | Multiply | Divide | Div | Mod | Power => Self::new(move |machine| {
                let (left, right) = (left.run(machine)?, right.run(machine)?);
                machine.arithmetic_on(operator, left, right)
            }),
            _ => return None,
        })
    }

    fn element(subject: Self, index: Self) -> Self {
        Self::new(move |machine| {
            let (subject, index) = (subject.run(machine)?, index.run(machine)?.integer()?);
            let position = index.checked_sub(1).and_then(|position| usize::try_from(position).ok());
            match position {
                _ if subject.sort == Sort::String => None,
                Some(position) => machine.element_atom(subject, position),
                None => Some(Atom::INDETERMINATE),
            }
        })
    }

    fn built_in(built_in: BuiltIn, arguments: &[Node], height: usize) -> Option<Self> {
        let first = || Some(Self::of(arguments.first()?, height));
        Some(match (built_in, arguments) {
            (BuiltIn::SizeOf, [Node::Query(query)]) => Self::query::<true>(query, height.checked_sub(1)?)?,
            // There are no arrays here, so indices start at 1.
            (BuiltIn::SizeOf | BuiltIn::HiIndex, _) => {
                let all = first()?;
                Self::new(move |machine| Some(Atom::count(all.run(machine)?.size())))
            }
            (BuiltIn::LoIndex, _) => first()?.map(|all| Some(Atom::count(all.size().map(|_| 1)))),
            (BuiltIn::Exists, _) => first()?.map(|atom| Some(Atom::truth(!atom.is_indeterminate()))),
            (BuiltIn::Abs, _) => first()?.map(|atom| match atom.integer() {
                Some(integer) => integer.checked_abs().map(Atom::of_integer),
                None => atom.number().filter(|real| real.is_finite()).map(|real| Atom::real(real.abs())),
            }),
            (BuiltIn::Nvl, [_, substitute]) => {
                let (value, substitute) = (first()?, Self::of(substitute, height));
                Self::new(move |machine| {
                    let value = value.run(machine)?;
                    if value.is_indeterminate() { substitute.run(machine) } else { Some(value) }
                })
            }
            _ => return None,
        })
    }

    /// Of a population, only an item's contexts are few enough to go through.
    fn source(query: &Query, height: usize) -> Option<Self> {
        let Node::Population(entity) = query.source else { return Some(Self::of(&query.source, height)) };
        let Some(Plan::ContextsOf(item, native)) = &query.plan else { return None };
        let (item, native) = (Self::of(item, height), *native);
        Some(Self::new(move |machine| item.run(machine).and_then(|item| machine.contexts_atom(&native, item, entity))))
    }

    /// QUERY, or with `COUNTS` only the size of its result.
    fn query<const COUNTS: bool>(query: &Query, height: usize) -> Option<Self> {
        let (source, variable) = (Self::source(query, height)?, query.variable);
        let (condition, hoisted) = (Self::of(&query.condition, height), query.hoisted.clone());
        Some(Self::new(move |machine| {
            let (source, mut kept, mut count) = (source.run(machine)?, SmallVec::<[_; 8]>::new(), 0);
            let Some(size) = source.size() else { return Some(Atom::INDETERMINATE) };
            machine.scratch.spend(size)?;
            machine.scratch.forget(&hoisted)?;
            for position in 0..size {
                let element = machine.element_atom(source, position)?;
                if machine.passes_atom(variable, &condition, element)? {
                    if COUNTS { count += 1 } else { kept.push(element) }
                }
            }
            let scratch = &mut machine.scratch;
            if COUNTS { Some(Atom::of_integer(count)) } else { scratch.gather(&kept, scratch.sort_of(source)?) }
        }))
    }
}
