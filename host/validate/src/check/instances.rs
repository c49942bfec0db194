//! The WHERE rules of an instance's entities, and those of its values' types.

use stepform_diagnostic::limits::VALUE_NESTING;
use stepform_express::syntax::Syntax;
use stepform_express::{AttributeId, Resolved, Type, TypeId, Underlying};
use stepform_model::{Instance, Value};

use super::Worker;
use super::plan::types_within;
use super::rule::Rule;
use super::waste::Account;
use crate::code::{Field, Formula};
use crate::index::InstanceIndex;
use crate::machine::{Machine, Run};
use crate::value::Val;

/// Where a value is, and which type rules it has met already.
struct Holder {
    instance: InstanceIndex,
    attribute: AttributeId,
    /// A redeclaration brings the same value here again.
    is_repeat: bool,
}

impl<'e> Worker<'e> {
    #[inline]
    fn run(&mut self, account: Account, formula: &'e Formula, subject: Val<'e>) -> Run<Option<bool>> {
        // A fault is rare, and so is worth a second opinion.
        match self.machine.rule_by_shortcut(formula, &subject, self.plan.budget) {
            Some(outcome @ (Some(true) | None)) => Ok(outcome),
            _ => self.run_in_full(account, formula, subject),
        }
    }

    #[inline(never)]
    fn run_in_full(&mut self, account: Account, formula: &'e Formula, subject: Val<'e>) -> Run<Option<bool>> {
        self.within_budget(account, |machine| machine.apply(formula, subject).map(|value| value.logical()))
    }

    pub(super) fn instance(&mut self, instance: Instance<'e>) {
        let (plan, index) = (&self.plan.shapes[instance.shape_number()], InstanceIndex::of(instance));
        let (evaluator, dictionary) = (self.machine.evaluator, self.machine.dictionary);
        for &(entity, position) in &plan.rules {
            let outcome =
                self.run(Account::Entity(entity), &evaluator.entity_rules(entity)[position.0], Val::Instance(index));
            self.record(Rule::OfEntity(entity, position), Some(index), outcome);
        }
        for (at, &(slot, attribute)) in plan.slots.iter().enumerate() {
            let holder = Holder { instance: index, attribute, is_repeat: at > 0 && plan.slots[at - 1].0 == slot };
            self.value(instance.slot(slot), &dictionary[attribute].domain, &holder, 0);
        }
        for &attribute in &plan.derived {
            self.derived(&Holder { instance: index, attribute, is_repeat: false });
        }
    }

    fn derived(&mut self, holder: &Holder) {
        let (dictionary, plan) = (self.machine.dictionary, self.plan);
        let attribute = &dictionary[holder.attribute];
        let field = Field { symbol: dictionary.symbol_of(holder.attribute), original: Some(attribute.original) };
        let subject = Val::Instance(holder.instance);
        let is_plain = matches!(self.machine.evaluator.resolve(&attribute.domain), Resolved::Plain(_));
        let number = is_plain.then(|| self.machine.number_by_shortcut(holder.instance, field, plan.budget)).flatten();
        let value = match number {
            Some(number) => Ok(self.machine.with_declared_type(number, &attribute.domain)),
            None => self.within_budget(Account::Entity(attribute.owner), |machine| machine.attribute(&subject, field)),
        };
        if let Err(stop) = value.and_then(|value| self.computed(&value, &attribute.domain, holder, 0)) {
            for id in types_within(dictionary, &attribute.domain) {
                for &position in &plan.type_rules[id.index()] {
                    self.record_for(holder, Rule::OfType(id, position), &Val::Indeterminate, Err(stop));
                }
            }
        }
    }

    /// As [`Self::value`], for one that is not in the model. In a select, it goes by the type that it carries.
    fn computed(&mut self, value: &Val<'e>, domain: &'e Type, holder: &Holder, depth: usize) -> Run<()> {
        if value.is_indeterminate() || depth > VALUE_NESTING || !self.plan.leads_to_rules(domain) {
            return Ok(());
        }
        let dictionary = self.machine.dictionary;
        if let Type::Defined(id) = domain {
            dictionary.type_chain(*id).for_each(|one| self.rules_of(one, |_| value.clone(), holder));
        }
        match self.machine.evaluator.resolve(domain) {
            Resolved::Select(_) if let Some(member) = value.tag() => {
                self.computed(value, self.machine.evaluator.defined(member), holder, depth + 1)
            }
            Resolved::Plain(Type::Aggregate(aggregate)) if self.plan.leads_to_rules(&aggregate.element) => {
                let all = self.within_budget(Account::Entity(dictionary[holder.attribute].owner), |machine| {
                    machine.items(value)
                })?;
                all.items.iter().try_for_each(|element| self.computed(element, &aggregate.element, holder, depth + 1))
            }
            _ => Ok(()),
        }
    }

    fn value(&mut self, value: Value<'e>, domain: &'e Type, holder: &Holder, depth: usize) {
        if value.is_unset() || depth > VALUE_NESTING || !self.plan.leads_to_rules(domain) {
            return;
        }
        let dictionary = self.machine.dictionary;
        if let Type::Defined(id) = domain {
            let subject = |machine: &Machine<'e>| machine.convert(value, domain, holder.instance);
            dictionary.type_chain(*id).for_each(|one| self.rules_of(one, subject, holder));
        }
        match (self.machine.evaluator.resolve(domain), value) {
            (Resolved::Select(select), _) if let Some(member) = self.member_for(select, value) => {
                let is_select = matches!(dictionary.resolve_defined(member), Resolved::Select(_));
                let inside = if let (Value::Typed(typed), false) = (value, is_select) { typed.value() } else { value };
                self.value(inside, self.machine.evaluator.defined(member), holder, depth + 1);
            }
            (Resolved::Plain(Type::Aggregate(aggregate)), _) if self.plan.leads_to_rules(&aggregate.element) => {
                value
                    .as_list()
                    .iter()
                    .flat_map(|list| list.iter())
                    .for_each(|element| self.value(element, &aggregate.element, holder, depth + 1));
            }
            _ => {}
        }
    }

    /// The type by which a value is in a select. A nested select's rules apply only if there is no other way in.
    fn member_for(&self, select: TypeId, value: Value<'e>) -> Option<TypeId> {
        let dictionary = self.machine.dictionary;
        let named = if let Value::Typed(typed) = value { Some(dictionary.defined_type(typed.name())?) } else { None };
        let Underlying::Select(members) = &dictionary[select].underlying else { return named };
        if dictionary.choices(select).selects.iter().all(|nested| self.plan.type_rules[nested.index()].is_empty()) {
            return named.filter(|&named| named != select);
        }
        let admits = |member: &&Type| !self.machine.convert(value, member, InstanceIndex(0)).is_indeterminate();
        match members.iter().filter(admits).collect::<Vec<_>>()[..] {
            [only @ Type::Defined(nested)] if matches!(dictionary.resolve(only), Resolved::Select(_)) => Some(*nested),
            _ => named.filter(|&named| named != select),
        }
    }

    fn rules_of(&mut self, id: TypeId, subject: impl Fn(&Machine<'e>) -> Val<'e>, holder: &Holder) {
        for &position in &self.plan.type_rules[id.index()] {
            let (rule, subject) = (Rule::OfType(id, position), subject(&self.machine));
            // An ill-typed value has a finding already, and says nothing about the rule.
            let outcome = match subject {
                Val::Indeterminate => Ok(None),
                _ => self.run(Account::Type(id), &self.machine.evaluator.type_rules(id)[position.0], subject.clone()),
            };
            let mut own_events = self.events.iter().rev().take_while(|event| event.instance == Some(holder.instance));
            let original = |attribute: AttributeId| self.machine.dictionary[attribute].original;
            if holder.is_repeat
                && own_events.any(|event| {
                    event.rule == rule
                        && event
                            .attribute
                            .is_some_and(|one| one != holder.attribute && original(one) == original(holder.attribute))
                })
            {
                continue;
            }
            self.record_for(holder, rule, &subject, outcome);
        }
    }

    #[inline]
    fn record_for(&mut self, holder: &Holder, rule: Rule, subject: &Val<'e>, outcome: Run<Option<bool>>) {
        let detail = (outcome == Ok(Some(false))).then(|| format!("SELF = {}", self.machine.describe(subject, 0)));
        if let Some(event) = self.record(rule, Some(holder.instance), outcome) {
            (event.attribute, event.detail) = (Some(holder.attribute), detail);
        }
    }
}
