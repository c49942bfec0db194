//! What a shortcut reads of the model's instances.

use stepform_diagnostic::limits;
use stepform_express::{AggregateKind, AttributeKind, Resolved, Type};
use stepform_model::{List, Value};

use super::Code;
use super::atom::{Atom, Sort};
use crate::code::{Field, Role};
use crate::index::InstanceIndex;
use crate::layout::Member;
use crate::machine::Machine;
use crate::natives::Native;
use crate::type_name::TypeName;
use crate::value::{SHORT, Val};

/// Whether converting it takes time in step with its length, which a shortcut would spend again for each of its users.
fn is_costly(value: Value<'_>) -> bool {
    match value {
        Value::Typed(typed) => typed.name().len() > limits::KEYWORD_BYTES || is_costly(typed.value()),
        _ => matches!(value, Value::Binary(_)),
    }
}

impl<'e> Machine<'e> {
    /// The commonest values that have their declared type are taken here, and the rest as the machine takes them.
    ///
    /// Each arm reads for itself, which lets the compiler test the cell without building a value.
    #[inline(always)]
    pub(super) fn converted(&mut self, list: List<'e>, position: usize, domain: &'e Type) -> Option<Atom> {
        match self.evaluator.resolve(domain) {
            Resolved::Plain(Type::Entity(entity))
                if let Some(Value::Reference(target)) = list.get(position)
                    && target.is_a(*entity) =>
            {
                Some(Atom::instance(InstanceIndex::of(target)))
            }
            Resolved::Plain(Type::Aggregate(declared)) if let Some(Value::List(list)) = list.get(position) => {
                self.stored_atom(list, declared)
            }
            Resolved::Plain(Type::Real) if let Some(Value::Real(real)) = list.get(position) => Some(Atom::real(real)),
            Resolved::Plain(Type::Integer) if let Some(Value::Integer(integer)) = list.get(position) => {
                Some(Atom::of_integer(integer))
            }
            _ => self.converted_by_machine(list, position, domain),
        }
    }

    #[inline(never)]
    fn converted_by_machine(&mut self, list: List<'e>, position: usize, domain: &'e Type) -> Option<Atom> {
        match list.get(position) {
            None | Some(Value::Unset) => Some(Atom::INDETERMINATE),
            Some(value) if is_costly(value) => None,
            // An owner matters only to the bounds of an aggregate, which an atom lacks.
            Some(value) => self.atom_of(&self.convert(value, domain, InstanceIndex(0))),
        }
    }

    #[inline]
    pub(super) fn attribute_atom(&mut self, index: InstanceIndex, field: Field) -> Option<Atom> {
        let instance = self.instance(index);
        let Some(member) = self.evaluator.layout(instance.shape_number()).find(field) else {
            return Some(Atom::INDETERMINATE);
        };
        match (member.kind, member.place) {
            (AttributeKind::Explicit, Some((part, position))) => {
                self.converted(instance.part(part.into()), position.into(), &self.dictionary[member.original].domain)
            }
            (AttributeKind::Explicit, None) => Some(Atom::INDETERMINATE),
            (AttributeKind::Derived, _) => self.derived_atom(index, member),
            (AttributeKind::Inverse, _) => self.inverse_atom(index, member),
        }
    }

    #[inline(never)]
    fn derived_atom(&mut self, index: InstanceIndex, member: &Member) -> Option<Atom> {
        let formula = self.evaluator.derivation(member.effective);
        // A subtype may derive the attribute, even from itself.
        let is_stored = |&field: &Field| {
            let layout = self.evaluator.layout(self.instance(index).shape_number());
            layout.find(field).is_some_and(|sized| sized.kind == AttributeKind::Explicit)
        };
        match formula.sized.filter(is_stored) {
            Some(field) => Some(Atom::count(self.attribute_atom(index, field)?.size())),
            None => self.formula_on(formula, Atom::instance(index)),
        }
    }

    #[inline(never)]
    fn inverse_atom(&mut self, index: InstanceIndex, member: &Member) -> Option<Atom> {
        let attribute = &self.dictionary[member.effective];
        let (entity, through) = attribute.inverse_of?;
        let users = self.users_atom(Atom::instance(index), Role::Through(entity, through))?;
        match &attribute.domain {
            Type::Aggregate(declared) if declared.kind == AggregateKind::Bag => Some(users),
            Type::Aggregate(declared) if declared.kind == AggregateKind::Set => self.distinct_atoms(users),
            Type::Aggregate(_) => None,
            _ => self.element_atom(users, 0),
        }
    }

    /// USEDIN
    pub(super) fn users_atom(&mut self, subject: Atom, role: Role) -> Option<Atom> {
        let (first, model) = (self.scratch.elements.len(), self.model);
        if let Some(instance) = subject.index().map(|index| self.instance(index)) {
            self.scratch.spend(instance.uses().len())?;
            let atom = |user| Atom::instance(InstanceIndex::of(user));
            let elements = &mut self.scratch.elements;
            match role {
                Role::Any => elements.extend(instance.uses().iter().map(|one| atom(one.user(model)))),
                Role::Through(entity, through) => elements.extend(instance.users_through((entity, through)).map(atom)),
                Role::Nothing => {}
            }
        }
        Some(self.scratch.since(first, Sort::Bag))
    }

    #[inline(always)]
    pub(super) fn atom_has_type(&self, subject: Atom, name: TypeName) -> Option<bool> {
        match (subject.index(), name) {
            (Some(index), TypeName::Entity(entity)) => Some(self.instance(index).is_a(entity)),
            (None, TypeName::Entity(_)) | (_, TypeName::Nothing) => Some(false),
            (Some(index), _) => Some(self.has_type(&Val::Instance(index), name)),
            (None, _) => subject.is_indeterminate().then_some(false),
        }
    }

    pub(super) fn native_on(&mut self, native: &Native, arguments: &[Code]) -> Option<Atom> {
        let item = arguments.first()?.run(self)?.index()?;
        if let Some(context) = arguments.get(1) {
            let context = context.run(self)?.index()?;
            return self.with_few_contexts(native, item, |contexts| Atom::truth(contexts.contains(&context)));
        }
        let (representations, first) = (self.representations(native, item), self.scratch.elements.len());
        let all = Some(representations.all()).filter(|all| all.len() <= SHORT)?;
        self.scratch.spend(all.len())?;
        self.scratch.elements.extend(all.iter().copied().map(Atom::instance));
        Some(self.scratch.since(first, Sort::Set))
    }
}
