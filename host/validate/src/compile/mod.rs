//! From the syntax tree to [`code`](crate::code), one declaration at a time, when it is first run.

mod expression;
mod loops;
mod narrowing;
mod optimise;
mod sharing;
mod statement;

use stepform_express::syntax::{BuiltIn, Expression, Syntax, Variable};
use stepform_express::syntax::{ScopeId, Symbol};
use stepform_express::{
    AggregateKind, AlgorithmId, AlgorithmKind, AttributeKind, Bound, Declaration, Dictionary, EntityId, Resolved, Type,
};

use crate::code::{Coercion, Field, Formula, Node, Place, Reading, Routine, Statement};
use crate::index::FrameSlot;
use crate::natives::Native;
use crate::value::declared_tag;
use loops::Hoister;

#[derive(Clone, Copy)]
enum Meaning<'c> {
    Slot(FrameSlot, Option<&'c Type>),
    /// What an ALIAS stands for.
    Alias(&'c Expression),
}

/// What bare attribute names refer to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Owner {
    Nothing,
    Entity(EntityId),
    /// Whichever instance SELF is.
    AnyInstance,
}

pub(crate) struct Compiler<'c> {
    dictionary: &'c Dictionary,
    /// Whose symbols the expression has: the dictionary, unless the expression comes from outside it.
    names: &'c Dictionary,
    scope: Option<ScopeId>,
    owner: Owner,
    variables: Vec<(Symbol, Meaning<'c>)>,
    slots: usize,
    optimises: bool,
    /// Whether a loop, query or call has been met.
    is_costly: bool,
    /// For each parameter, how often it is read other than by TYPEOF or EXISTS.
    uses_beyond_type: Vec<isize>,
    /// The names that mean nothing.
    pub(crate) undefined: Vec<String>,
}

impl<'c> Compiler<'c> {
    pub(crate) fn new(dictionary: &'c Dictionary, scope: Option<ScopeId>, owner: Owner, optimises: bool) -> Self {
        Self {
            dictionary,
            names: dictionary,
            scope,
            owner,
            variables: Vec::new(),
            slots: 1,
            optimises,
            is_costly: false,
            uses_beyond_type: Vec::new(),
            undefined: Vec::new(),
        }
    }

    pub(crate) fn with_names_of(self, names: &'c Dictionary) -> Self {
        Self { names, ..self }
    }

    pub(crate) fn formula(&mut self, expression: &'c Expression, domain: Option<&'c Type>) -> Formula {
        let (mut node, coercion) = (self.node(expression), domain.and_then(|domain| self.coercion(domain, 0)));
        if self.optimises {
            Hoister::new(&mut self.slots).node(&mut node);
        }
        Formula { sized: self.sized_attribute(&node), node, coercion, slots: self.slots, shortcut: Default::default() }
    }

    fn sized_attribute(&self, node: &Node) -> Option<Field> {
        let Node::BuiltIn(BuiltIn::HiIndex | BuiltIn::SizeOf, arguments) = node else { return None };
        let [Node::Attribute(subject, field)] = &**arguments else { return None };
        let is_stored = self.dictionary[field.original?].kind == AttributeKind::Explicit;
        (is_stored && matches!(**subject, Node::Variable(_))).then_some(*field)
    }

    pub(crate) fn routine(dictionary: &'c Dictionary, id: AlgorithmId, optimises: bool) -> Routine {
        let (mut routine, is_closed) = Self::routine_as_written(dictionary, id, optimises);
        if !optimises || !is_closed {
            return routine;
        }
        let hoist = |routine: &mut Routine| {
            let mut hoister = Hoister::new(&mut routine.slots);
            routine.body.iter_mut().for_each(|statement| hoister.statement(statement));
            routine.conditions.iter_mut().for_each(|condition| hoister.node(condition));
        };
        // The bounds of an array may read any argument.
        let mut bounds = routine.parameters.iter_mut().flatten().flat_map(Coercion::nodes);
        let has_fixed_bounds = bounds.all(|bound| bound.free_slots().is_empty());
        drop(bounds);
        if routine.is_memoised && has_fixed_bounds {
            routine.native = Native::recognise(dictionary, id);
            routine.search = sharing::visited_parameter(id, &mut routine)
                .and_then(|visited| sharing::search(id, Self::routine_as_written(dictionary, id, true).0, visited))
                .filter(|_| routine.result.is_none())
                .map(Box::new);
            routine.search.iter_mut().for_each(|search| hoist(&mut search.step));
            sharing::split_opening(&mut routine);
        }
        hoist(&mut routine);
        routine
    }

    /// Gives with it whether it is closed: it shares no variables with an algorithm around it or inside it.
    pub(crate) fn routine_as_written(dictionary: &'c Dictionary, id: AlgorithmId, optimises: bool) -> (Routine, bool) {
        let (algorithm, scope) = (&dictionary[id], dictionary.scope_of(Declaration::Algorithm(id)));
        let (parameters, locals) = (dictionary.parameters(id), dictionary.locals(id));
        let mut compiler = Self { slots: 0, ..Self::new(dictionary, Some(scope), Owner::Nothing, optimises) };
        for variable in parameters.iter().chain(locals) {
            compiler.declare(variable.name.symbol, Some(&variable.domain));
        }
        // An algorithm declared inside this one could read a parameter unseen.
        let has_inner = dictionary.has_inner_scopes(scope);
        compiler.uses_beyond_type = vec![isize::from(has_inner); parameters.len()];
        let initialise = |(position, local): (usize, &'c Variable)| {
            let place = Place { outer: None, slot: FrameSlot(parameters.len() + position), path: Vec::new() };
            let value = compiler.node(local.initial.as_ref()?);
            Some(compiler.assignment(place, value, Some(&local.domain)))
        };
        let mut body: Vec<_> = locals.iter().enumerate().filter_map(initialise).collect();
        body.extend(compiler.statements(dictionary.body(algorithm)));
        let is_nested = dictionary[scope].parent.is_some_and(|parent| dictionary[parent].algorithm.is_some());
        // There are few shapes, so a result that depends on nothing more is nearly always known.
        let is_worth_keeping = compiler.is_costly || compiler.uses_beyond_type.contains(&0);
        let reading = |&uses| if uses == 0 { Reading::Type } else { Reading::Whole };
        let routine = Routine {
            conditions: algorithm.where_rules.iter().map(|rule| compiler.node(dictionary.condition(rule))).collect(),
            parameters: parameters.iter().map(|parameter| compiler.coercion(&parameter.domain, 0)).collect(),
            result: algorithm.result.as_ref().and_then(|domain| compiler.coercion(domain, 0)),
            result_type: algorithm.result.as_ref().and_then(|domain| declared_tag(dictionary, domain)),
            readings: compiler.uses_beyond_type.iter().map(reading).collect(),
            body,
            slots: compiler.slots,
            native: None,
            search: None,
            shortcut: Default::default(),
            is_memoised: optimises && is_worth_keeping && !is_nested && algorithm.kind == AlgorithmKind::Function,
        };
        (routine, !has_inner && !is_nested)
    }

    fn assignment(&mut self, place: Place, value: Node, domain: Option<&'c Type>) -> Statement {
        let value = match domain.and_then(|domain| declared_tag(self.dictionary, domain)) {
            Some(id) => Node::Declared(value.into(), id),
            None => value,
        };
        Statement::Assign(place, value, domain.and_then(|domain| self.coercion(domain, 0)))
    }

    fn declare(&mut self, name: Symbol, domain: Option<&'c Type>) -> FrameSlot {
        self.variables.push((name, Meaning::Slot(FrameSlot(self.slots), domain)));
        self.slots += 1;
        FrameSlot(self.slots - 1)
    }

    /// The dictionary's symbol for one of the expression's.
    fn known(&self, symbol: Symbol) -> Option<Symbol> {
        if std::ptr::eq(self.names, self.dictionary) {
            Some(symbol)
        } else {
            self.dictionary.symbol(self.names.lower_case(symbol))
        }
    }

    fn element_type(&self, domain: Option<&'c Type>) -> Option<&'c Type> {
        if let Resolved::Plain(Type::Aggregate(aggregate)) = self.dictionary.resolve(domain?) {
            Some(&aggregate.element)
        } else {
            None
        }
    }

    fn coercion(&mut self, domain: &'c Type, depth: usize) -> Option<Coercion> {
        let Resolved::Plain(Type::Aggregate(aggregate)) = self.dictionary.resolve(domain) else { return None };
        if aggregate.kind == AggregateKind::General || depth > 8 {
            return None;
        }
        let bounds = [&aggregate.lower, &aggregate.upper].map(|bound| match bound {
            Bound::Fixed(value) => Node::Integer(*value),
            // Only an array's bounds change its indices, and another's might ask for the very value being computed.
            Bound::Computed(expression) if aggregate.kind == AggregateKind::Array => self.node(expression),
            _ => Node::Indeterminate,
        });
        Some(Coercion {
            kind: aggregate.kind,
            bounds,
            element: self.coercion(&aggregate.element, depth + 1).map(Box::new),
        })
    }
}
