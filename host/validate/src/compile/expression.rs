//! Expressions, and what their names mean.

use stepform_express::syntax::Symbol;
use stepform_express::syntax::{
    BuiltIn, Expression, ExpressionKind as Kind, Name, Operator, Syntax, UnaryOperator, built_in_constant,
};
use stepform_express::{AlgorithmId, AlgorithmKind, Declaration, EntityId, Resolved, Type};

use super::{Compiler, Meaning, Owner};
use crate::code::{Field, Node, Query};
use crate::index::FrameSlot;

/// A node with its declared type, where that is evident.
pub(super) type Typed<'c> = (Node, Option<&'c Type>);

impl<'c> Compiler<'c> {
    pub(super) fn node(&mut self, expression: &'c Expression) -> Node {
        self.typed(expression).0
    }

    pub(super) fn nodes(&mut self, expressions: &'c [Expression]) -> Box<[Node]> {
        expressions.iter().map(|expression| self.node(expression)).collect()
    }

    pub(super) fn typed(&mut self, expression: &'c Expression) -> Typed<'c> {
        crate::walk::with_stack(|| self.typed_here(expression))
    }

    fn typed_here(&mut self, expression: &'c Expression) -> Typed<'c> {
        let node = match &expression.kind {
            Kind::Integer(integer) => Node::Integer(*integer),
            Kind::Real(real) => Node::Real(*real),
            Kind::String(text) => Node::String(text.clone()),
            Kind::Bits(digits) => Node::Bits(digits.clone()),
            Kind::Logical(logical) => Node::Logical(*logical),
            Kind::Indeterminate => Node::Indeterminate,
            Kind::Unreadable => Node::Unreadable,
            Kind::Instance(id) => Node::Instance(*id),
            Kind::SelfValue
                if self.scope.is_some_and(|scope| self.dictionary[scope].algorithm.is_some())
                    && self.owner == Owner::Nothing =>
            {
                Node::Indeterminate
            }
            Kind::SelfValue => Node::Variable(FrameSlot::SELF),
            Kind::Name(symbol) => return self.name(*symbol),
            Kind::Call(name, arguments) => return self.call(*name, arguments),
            Kind::Attribute(subject, name) => return self.attribute(subject, *name),
            Kind::Group(subject, name) => match self.entity_named(name.symbol) {
                Some(entity) => Node::Group(Box::new(self.node(subject)), entity),
                None => self.undefined(name.symbol),
            },
            Kind::Index(operands) => {
                let (subject, domain) = self.typed(&operands[0]);
                let operands = [subject].into_iter().chain(self.nodes(&operands[1..])).collect();
                return (Node::Index(operands), self.element_type(domain));
            }
            Kind::Unary(UnaryOperator::Identity, operand) => self.node(operand),
            Kind::Unary(UnaryOperator::Not, operand) => Node::Not(Box::new(self.node(operand))),
            Kind::Unary(UnaryOperator::Negate, operand) => Node::Negate(Box::new(self.node(operand))),
            Kind::Binary(operator, operands) => {
                let nodes = operands.each_ref().map(|operand| self.node(operand));
                match operator {
                    Operator::And => Node::And(self.cheaper_first(nodes, operands)),
                    Operator::Or => Node::Or(self.cheaper_first(nodes, operands)),
                    _ => self.binary(*operator, nodes),
                }
            }
            Kind::Interval(operators, operands) => {
                Node::Interval(*operators, Box::new(operands.each_ref().map(|one| self.node(one))))
            }
            Kind::Aggregate(elements) => {
                let compile = |(element, times): &'c (_, Option<_>)| {
                    (self.node(element), times.as_ref().map(|times| self.node(times)))
                };
                let elements = elements.iter().map(compile).collect();
                self.initialiser(elements)
            }
            Kind::Query(name, operands) => {
                self.is_costly = true;
                let (source, domain) = self.typed(&operands[0]);
                let variable = self.declare(name.symbol, self.element_type(domain));
                let mut condition = self.node(&operands[1]);
                let sieve = self.sieve(variable, &source, &mut condition);
                let plan = self.plan(name.symbol, &operands[1]).or_else(|| Self::plan_by_role(variable, &condition));
                self.variables.pop();
                let query = Query {
                    variable,
                    source,
                    condition,
                    plan,
                    sieve,
                    hoisted: Vec::new(),
                    inputs: None,
                    shortcut: Default::default(),
                };
                return (Node::Query(Box::new(query)), domain);
            }
        };
        (node, None)
    }

    pub(super) fn undefined(&mut self, symbol: Symbol) -> Node {
        let name = self.names.lower_case(symbol);
        self.undefined.push(name.into());
        Node::Undefined
    }

    pub(super) fn declaration(&self, symbol: Symbol) -> Option<Declaration> {
        match self.scope {
            Some(scope) => self.dictionary.lookup(scope, symbol),
            None => self.dictionary.find(self.names.lower_case(symbol)),
        }
    }

    /// A short form may name an entity that it has only by way of another.
    fn entity_named(&self, symbol: Symbol) -> Option<EntityId> {
        if let Some(Declaration::Entity(entity)) = self.declaration(symbol) {
            Some(entity)
        } else {
            self.dictionary.entity(self.names.lower_case(symbol))
        }
    }

    pub(super) fn variable(&self, symbol: Symbol) -> Option<Meaning<'c>> {
        self.variables.iter().rev().find(|variable| variable.0 == symbol).map(|variable| variable.1)
    }

    pub(super) fn outer_variable(&self, symbol: Symbol) -> Option<(AlgorithmId, FrameSlot, &'c Type)> {
        let dictionary = self.dictionary;
        let scopes = std::iter::successors(dictionary[self.scope?].parent, |&scope| dictionary[scope].parent);
        scopes.filter_map(|scope| dictionary[scope].algorithm).find_map(|id| {
            let mut variables = dictionary.parameters(id).iter().chain(dictionary.locals(id)).enumerate();
            variables
                .find(|(_, variable)| variable.name.symbol == symbol)
                .map(|(slot, variable)| (id, FrameSlot(slot), &variable.domain))
        })
    }

    /// Compiles what an alias stands for where the alias was declared, since it may mention its own name.
    pub(super) fn outside_alias<T>(&mut self, symbol: Symbol, compile: impl FnOnce(&mut Self) -> T) -> T {
        let hidden =
            self.variables.split_off(self.variables.iter().rposition(|variable| variable.0 == symbol).unwrap_or(0));
        let result = compile(self);
        self.variables.extend(hidden);
        result
    }

    fn name(&mut self, symbol: Symbol) -> Typed<'c> {
        match self.variable(symbol) {
            Some(Meaning::Slot(slot, domain)) => {
                self.count_use(slot, 1);
                return (Node::Variable(slot), domain);
            }
            Some(Meaning::Alias(target)) => return self.outside_alias(symbol, |compiler| compiler.typed(target)),
            None => {}
        }
        if let Some((algorithm, slot, domain)) = self.outer_variable(symbol) {
            return (Node::Outer(algorithm, slot), Some(domain));
        }
        let (dictionary, known, text) = (self.dictionary, self.known(symbol), self.names.lower_case(symbol));
        let entity = if let Owner::Entity(entity) = self.owner { Some(entity) } else { None };
        let is_own_attribute = known.is_some_and(|known| match self.owner {
            Owner::Entity(entity) => dictionary.attribute_by_symbol(entity, known).is_some(),
            Owner::AnyInstance => dictionary.attributes().any(|attribute| dictionary.symbol_of(attribute) == known),
            Owner::Nothing => false,
        });
        if let Some(known) = known.filter(|_| is_own_attribute) {
            let (field, domain) = self.field(entity, known);
            return (Node::Attribute(Box::new(Node::Variable(FrameSlot::SELF)), field), domain);
        }
        let enumerations = known.map_or(&[][..], |known| dictionary.enumerations_with(known));
        let node = match self.declaration(symbol) {
            Some(Declaration::Constant(id)) => {
                match dictionary.value_of(id).constant_string().filter(|_| self.optimises) {
                    Some(text) => Node::String(text.into()),
                    None => return (Node::Constant(id), Some(&dictionary[id].domain)),
                }
            }
            Some(Declaration::Entity(id)) if self.is_population(id) => Node::Population(id),
            Some(Declaration::Algorithm(id))
                if dictionary[id].kind == AlgorithmKind::Function && dictionary.parameters(id).is_empty() =>
            {
                Node::Call(id, Box::default())
            }
            _ if !enumerations.is_empty() => {
                Node::Enumerator(Some(enumerations[0]).filter(|_| enumerations.len() == 1), text.into())
            }
            // The drafts call SELF by its entity's name.
            Some(Declaration::Entity(id)) if entity.is_some_and(|entity| dictionary.is_a(entity, id)) => {
                Node::Variable(FrameSlot::SELF)
            }
            Some(Declaration::Entity(id)) => Node::Population(id),
            _ => built_in_constant(text).map_or_else(|| self.undefined(symbol), Node::Real),
        };
        (node, None)
    }

    fn is_population(&self, entity: EntityId) -> bool {
        self.scope
            .and_then(|scope| self.dictionary[scope].algorithm)
            .is_some_and(|rule| self.dictionary[rule].populations.contains(&entity))
    }

    pub(super) fn field(&self, entity: Option<EntityId>, symbol: Symbol) -> (Field, Option<&'c Type>) {
        let attribute = entity
            .and_then(|entity| self.dictionary.attribute_by_symbol(entity, symbol))
            .map(|id| &self.dictionary[id]);
        (Field { symbol, original: attribute.map(|found| found.original) }, attribute.map(|found| &found.domain))
    }

    pub(super) fn declared_entity(&self, node: &Node, domain: Option<&'c Type>) -> Option<EntityId> {
        match (node, self.owner, domain.map(|domain| self.dictionary.resolve(domain))) {
            (Node::Group(_, entity), ..) | (.., Some(Resolved::Plain(Type::Entity(entity)))) => Some(*entity),
            (Node::Variable(FrameSlot::SELF), Owner::Entity(entity), _) => Some(entity),
            _ => None,
        }
    }

    fn attribute(&mut self, subject: &'c Expression, name: Name) -> Typed<'c> {
        if let Kind::Name(symbol) = subject.kind
            && let (None, Some(Declaration::Type(id))) = (self.variable(symbol), self.declaration(symbol))
            && let Resolved::Enumeration(enumeration) = self.dictionary.resolve_defined(id)
        {
            let item = self.names.lower_case(name.symbol);
            if self.dictionary.choices(enumeration).enumerators.iter().any(|known| known.eq_ignore_ascii_case(item)) {
                return (Node::Enumerator(Some(id), item.into()), None);
            }
            if !matches!(self.owner, Owner::Entity(entity) if self.dictionary.attribute_by_symbol(entity, symbol).is_some())
            {
                return (Node::Enumerator(None, item.into()), None);
            }
        }
        let (node, domain) = self.typed(subject);
        let Some(symbol) = self.known(name.symbol) else { return (self.undefined(name.symbol), None) };
        let (field, domain) = self.field(self.declared_entity(&node, domain), symbol);
        (Node::Attribute(Box::new(node), field), domain)
    }

    fn call(&mut self, name: Name, arguments: &'c [Expression]) -> Typed<'c> {
        let nodes = self.nodes(arguments);
        let built_in =
            BuiltIn::named(self.names.lower_case(name.symbol)).filter(|built_in| built_in.arity() == nodes.len());
        let node = match (self.declaration(name.symbol), built_in) {
            (Some(Declaration::Algorithm(id)), _) if self.dictionary.parameters(id).len() == nodes.len() => {
                self.is_costly = true;
                return (Node::Call(id, nodes), self.dictionary[id].result.as_ref());
            }
            (_, Some(built_in)) => self.built_in(built_in, nodes),
            (Some(Declaration::Entity(entity)), _) => Node::Construct(entity, nodes),
            (Some(Declaration::Type(id)), _) if nodes.len() == 1 => {
                Node::Retype(id, Box::new(nodes.into_vec().remove(0)))
            }
            _ => self.undefined(name.symbol),
        };
        (node, None)
    }
}
