//! QUERY.

use std::rc::Rc;

use stepform_express::{AggregateKind, EntityId};

use super::memo::Key;
use super::task::Work;
use super::{Machine, Run};
use crate::code::{Node, Query};
use crate::value::{Aggregate, Origin, SHORT, Val};

/// What a query goes through.
pub(super) enum Source<'e> {
    /// All instances of an entity, with their number. As values, they would take more memory than the file.
    Population(EntityId, usize),
    Value(Val<'e>),
}

impl Source<'_> {
    #[inline]
    pub(super) fn size(&self) -> Option<usize> {
        match self {
            Self::Population(_, size) => Some(*size),
            Self::Value(value) => value.size(),
        }
    }

    #[inline]
    pub(super) fn population(&self) -> Option<EntityId> {
        match self {
            Self::Population(entity, _) => Some(*entity),
            Self::Value(Val::Aggregate(all)) if let Origin::Population(entity) = all.origin => Some(entity),
            Self::Value(_) => None,
        }
    }

    /// Whether a query over it is worth remembering. There are few results of TYPEOF, so those always are.
    #[inline]
    fn is_long(&self) -> bool {
        self.size() > Some(SHORT)
            || matches!(self, Self::Value(Val::Aggregate(all)) if matches!(all.origin, Origin::TypesOf(_)))
    }
}

impl<'e> Machine<'e> {
    pub(super) fn query(&mut self, query: &'e Query) -> Run<Val<'e>> {
        let source = self.source(query, |machine| machine.evaluate(&query.source))?;
        match self.shared(query, &source)? {
            Some(result) => Ok(result),
            None => self.filtered(query, &source),
        }
    }

    #[inline]
    pub(super) fn source(&mut self, query: &Query, value: impl FnOnce(&mut Self) -> Run<Val<'e>>) -> Run<Source<'e>> {
        match query.source {
            Node::Population(entity) if self.evaluator.optimises => {
                Ok(Source::Population(entity, self.evaluator.population(entity).size))
            }
            _ => value(self).map(Source::Value),
        }
    }

    /// The result as a task, if the source is long and other evaluations may well ask the same of it.
    #[inline]
    fn shared(&mut self, query: &'e Query, source: &Source<'e>) -> Run<Option<Val<'e>>> {
        let is_long = source.is_long() && query.plan.is_none();
        let Some(slots) = query.inputs.as_ref().filter(|slots| is_long && slots.len() < 4) else { return Ok(None) };
        // The query itself says which population it is.
        let source = if let Source::Value(value) = source { value.clone() } else { Val::Indeterminate };
        let (mut inputs, base) = ([0; 4], self.base);
        let values: smallvec::SmallVec<[_; 3]> = slots.iter().map(|slot| self.stack[base + slot].clone()).collect();
        for (input, value) in inputs.iter_mut().zip(values.iter().chain([&source])) {
            let Some(known) = self.input(value) else { return Ok(None) };
            *input = known;
        }
        self.stack.push(source);
        let result = self.task(Key::new(query, inputs), Work::Query(query), base..self.stack.len())?;
        self.stack.pop();
        Ok(Some(result))
    }

    pub(super) fn filtered(&mut self, query: &'e Query, source: &Source<'e>) -> Run<Val<'e>> {
        match (source, self.kind_of(source)) {
            (_, None) => Ok(Val::Indeterminate),
            (Source::Value(whole), Some(kind @ AggregateKind::Array)) => {
                let mut array = Aggregate::new(kind, vec![Val::Indeterminate; whole.size().unwrap_or(0)]);
                self.select(query, source, |position, item| array.items[position] = item)?;
                (array.bounds, array.depth) = (self.bounds(whole)?, whole.depth().max(1));
                Ok(Val::Aggregate(array.into()))
            }
            (_, Some(kind)) => {
                let mut kept = Vec::new();
                self.select(query, source, |_, item| kept.push(item))?;
                Ok(Val::aggregate(kind, kept))
            }
        }
    }

    /// SIZEOF, which need not build a population or the result of a query.
    pub(super) fn size_of(&mut self, node: &'e Node) -> Run<Option<usize>> {
        let query = match node {
            Node::Query(query) => query,
            Node::Population(entity) => return Ok(Some(self.evaluator.population(*entity).size)),
            _ => return Ok(self.evaluate(node)?.size()),
        };
        let (source, mut count) = (self.source(query, |machine| machine.evaluate(&query.source))?, 0);
        // A population is asked each question once, and the answer may be too long to build for nothing.
        if source.is_long()
            && source.population().is_none()
            && self.kind_of(&source) != Some(AggregateKind::Array)
            && let Some(result) = self.shared(query, &source)?
        {
            return Ok(result.size());
        }
        // Schemas count the elements of an array that pass, so its rejected places do not count here.
        self.select(query, &source, |_, _| count += 1)?;
        Ok(source.size().map(|_| count))
    }

    pub(super) fn kind_of(&self, source: &Source<'e>) -> Option<AggregateKind> {
        match source {
            Source::Population(..) => Some(AggregateKind::Set),
            Source::Value(Val::Aggregate(aggregate)) => Some(aggregate.kind),
            Source::Value(Val::Stored(stored)) => Some(self.declared(stored)?.kind),
            Source::Value(_) => None,
        }
    }

    /// Gives `keep` each element that passes. Its position counts only in an array.
    fn select(&mut self, query: &'e Query, source: &Source<'e>, mut keep: impl FnMut(usize, Val<'e>)) -> Run<()> {
        let size = source.size().unwrap_or(0);
        if size == 0 {
            return Ok(());
        }
        self.forget_hoisted(&query.hoisted);
        let may_narrow = query.plan.is_some() || query.sieve.is_some();
        let candidates = if may_narrow { self.candidates(query, source)? } else { None };
        let instances = match (&candidates, source) {
            (Some(candidates), _) => &candidates[..],
            (None, Source::Population(entity, _)) => self.evaluator.population(*entity).members(self.model),
            (None, Source::Value(whole)) => {
                self.spend(size)?;
                for position in 0..size {
                    if self.passes(query, self.element(whole, position).unwrap_or_default())? {
                        keep(position, std::mem::take(&mut self.stack[self.base + query.variable]));
                    }
                }
                return Ok(());
            }
        };
        self.spend(instances.len())?;
        let is_closed = query.inputs.as_ref().is_some_and(Vec::is_empty) && source.population().is_some();
        let mut tries = if is_closed { SHORT } else { 0 };
        for &instance in instances {
            let quickly = if tries > 0 { self.passes_by_shortcut(query, instance) } else { None };
            // Once shortcuts fail more often than not, they are left.
            tries = if quickly.is_some() { tries + 1 } else { tries.saturating_sub(1) };
            if quickly.map_or_else(|| self.passes(query, Val::Instance(instance)), Ok)? {
                keep(0, Val::Instance(instance));
            }
        }
        Ok(())
    }

    #[inline]
    pub(super) fn passes(&mut self, query: &'e Query, element: Val<'e>) -> Run<bool> {
        self.stack[self.base + query.variable] = element;
        self.is_true(&query.condition)
    }

    /// A population as a value, for any use but as the source of a query.
    pub(super) fn population(&mut self, entity: EntityId) -> Rc<Aggregate<'e>> {
        let gather = || {
            let members = self.evaluator.population(entity).members(self.model);
            let mut all = Aggregate::new(AggregateKind::Set, members.iter().copied().map(Val::Instance).collect());
            all.origin = Origin::Population(entity);
            all.into()
        };
        self.caches.populations.entry(entity).or_insert_with(gather).clone()
    }
}
