//! Checking a model: which rules apply to what, on all cores, and what becomes of each evaluation.

mod bounds;
mod doubts;
mod explain;
mod global;
mod instances;
mod plan;
mod rule;
mod unique;
mod waste;

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use stepform_diagnostic::{Finding, Progress, limits};
use stepform_express::EntityId;
use stepform_model::Instance;

pub use rule::rule_names;

use crate::Evaluator;
use crate::index::InstanceIndex;
use crate::machine::{Machine, Run, Stop};
use plan::Plan;
use rule::Rule;
use waste::Waste;

/// Which rules to evaluate, and how far.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// If any are given, only these: `declaration.label`, or a declaration for all its rules; `*` matches anything.
    pub rules: Vec<String>,
    /// Rules to leave out, written in the same way.
    pub skipped_rules: Vec<String>,
    /// If any are given, only instances of these and of their subtypes, and only the global rules that are FOR them.
    pub entities: Vec<EntityId>,
    /// The steps that one evaluation may take in a small model. In a large one it gets more, in step with the size.
    pub budget: u64,
    /// How many threads to use, if not one for each core. The verdict is the same for any number.
    pub threads: Option<NonZeroUsize>,
    /// Where to say how far the check has come.
    pub progress: Arc<Progress>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            rules: Vec::new(),
            skipped_rules: Vec::new(),
            entities: Vec::new(),
            budget: limits::EVALUATION_STEPS,
            threads: None,
            progress: Arc::default(),
        }
    }
}

/// How many evaluations ended each way. One rule on one instance or value is one evaluation.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// TRUE.
    pub passed: usize,
    /// FALSE.
    pub failed: usize,
    /// UNKNOWN or `?`, which neither breaks a rule nor confirms it.
    pub unknown: usize,
    /// Stopped by a limit.
    pub not_evaluated: usize,
}

/// The result of evaluating rules.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The four outcomes.
    pub counts: Counts,
    /// Each that failed or was not evaluated, in the order of the file.
    pub findings: Vec<Finding>,
}

/// An evaluation that did not pass, before it is put into words.
#[derive(Debug)]
struct Event {
    instance: Option<InstanceIndex>,
    rule: Rule,
    stop: Option<Stop>,
    attribute: Option<stepform_express::AttributeId>,
    detail: Option<String>,
}

/// One thread's share of a check.
struct Worker<'e> {
    machine: Machine<'e>,
    /// For the rules that have wasted too much.
    frugal: Option<Box<Machine<'e>>>,
    plan: &'e Plan<'e>,
    waste: &'e Waste,
    counts: Counts,
    events: Vec<Event>,
}

/// Instances in one thread's turn.
const PIECE: usize = 512;

impl<'e> Worker<'e> {
    fn new(evaluator: &'e Evaluator<'e>, plan: &'e Plan<'e>, waste: &'e Waste) -> Self {
        Self {
            machine: Machine::new(evaluator),
            frugal: None,
            plan,
            waste,
            counts: Counts::default(),
            events: Vec::new(),
        }
    }

    /// Counts an outcome. Gives the event for the caller to fill in, unless it passed or is unknown.
    #[inline]
    fn record(
        &mut self,
        rule: Rule,
        instance: Option<InstanceIndex>,
        outcome: Run<Option<bool>>,
    ) -> Option<&mut Event> {
        *match outcome {
            Ok(Some(true)) => &mut self.counts.passed,
            Ok(None) => &mut self.counts.unknown,
            Ok(Some(false)) => &mut self.counts.failed,
            Err(_) => &mut self.counts.not_evaluated,
        } += 1;
        if let Ok(Some(true) | None) = outcome {
            return None;
        }
        self.events.push(Event { instance, rule, stop: outcome.err(), attribute: None, detail: None });
        self.events.last_mut()
    }
}

impl<'m> Evaluator<'m> {
    /// Evaluates the WHERE rules of entities and types, the UNIQUE rules and the global rules.
    pub fn check(&self, options: &Options) -> Verdict {
        let plan = Plan::new(self, options);
        let threads = options.threads.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from);
        let shares = self.shares(&plan, threads).or_else(|| self.shares(&plan, 1));
        explain::verdict(self, shares.unwrap_or_default())
    }

    /// What each thread found; `None` if there were several and that depended on their order.
    fn shares(&self, plan: &Plan<'_>, threads: usize) -> Option<Vec<(Counts, Vec<Event>)>> {
        let (options, waste) = (plan.options, Waste::new(self.dictionary()));
        let pieces = self.model.index_limit().div_ceil(PIECE);
        let helpers = threads.min(pieces.max(1)) - 1;
        let is_in_vain = || helpers > 0 && waste.is_excessive();
        let (long_tasks, next) = (plan.global.len() + plan.unique.len(), AtomicUsize::new(0));
        if pieces > 0 && (long_tasks > 0 || plan.has_instance_rules()) {
            // Built here, the index is built on all cores.
            self.model.instances().next().map(Instance::uses);
        }
        options.progress.begin("evaluating rules", (long_tasks + pieces) as u64);
        let work = || {
            let mut worker = Worker::new(self, plan, &waste);
            loop {
                // Rules over whole populations come first, since one of them may take long.
                let task = next.fetch_add(1, Relaxed);
                match task.checked_sub(long_tasks) {
                    _ if is_in_vain() => return (worker.counts, worker.events),
                    None if task < plan.global.len() => worker.global_rule(plan.global[task]),
                    None => worker.unique_rule(plan.unique[task - plan.global.len()]),
                    Some(piece) if piece < pieces => {
                        (piece * PIECE..(piece + 1) * PIECE)
                            .filter_map(|index| self.model.instance_at(index))
                            .for_each(|one| worker.instance(one));
                    }
                    Some(_) => return (worker.counts, worker.events),
                }
                options.progress.advance(1);
            }
        };
        let shares = std::thread::scope(|scope| {
            let spawn = |_| std::thread::Builder::new().stack_size(8 << 20).spawn_scoped(scope, work).ok();
            let helpers: Vec<_> = (0..helpers).filter_map(spawn).collect();
            let own = work();
            helpers
                .into_iter()
                .map(|helper| helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
                .chain([own])
                .collect()
        });
        (!is_in_vain()).then_some(shares)
    }

    /// Evaluates the WHERE and UNIQUE rules that apply to one instance, but no global rule.
    pub fn check_instance(&self, instance: Instance<'m>, options: &Options) -> Verdict {
        let Some(instance) = self.model.instance(instance.id()) else { return Verdict::default() };
        let (plan, waste) = (Plan::new(self, options), Waste::new(self.dictionary()));
        let mut worker = Worker::new(self, &plan, &waste);
        worker.instance(instance);
        plan.unique
            .iter()
            .filter(|(entity, _)| instance.is_a(*entity))
            .for_each(|&rule| worker.unique_for(rule, instance));
        explain::verdict(self, vec![(worker.counts, worker.events)])
    }
}
