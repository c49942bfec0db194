//! Expressions and statements with every name resolved: what the machine runs.

use stepform_express::syntax::Symbol;
use stepform_express::syntax::{BuiltIn, Operator};
use stepform_express::{AggregateKind, AlgorithmId, AttributeId, ConstantId, EntityId, TypeId};

use crate::index::FrameSlot;
use crate::machine::{BodyShortcut, Shortcut};
use crate::natives::Native;
use crate::type_name::TypeName;

/// An attribute by name, with the declaration that the subject's declared type suggests, which settles a clash.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Field {
    pub(crate) symbol: Symbol,
    pub(crate) original: Option<AttributeId>,
}

/// What USEDIN looks for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Role {
    Any,
    Through(EntityId, AttributeId),
    /// A string that names no attribute.
    Nothing,
}

#[derive(Debug)]
pub(crate) enum Node {
    Indeterminate,
    /// A value on its way into a variable of this defined type.
    Declared(Box<Node>, TypeId),
    Logical(Option<bool>),
    Integer(i64),
    Real(f64),
    String(Box<str>),
    Bits(Box<str>),
    Enumerator(Option<TypeId>, Box<str>),
    Instance(u64),
    /// A slot of the current frame. Outside an algorithm, slot 0 is SELF.
    Variable(FrameSlot),
    /// The same, moved out: its next use is the assignment that replaces it.
    Take(FrameSlot),
    /// A variable of an enclosing algorithm.
    Outer(AlgorithmId, FrameSlot),
    Constant(ConstantId),
    Population(EntityId),
    Attribute(Box<Node>, Field),
    Group(Box<Node>, EntityId),
    Index(Box<[Node]>),
    Not(Box<Node>),
    Negate(Box<Node>),
    And(Box<[Node; 2]>),
    Or(Box<[Node; 2]>),
    Binary(Operator, Box<[Node; 2]>),
    Interval([Operator; 2], Box<[Node; 3]>),
    Aggregate(Box<[(Node, Option<Node>)]>),
    Query(Box<Query>),
    BuiltIn(BuiltIn, Box<[Node]>),
    Call(AlgorithmId, Box<[Node]>),
    Construct(EntityId, Box<[Node]>),
    Retype(TypeId, Box<Node>),
    /// `'S.T' IN TYPEOF(subject)`
    HasType(Box<Node>, TypeName),
    /// The same with a name that is computed.
    HasNamedType(Box<[Node; 2]>),
    /// `SIZEOF(['S.T', 'S.U'] * TYPEOF(subject))`
    CountTypes(Box<Node>, Box<[TypeName]>),
    UsedIn(Box<Node>, Role),
    /// What is the same in every round of a loop or query around it. It is computed when first needed and kept in this
    /// slot; the next slot says whether it has been.
    Hoisted(Box<Node>, FrameSlot),
    /// In a step of a [`Search`]: notes a value that would be looked for among the visited, and gives FALSE.
    Probe(Box<Node>),
    /// In a step of a [`Search`]: notes the arguments of a call of itself, and gives TRUE.
    Onward(Box<[Node]>),
    /// An initialiser whose elements are all literals, built once.
    Literal(Box<Node>),
    /// A name that a draft schema uses and never declares.
    Undefined,
    /// What has a syntax error in a schema that was trusted.
    Unreadable,
}

#[derive(Debug)]
pub(crate) struct Query {
    pub(crate) variable: FrameSlot,
    pub(crate) source: Node,
    pub(crate) condition: Node,
    pub(crate) plan: Option<Plan>,
    pub(crate) sieve: Option<Sieve>,
    /// The slots of the [`Node::Hoisted`] values that last for one run of it.
    pub(crate) hoisted: Vec<FrameSlot>,
    /// The variables that its condition reads, if its result depends on nothing but those and its source.
    pub(crate) inputs: Option<Vec<FrameSlot>>,
    /// For its condition.
    pub(crate) shortcut: Shortcut,
}

/// A way to find the only elements that can pass a query, without trying them all. The condition still decides.
#[derive(Debug)]
pub(crate) enum Plan {
    /// Those that lead to the value by these attributes, last first: `element.a.b :=: value`.
    Referring(Node, Vec<Symbol>),
    /// The contexts that the item is in.
    ContextsOf(Node, Native),
    /// Those that are used in one of these ways.
    UsedBy(Vec<Usage>),
}

impl Plan {
    pub(crate) fn usages(&self) -> &[Usage] {
        if let Self::UsedBy(usages) = self { usages } else { &[] }
    }
}

/// By this attribute of an instance of this entity, which has one of these texts if any are given.
#[derive(Debug)]
pub(crate) struct Usage {
    pub(crate) entity: EntityId,
    pub(crate) attribute: AttributeId,
    pub(crate) texts: Option<Texts>,
}

/// Like a [`Plan`], but only for a query over all instances of an entity.
#[derive(Debug)]
pub(crate) enum Sieve {
    Texts(Texts),
    /// The condition reads nothing but the element's type, so one instance of each shape answers for the rest.
    Shapes,
}

/// The strings of which an attribute must be one.
#[derive(Debug)]
pub(crate) struct Texts {
    pub(crate) field: Field,
    pub(crate) any_of: Vec<Box<str>>,
}

/// What assigning to a variable of an aggregate type does to an aggregate.
#[derive(Debug)]
pub(crate) struct Coercion {
    pub(crate) kind: AggregateKind,
    pub(crate) bounds: [Node; 2],
    pub(crate) element: Option<Box<Coercion>>,
}

#[derive(Debug)]
pub(crate) struct Place {
    /// The algorithm whose variable it is, if not the current one.
    pub(crate) outer: Option<AlgorithmId>,
    pub(crate) slot: FrameSlot,
    pub(crate) path: Vec<Step>,
}

#[derive(Debug)]
pub(crate) enum Step {
    /// An index, or the first and last of a range.
    Index(Box<[Node]>),
    Attribute(Field),
}

#[derive(Debug)]
pub(crate) enum Statement {
    Assign(Place, Node, Option<Coercion>),
    /// A procedure, with where each VAR parameter goes afterwards.
    Call(AlgorithmId, Box<[Node]>, Vec<(FrameSlot, Place)>),
    If(Node, Vec<Statement>, Vec<Statement>),
    Case(Node, Vec<(Vec<Node>, Statement)>, Vec<Statement>),
    Repeat(Box<Repeat>),
    Block(Vec<Statement>),
    Opening(Box<Opening>),
    Return(Node),
    Escape,
    Skip,
    Evaluate(Node),
}

#[derive(Debug)]
pub(crate) struct Repeat {
    /// The variable, then from, to and by.
    pub(crate) counter: Option<(FrameSlot, [Node; 3])>,
    pub(crate) while_true: Option<Node>,
    pub(crate) until: Option<Node>,
    pub(crate) body: Vec<Statement>,
    /// As for a [`Query`].
    pub(crate) hoisted: Vec<FrameSlot>,
    /// If nothing reads its counter, the variables that it assigns: a round that leaves them alone may be the last.
    pub(crate) state: Option<Vec<FrameSlot>>,
}

/// How much of an argument some code depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    Nothing,
    /// Only TYPEOF and EXISTS use it, so instances of one shape give the same result.
    Type,
    /// `argument\group.field`
    Attribute(Option<EntityId>, Field),
    Whole,
}

/// The first statements of a function, which give the same variables for all arguments that agree in what is read.
#[derive(Debug)]
pub(crate) struct Opening {
    pub(crate) readings: Vec<Reading>,
    pub(crate) body: Vec<Statement>,
}

/// A recursive function that hands on a set of what it has visited, and is FALSE if it meets any of that again.
#[derive(Debug)]
pub(crate) struct Search {
    /// The position of that set among the parameters.
    pub(crate) visited: FrameSlot,
    pub(crate) readings: Vec<Reading>,
    /// The function with [`Node::Probe`] and [`Node::Onward`] in place of its uses of the set.
    pub(crate) step: Routine,
}

/// An expression with the size of its frame.
#[derive(Debug)]
pub(crate) struct Formula {
    pub(crate) node: Node,
    pub(crate) coercion: Option<Coercion>,
    pub(crate) slots: usize,
    /// The stored attribute of SELF whose size is all that it gives.
    pub(crate) sized: Option<Field>,
    pub(crate) shortcut: Shortcut,
}

impl Formula {
    /// Whether it is quicker to do again than to look up.
    #[inline]
    pub(crate) fn is_trivial(&self) -> bool {
        self.sized.is_some()
            || matches!(self.node, Node::Indeterminate | Node::Integer(_) | Node::Real(_) | Node::Logical(_))
    }
}

#[derive(Debug)]
pub(crate) struct Routine {
    pub(crate) parameters: Vec<Option<Coercion>>,
    pub(crate) body: Vec<Statement>,
    pub(crate) result: Option<Coercion>,
    pub(crate) result_type: Option<TypeId>,
    /// A global rule's WHERE clause.
    pub(crate) conditions: Vec<Node>,
    pub(crate) slots: usize,
    pub(crate) native: Option<Native>,
    /// Whether its result depends only on its arguments, and costs enough to be worth keeping.
    pub(crate) is_memoised: bool,
    /// One for each parameter.
    pub(crate) readings: Vec<Reading>,
    pub(crate) search: Option<Box<Search>>,
    pub(crate) shortcut: BodyShortcut,
}
