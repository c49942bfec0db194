//! Statements.

use std::rc::Rc;

use stepform_express::AggregateKind;
use stepform_express::syntax::Operator;

use super::{Machine, Run, bounded};
use crate::code::{Field, Place, Repeat, Statement, Step};
use crate::value::Val;

pub(super) enum Flow<'e> {
    Next,
    Skip,
    Escape,
    Return(Val<'e>),
}

/// A step of a place, with its index computed.
#[derive(Clone, Copy)]
enum Key {
    /// The first index and the last, which differ only for a part of a string.
    Index(Option<i64>, Option<i64>),
    Attribute(Field),
}

impl<'e> Machine<'e> {
    pub(super) fn execute(&mut self, statements: &'e [Statement]) -> Run<Flow<'e>> {
        for statement in statements {
            let flow = match statement {
                Statement::Assign(place, node, coercion) => {
                    let value = self.evaluate(node)?;
                    let value = self.coerce(value, coercion.as_ref())?;
                    self.assign(place, value)?;
                    continue;
                }
                Statement::If(condition, then, otherwise) => {
                    let branch = if self.is_true(condition)? { then } else { otherwise };
                    if branch.is_empty() { continue } else { self.execute(branch)? }
                }
                Statement::Return(node) => Flow::Return(self.evaluate(node)?),
                Statement::Repeat(repeat) => self.repeat(repeat)?,
                Statement::Case(selector, arms, otherwise) => {
                    let selector = self.evaluate(selector)?;
                    let chosen = self.choose(&selector, arms)?;
                    self.execute(chosen.map_or(otherwise, std::slice::from_ref))?
                }
                Statement::Block(body) => self.execute(body)?,
                Statement::Opening(opening) => self.open_function(opening).map(|()| Flow::Next)?,
                Statement::Call(id, arguments, results) => {
                    self.call_procedure(*id, arguments, results).map(|()| Flow::Next)?
                }
                Statement::Evaluate(node) => self.evaluate(node).map(|_| Flow::Next)?,
                Statement::Escape => Flow::Escape,
                Statement::Skip => Flow::Skip,
            };
            if !matches!(flow, Flow::Next) {
                return Ok(flow);
            }
        }
        Ok(Flow::Next)
    }

    fn choose(
        &mut self,
        selector: &Val<'e>,
        arms: &'e [(Vec<crate::code::Node>, Statement)],
    ) -> Run<Option<&'e Statement>> {
        for (label, action) in arms.iter().flat_map(|(labels, action)| labels.iter().map(move |label| (label, action)))
        {
            let label = self.evaluate(label)?;
            if self.equal(selector, &label, true)? == Some(true) {
                return Ok(Some(action));
            }
        }
        Ok(None)
    }

    fn repeat(&mut self, repeat: &'e Repeat) -> Run<Flow<'e>> {
        let mut counter = None;
        if let Some((slot, [from, to, by])) = &repeat.counter {
            let (from, to, by) = (self.evaluate(from)?, self.evaluate(to)?, self.evaluate(by)?);
            let (Some(_), Some(last), Some(stride)) =
                (from.number(), to.number(), by.number().filter(|&stride| stride != 0.0))
            else {
                return Ok(Flow::Next);
            };
            counter = Some((*slot, from, last, stride, by));
        }
        self.forget_hoisted(&repeat.hoisted);
        let mut earlier: Option<Vec<Val<'e>>> = None;
        for round in 0_u64.. {
            self.spend(1)?;
            // Holding on to the variables makes a round copy them, so only a few rounds are compared with the next.
            if let Some(slots) = &repeat.state
                && (earlier.is_some() || round.is_power_of_two())
            {
                let state: Vec<_> = slots.iter().map(|slot| self.stack[self.base + slot].clone()).collect();
                match earlier.take() {
                    None => earlier = Some(state),
                    Some(earlier) if state.iter().zip(&earlier).all(|(now, then)| now.is_identical(then)) => break,
                    Some(_) => {}
                }
            }
            if let Some((slot, value, last, stride, by)) = &mut counter {
                if value.number().is_none_or(|value| if *stride > 0.0 { value > *last } else { value < *last }) {
                    break;
                }
                let next = match (&*value, &*by) {
                    (Val::Integer(now, _), Val::Integer(by, _)) => {
                        now.checked_add(*by).map(|next| Val::Integer(next, None)).unwrap_or_default()
                    }
                    _ => self.arithmetic(Operator::Add, value, by)?,
                };
                self.stack[self.base + *slot] = std::mem::replace(value, next);
            }
            if repeat
                .while_true
                .as_ref()
                .map(|test| self.test(test))
                .transpose()?
                .is_some_and(|truth| truth != Some(true))
            {
                break;
            }
            match self.execute(&repeat.body)? {
                Flow::Escape => break,
                returned @ Flow::Return(_) => return Ok(returned),
                Flow::Next | Flow::Skip => {}
            }
            if repeat.until.as_ref().map(|test| self.test(test)).transpose()? == Some(Some(true)) {
                break;
            }
        }
        Ok(Flow::Next)
    }

    #[inline]
    pub(super) fn assign(&mut self, place: &'e Place, value: Val<'e>) -> Run<()> {
        let Some(slot) =
            place.outer.map_or(Some(self.base), |outer| self.frame_of(outer)).map(|base| base + place.slot)
        else {
            return Ok(());
        };
        self.stack[slot] = if place.path.is_empty() { value } else { self.assign_inside(slot, &place.path, value)? };
        Ok(())
    }

    fn assign_inside(&mut self, slot: usize, path: &'e [Step], value: Val<'e>) -> Run<Val<'e>> {
        let key = |step: &'e Step| match step {
            Step::Index(nodes) => {
                let first = self.evaluate(&nodes[0])?.integer();
                Ok(Key::Index(
                    first,
                    nodes.get(1).map_or(Ok(first), |last| self.evaluate(last).map(|last| last.integer()))?,
                ))
            }
            Step::Attribute(field) => Ok(Key::Attribute(*field)),
        };
        let keys: smallvec::SmallVec<[Key; 4]> = path.iter().map(key).collect::<Run<_>>()?;
        let whole = std::mem::take(&mut self.stack[slot]);
        bounded(self.replaced(whole, &keys, value)?)
    }

    /// `whole` with one part changed. The model is never changed: its instances and aggregates are copied first.
    fn replaced(&mut self, whole: Val<'e>, keys: &[Key], value: Val<'e>) -> Run<Val<'e>> {
        match keys.first() {
            None => Ok(value),
            Some(Key::Index(Some(index), _)) if whole.is_aggregate() || whole.is_indeterminate() => {
                let mut all = self.owned(if whole.is_aggregate() {
                    whole
                } else {
                    Val::aggregate(AggregateKind::List, Vec::new())
                })?;
                let position = index.checked_sub(all.first_index()).and_then(|offset| usize::try_from(offset).ok());
                // Published functions fill a list by assigning to one index after another.
                if position == Some(all.items.len()) && all.kind != AggregateKind::Array {
                    all.push(Val::Indeterminate);
                }
                if let Some(item) = position.and_then(|position| all.items_mut().get_mut(position)) {
                    *item = self.replaced(std::mem::take(item), &keys[1..], value)?;
                    let depth = item.depth().saturating_add(1);
                    all.depth = all.depth.max(depth);
                }
                Ok(Val::Aggregate(all.into()))
            }
            Some(Key::Attribute(field)) => {
                let Some(mut shared) = self.copied(&whole)? else { return Ok(whole) };
                let Some(&member) = shared.layout.find(*field) else { return Ok(whole) };
                drop(whole);
                let built = Rc::make_mut(&mut shared);
                built.is_shared.set(false);
                let old = built
                    .values
                    .iter()
                    .position(|held| held.0 == member.original)
                    .map(|at| built.values.swap_remove(at).1);
                let new = self.replaced(old.unwrap_or_default(), &keys[1..], value)?;
                built.depth = built.depth.max(new.depth().saturating_add(1));
                built.values.push((member.original, new));
                Ok(Val::Built(shared))
            }
            Some(&Key::Index(first, last)) if matches!(whole, Val::String(..) | Val::Bits(..)) => {
                Ok(self.spliced(&whole, first.zip(last), &value)?.unwrap_or_default())
            }
            Some(Key::Index(..)) => Ok(whole),
        }
    }

    /// A string or binary with other characters in place of some; `None` if it has no such positions.
    fn spliced(&mut self, whole: &Val<'e>, range: Option<(i64, i64)>, part: &Val<'e>) -> Run<Option<Val<'e>>> {
        let ((Val::String(text, tag), Val::String(part, _)) | (Val::Bits(text, tag), Val::Bits(part, _))) =
            (whole, part)
        else {
            return Ok(None);
        };
        self.spend((text.len() + part.len()) / 16)?;
        let length = text.chars().count() as i64;
        let Some((first, last)) = range.filter(|&(first, last)| 1 <= first && first <= last && last <= length) else {
            return Ok(None);
        };
        let (before, after) = (text.chars().take(first as usize - 1), text.chars().skip(last as usize));
        let text = before.chain(part.chars()).chain(after).collect::<String>().into();
        Ok(Some(if let Val::Bits(..) = whole { Val::Bits(text, *tag) } else { Val::String(text, *tag) }))
    }
}
