//! Instances: reading the model's, and constructing others.

use std::rc::Rc;

use stepform_express::{AggregateKind, AttributeKind, EntityId, Resolved, Type};
use stepform_model::{Bits, Instance, Value};

use super::memo::{Key, Lookup};
use super::task::Work;
use super::{Machine, Run, bounded};
use crate::code::{Field, Node, Role};
use crate::index::InstanceIndex;
use crate::layout::{Layout, Member};
use crate::value::{Aggregate, Built, SHORT, Stored, Text, Val};

impl<'e> Machine<'e> {
    #[inline]
    pub(super) fn layout<'v>(&self, value: &'v Val<'e>) -> Option<&'v Layout> {
        match value {
            Val::Instance(index) => Some(self.evaluator.layout(self.instance(*index).shape_number())),
            Val::Built(built) => Some(&built.layout),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn is_a(&self, value: &Val<'e>, entity: EntityId) -> bool {
        match value {
            Val::Instance(index) => self.instance(*index).is_a(entity),
            Val::Built(built) => built.layout.lineage.contains(&entity),
            _ => false,
        }
    }

    /// A value of the model as EXPRESS sees it: `?` unless it has the declared type.
    #[inline]
    pub(crate) fn convert(&self, value: Value<'e>, domain: &'e Type, owner: InstanceIndex) -> Val<'e> {
        let tag = if let Type::Defined(id) = domain { Some(*id) } else { None };
        // An instance of an unknown entity might be a subtype of anything.
        let is_unknown = |target: Instance<'_>| target.shape().parts().iter().any(|part| part.entity.is_none());
        let reference = |target: Instance<'_>, suits: bool| {
            if suits || is_unknown(target) { Val::Instance(InstanceIndex::of(target)) } else { Val::Indeterminate }
        };
        match (value, self.evaluator.resolve(domain)) {
            (Value::Reference(target), Resolved::Plain(Type::Entity(entity))) => {
                reference(target, target.is_a(*entity))
            }
            (Value::Reference(target), Resolved::Select(select)) => {
                reference(target, self.evaluator.select_admits(select, target.shape_number()))
            }
            (Value::Reference(target), Resolved::Plain(Type::Generic | Type::GenericEntity)) => reference(target, true),
            (Value::Real(real), Resolved::Plain(Type::Real | Type::Number | Type::Generic)) => Val::Real(real, tag),
            (Value::Integer(integer), Resolved::Plain(Type::Real)) => Val::Real(integer as f64, tag),
            (Value::Integer(integer), Resolved::Plain(Type::Integer | Type::Number | Type::Generic)) => {
                Val::Integer(integer, tag)
            }
            (Value::String(text), Resolved::Plain(Type::String(_) | Type::Generic)) => {
                Val::String(Text::Borrowed(text), tag)
            }
            (Value::Logical(logical @ Some(_)), Resolved::Plain(Type::Boolean))
            | (Value::Logical(logical), Resolved::Plain(Type::Logical)) => Val::Logical(logical, tag),
            (Value::List(list), Resolved::Plain(Type::Aggregate(_))) => {
                Val::Stored(Stored { domain, address: list.address(), count: list.len() as u32, owner })
            }
            (_, resolved) => self.convert_rare(value, domain, resolved, owner).unwrap_or_default(),
        }
    }

    fn convert_rare(
        &self,
        value: Value<'e>,
        domain: &'e Type,
        resolved: Resolved<'e>,
        owner: InstanceIndex,
    ) -> Option<Val<'e>> {
        let tag = if let Type::Defined(id) = domain { Some(*id) } else { None };
        match (value, resolved) {
            (Value::Typed(typed), Resolved::Select(select)) => {
                let named = self.dictionary.defined_type(typed.name())?;
                let is_member = self.dictionary.select_member_for_type(select, named).is_some()
                    || self.dictionary.choices(select).selects.contains(&named);
                is_member.then(|| self.convert(typed.value(), self.evaluator.defined(named), owner))
            }
            (Value::Typed(typed), _) => Some(self.convert(typed.value(), domain, owner)),
            (Value::Enumeration(_) | Value::Logical(_), Resolved::Enumeration(id)) => {
                let item = value.as_enumerator()?;
                self.dictionary
                    .choices(id)
                    .enumerators
                    .iter()
                    .any(|known| known.eq_ignore_ascii_case(item))
                    .then_some(Val::Enumerator(item, tag))
            }
            (Value::Binary(digits), Resolved::Plain(Type::Binary(_))) => Some(Val::Bits(
                Bits::from_digits(digits)?
                    .0
                    .into_iter()
                    .map(|bit| if bit { '1' } else { '0' })
                    .collect::<String>()
                    .into(),
                tag,
            )),
            _ => None,
        }
    }

    /// A computed value takes its declaration's defined type, unless that is a select.
    pub(crate) fn with_declared_type(&self, value: Val<'e>, domain: &'e Type) -> Val<'e> {
        match (domain, self.evaluator.resolve(domain)) {
            (Type::Defined(id), Resolved::Plain(_) | Resolved::Enumeration(_)) => value.tagged(*id),
            _ => value,
        }
    }

    pub(super) fn attribute_of(&mut self, subject: &'e Node, field: Field) -> Run<Val<'e>> {
        if let Node::Variable(slot) = subject
            && let Val::Instance(index) = self.stack[self.base + slot]
        {
            return self.attribute(&Val::Instance(index), field);
        }
        let subject = self.evaluate(subject)?;
        self.attribute(&subject, field)
    }

    /// `?` if the subject has no such attribute.
    #[inline]
    pub(crate) fn attribute(&mut self, subject: &Val<'e>, field: Field) -> Run<Val<'e>> {
        let Some(&member) = self.layout(subject).and_then(|layout| layout.find(field)) else {
            return Ok(Val::Indeterminate);
        };
        match (subject, member.kind, member.place) {
            (&Val::Instance(index), AttributeKind::Explicit, Some((part, position))) => {
                let value = self.instance(index).part(part.into()).get(position.into()).unwrap_or(Value::Unset);
                let dictionary = self.dictionary;
                // The first declaration says how it is written, and a redeclaration may name a narrower type.
                let value = self.convert(value, &dictionary[member.original].domain, index);
                let is_narrowed = member.effective != member.original
                    && !matches!(dictionary.resolve(&dictionary[member.original].domain), Resolved::Select(_));
                Ok(if is_narrowed {
                    self.with_declared_type(value, &dictionary[member.effective].domain)
                } else {
                    value
                })
            }
            (Val::Built(built), AttributeKind::Explicit, _) => Ok(built
                .values
                .iter()
                .find(|held| held.0 == member.original)
                .map(|held| held.1.clone())
                .unwrap_or_default()),
            (_, AttributeKind::Explicit, _) => Ok(Val::Indeterminate),
            _ => self.computed(subject, member),
        }
    }

    #[inline(never)]
    fn computed(&mut self, subject: &Val<'e>, member: Member) -> Run<Val<'e>> {
        let attribute = &self.dictionary[member.effective];
        let Some((entity, through)) = attribute.inverse_of else {
            let formula = self.evaluator.derivation(member.effective);
            // Such a call is a task by itself.
            let is_one_call = matches!(&formula.node, Node::Call(id, arguments) if matches!(**arguments, [Node::Variable(_)]) && self.evaluator.routine(*id).is_memoised);
            let Some(index) =
                subject.instance().filter(|_| self.evaluator.optimises && !is_one_call && !formula.is_trivial())
            else {
                return self
                    .apply(formula, subject.clone())
                    .map(|value| self.with_declared_type(value, &attribute.domain));
            };
            let (key, base) = (Key::new(formula, [index.into(), 0, 0, 0]), self.stack.len());
            self.stack.push(Val::Instance(index));
            let value = self.task(key, Work::Formula(formula, &attribute.domain), base..base + 1);
            self.stack.truncate(base);
            return value;
        };
        let kind = if let Type::Aggregate(aggregate) = &attribute.domain { Some(aggregate) } else { None };
        let key = |index| Key::lookup(Lookup::Inverse, index, [member.effective.index() as u32, 0]);
        self.users(subject, Role::Through(entity, through), key, |mut users| {
            if kind.is_none_or(|declared| declared.kind != AggregateKind::Bag) {
                users.dedup_by_key(|user| user.instance());
            }
            let Some(declared) = kind else { return users.into_iter().next().unwrap_or_default() };
            let mut all = Aggregate::new(declared.kind, users);
            all.bounds = [declared.lower.fixed(), declared.upper.fixed()];
            Val::Aggregate(all.into())
        })
    }

    /// What `collect` makes of the users in a role. For an instance with many uses, that is remembered.
    #[inline]
    fn users(
        &mut self,
        subject: &Val<'e>,
        role: Role,
        key: impl FnOnce(InstanceIndex) -> Key,
        collect: impl FnOnce(Vec<Val<'e>>) -> Val<'e>,
    ) -> Run<Val<'e>> {
        let Val::Instance(index) = *subject else { return Ok(collect(Vec::new())) };
        let (instance, model) = (self.instance(index), self.model);
        let value = |user: Instance<'_>| Val::Instance(InstanceIndex::of(user));
        let find = || {
            collect(match role {
                Role::Any => instance.uses().iter().map(|one| value(one.user(model))).collect(),
                Role::Through(entity, attribute) => instance.users_through((entity, attribute)).map(value).collect(),
                Role::Nothing => Vec::new(),
            })
        };
        match instance.uses().len() {
            uses if uses > SHORT && self.evaluator.optimises => self.looked_up(key(index), |_| find()),
            uses => self.spend(uses / 8).map(|()| find()),
        }
    }

    pub(super) fn used_in(&mut self, subject: &Val<'e>, role: Role) -> Run<Val<'e>> {
        let [entity, attribute] = match role {
            Role::Through(entity, attribute) => [entity.index() as u32, attribute.index() as u32],
            Role::Any => [u32::MAX, 0],
            Role::Nothing => [u32::MAX, 1],
        };
        let key = |index| Key::lookup(Lookup::UsedIn, index, [entity, attribute]);
        self.users(subject, role, key, |users| Val::aggregate(AggregateKind::Bag, users))
    }

    fn layout_for(&mut self, parts: &[EntityId]) -> Rc<Layout> {
        let (dictionary, lineage) = (self.dictionary, self.dictionary.complex_lineage(parts));
        self.caches
            .layouts
            .entry(lineage)
            .or_insert_with_key(|lineage| Layout::new(dictionary, lineage.clone(), None).into())
            .clone()
    }

    fn built(layout: Rc<Layout>, values: Vec<(stepform_express::AttributeId, Val<'e>)>) -> Run<Val<'e>> {
        let depth = values.iter().map(|held| held.1.depth()).max().unwrap_or(0).saturating_add(1);
        bounded(Val::Built(Rc::new(Built { layout, values, depth, is_shared: false.into() })))
    }

    /// A constructor takes its entity's own attributes. One that is given the inherited ones too is understood.
    pub(super) fn construct(&mut self, entity: EntityId, arguments: &'e [Node]) -> Run<Val<'e>> {
        let (dictionary, slots) = (self.dictionary, self.dictionary.slots(entity));
        let taken =
            slots.iter().filter(|slot| arguments.len() == slots.len() || dictionary[slot.attribute].owner == entity);
        self.spend(arguments.len())?;
        let mut values = Vec::with_capacity(arguments.len());
        for (slot, argument) in taken.zip(arguments) {
            let (mut value, domain) = (self.evaluate(argument)?, &dictionary[slot.attribute].domain);
            if let (Val::Aggregate(given), Resolved::Plain(Type::Aggregate(wanted))) =
                (&mut value, dictionary.resolve(domain))
                && given.kind == AggregateKind::General
            {
                let given = Rc::make_mut(given).unnamed();
                (given.kind, given.bounds) = (wanted.kind, [wanted.lower.fixed(), wanted.upper.fixed()]);
            }
            values.push((slot.attribute, self.with_declared_type(value, domain)));
        }
        let layout = match self.caches.constructed.get(&entity) {
            Some(layout) => layout.clone(),
            None => {
                let layout = self.layout_for(&[entity]);
                self.caches.constructed.entry(entity).or_insert(layout).clone()
            }
        };
        Self::built(layout, values)
    }

    /// An instance as a value of its own, which may be changed or joined.
    pub(super) fn copied(&mut self, value: &Val<'e>) -> Run<Option<Rc<Built<'e>>>> {
        let Val::Instance(index) = value else {
            return Ok(if let Val::Built(built) = value { Some(built.clone()) } else { None });
        };
        let layout = self.layout_for(self.instance(*index).shape().lineage());
        let dictionary = self.dictionary;
        let read = |member: Member| {
            Ok((
                member.original,
                self.attribute(value, Field { symbol: member.symbol, original: Some(member.original) })?,
            ))
        };
        let values = layout.explicit(dictionary).map(read).collect::<Run<_>>()?;
        Ok(Some(Rc::new(Built { layout, values, depth: 1, is_shared: false.into() })))
    }

    /// `||`
    pub(super) fn join(&mut self, left: &Val<'e>, right: &Val<'e>) -> Run<Val<'e>> {
        let Some((left, right)) = self.copied(left)?.zip(self.copied(right)?) else { return Ok(Val::Indeterminate) };
        let key = (Rc::as_ptr(&left.layout).addr(), Rc::as_ptr(&right.layout).addr());
        let layout = match self.caches.joined.get(&key) {
            Some(layout) => layout.clone(),
            None => {
                let layout = self.layout_for(&[&left.layout.lineage[..], &right.layout.lineage].concat());
                self.caches.joined.entry(key).or_insert(layout).clone()
            }
        };
        let kept = left.values.iter().filter(|held| right.values.iter().all(|other| other.0 != held.0));
        Self::built(layout, kept.chain(&right.values).cloned().collect())
    }
}
