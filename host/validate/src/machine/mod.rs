//! Runs compiled code. Each thread has its own machine, with its own caches.

mod aggregates;
mod arithmetic;
mod attributes;
mod built_ins;
mod call;
mod candidates;
mod compare;
mod expression;
mod format;
mod like;
mod memo;
mod query;
mod representations;
mod result;
mod search;
mod sets;
mod shortcut;
mod statement;
mod task;
mod types;

use std::fmt;
use std::rc::Rc;

use foldhash::HashMap;
use stepform_diagnostic::limits;
use stepform_express::syntax::Symbol;
use stepform_express::{AlgorithmId, ConstantId, Dictionary, EntityId};
use stepform_model::{Instance, Model};

pub(crate) use shortcut::{BodyShortcut, Shortcut};

use crate::Evaluator;
use crate::code::{Formula, Role};
use crate::holders::Entry;
use crate::index::InstanceIndex;
use crate::layout::Layout;
use crate::type_name::TypeName;
use crate::value::{Aggregate, Val};

/// Why an evaluation has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stop {
    Steps,
    Depth,
    Cycle,
    Size,
    Undefined,
    Unreadable,
    /// Tasks nest too deeply for the stack. The outermost task takes them up again, so no evaluation ends with this.
    PutOff,
}

pub(crate) type Run<T> = Result<T, Stop>;

impl fmt::Display for Stop {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Steps => out.write_str("it used up its budget of steps"),
            Self::Depth | Self::Cycle | Self::PutOff => {
                out.write_str("its calls nest without end, as they would on a cycle in the data")
            }
            Self::Size => out.write_str("it builds a value that passes the limit on size or nesting"),
            Self::Undefined => out.write_str("it uses a name that the schema does not declare"),
            Self::Unreadable => out.write_str("it has a syntax error, which `stepform schema check` shows"),
        }
    }
}

/// Entries in a cache before it is emptied. Files keep related instances together, so old entries are seldom wanted.
const CACHED: usize = 1 << 11;

fn remember<K: std::hash::Hash + Eq, V>(cache: &mut HashMap<K, V>, key: K, value: V) {
    if cache.len() >= CACHED {
        cache.clear();
    }
    cache.insert(key, value);
}

#[derive(Default)]
struct Caches<'e> {
    memo: memo::Memo<'e>,
    searched: search::Searched,
    constants: HashMap<ConstantId, Val<'e>>,
    populations: HashMap<EntityId, Rc<Aggregate<'e>>>,
    /// By the address of the node.
    literals: HashMap<usize, Val<'e>>,
    layouts: HashMap<Vec<EntityId>, Rc<Layout>>,
    constructed: HashMap<EntityId, Rc<Layout>>,
    /// By the addresses of the two layouts, which `layouts` keeps alive.
    joined: HashMap<(usize, usize), Rc<Layout>>,
    type_sets: HashMap<usize, Val<'e>>,
    type_names: HashMap<String, TypeName>,
    roles: HashMap<String, Role>,
    is_always_stored: HashMap<Symbol, bool>,
    many: representations::Many,
    last_representations: Option<(Entry, Val<'e>)>,
    last_contexts: Option<(Entry, representations::Indices)>,
}

pub(crate) struct Machine<'e> {
    pub(crate) evaluator: &'e Evaluator<'e>,
    pub(crate) model: &'e Model,
    pub(crate) dictionary: &'e Dictionary,
    stack: Vec<Val<'e>>,
    /// Where the current frame starts.
    base: usize,
    /// The algorithms that are running, each with its frame.
    frames: Vec<(AlgorithmId, usize)>,
    depth: usize,
    deepest: usize,
    /// The steps that an evaluation, and each task in it, may take.
    budget: u64,
    pub(crate) steps_left: u64,
    tasks: task::Tasks<'e>,
    /// What the running steps of searches have noted.
    trail: Vec<Val<'e>>,
    /// The pairs of instances whose values are being compared.
    comparing: Vec<(InstanceIndex, InstanceIndex)>,
    caches: Caches<'e>,
    scratch: shortcut::Scratch<'e>,
}

impl<'e> Machine<'e> {
    pub(crate) fn new(evaluator: &'e Evaluator<'e>) -> Self {
        let budget = evaluator.budget(limits::EVALUATION_STEPS);
        Self {
            evaluator,
            model: evaluator.model,
            dictionary: evaluator.dictionary(),
            stack: Vec::new(),
            base: 0,
            frames: Vec::new(),
            depth: 0,
            deepest: evaluator.deepest(),
            budget,
            steps_left: budget,
            tasks: task::Tasks::default(),
            trail: Vec::new(),
            comparing: Vec::new(),
            caches: Caches::default(),
            scratch: Default::default(),
        }
    }

    /// Starts an evaluation afresh, whatever the last one left behind.
    #[inline]
    pub(crate) fn begin(&mut self, steps: u64) {
        self.stack.clear();
        self.frames.clear();
        self.comparing.clear();
        (self.base, self.depth, self.budget, self.steps_left) = (0, 0, steps, steps);
    }

    #[inline]
    fn spend(&mut self, steps: usize) -> Run<()> {
        let left = self.steps_left.checked_sub(steps as u64);
        self.steps_left = left.unwrap_or(0);
        left.map(drop).ok_or(Stop::Steps)
    }

    /// Runs `work` one level deeper, on more stack if need be.
    #[inline]
    pub(crate) fn descend<T>(&mut self, work: impl FnOnce(&mut Self) -> Run<T>) -> Run<T> {
        if self.depth >= self.deepest {
            return Err(Stop::Depth);
        }
        self.spend(1)?;
        self.depth += 1;
        // Between two such calls lies at most one expression of the greatest height.
        let result = stacker::maybe_grow(1 << 20, 8 << 20, || work(self));
        self.depth -= 1;
        result
    }

    /// A formula's value, with `subject` as SELF.
    pub(crate) fn apply(&mut self, formula: &'e Formula, subject: Val<'e>) -> Run<Val<'e>> {
        let (outer, base) = (self.base, self.stack.len());
        self.base = base;
        self.stack.push(subject);
        self.stack.resize(base + formula.slots, Val::Indeterminate);
        let value = self.descend(|machine| {
            let value = machine.evaluate(&formula.node)?;
            machine.coerce(value, formula.coercion.as_ref())
        })?;
        self.stack.truncate(base);
        self.base = outer;
        Ok(value)
    }

    /// The index is one that the model gave.
    #[inline]
    fn instance(&self, index: InstanceIndex) -> Instance<'e> {
        index.within(self.model)
    }
}

/// Refuses a value that is too large to be worth going on with, or too deep to drop safely.
#[inline]
fn bounded(value: Val<'_>) -> Run<Val<'_>> {
    let is_small =
        usize::from(value.depth()) <= limits::VALUE_NESTING && value.size().unwrap_or(0) <= limits::EVALUATION_SIZE;
    if is_small { Ok(value) } else { Err(Stop::Size) }
}
