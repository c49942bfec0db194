//! Tasks: work whose result depends only on a [`Key`], such as a derived attribute or a call with instances.
//!
//! A task has a budget of its own and costs its caller one step, whether or not its result was known. So an outcome
//! never depends on what the thread did before. Tasks that nest deeply are put off and finished from the innermost out,
//! so a chain of any length needs little stack, and a task that needs itself is a cycle.

use std::ops::Range;

use foldhash::{HashMap, HashSet};
use stepform_diagnostic::limits;
use stepform_express::{AggregateKind, AlgorithmId, Type};

use super::memo::{Key, WORTH_KEEPING};
use super::{Machine, Run, Stop};
use crate::code::{Formula, Opening, Query, Routine, Search};
use crate::value::Val;

#[derive(Clone, Copy)]
pub(super) enum Work<'e> {
    /// A derived attribute or a constant, with its declared type.
    Formula(&'e Formula, &'e Type),
    Call(AlgorithmId, &'e Routine),
    Opening(&'e Opening),
    /// Its source is the last value of the frame.
    Query(&'e Query),
    SearchStep(AlgorithmId, &'e Search),
}

struct Waiting<'e> {
    key: Key,
    work: Work<'e>,
    frame: Vec<Val<'e>>,
    /// The finished tasks that it was waiting for.
    needed: Vec<Key>,
}

#[derive(Default)]
pub(super) struct Tasks<'e> {
    /// How many are running inside one another.
    running: usize,
    /// Those that have just been put off, innermost first.
    put_off: Vec<Waiting<'e>>,
    waiting: HashSet<Key>,
    /// Results that a waiting task needs, and that therefore must not be forgotten.
    needed: HashMap<Key, Run<Val<'e>>>,
    /// The steps that all tasks have really taken.
    steps: u64,
    /// A limit on those, for a machine that began with nothing remembered.
    most_steps: Option<u64>,
    /// Those of the shortcuts through queries, which have the same limit once more.
    pub(super) shortcut_steps: u64,
}

impl Tasks<'_> {
    #[inline]
    pub(super) fn allows_shortcuts(&self) -> bool {
        self.most_steps.is_some_and(|most| self.shortcut_steps <= most)
    }
}

impl<'e> Machine<'e> {
    /// Forgets all results, so that the steps taken from here on are the same on any thread, and can have a limit.
    pub(crate) fn start_afresh(&mut self, most_steps: Option<u64>) {
        self.tasks = Tasks { most_steps, ..Tasks::default() };
        (self.caches.memo, self.caches.searched) = Default::default();
        self.caches.constants.clear();
        self.caches.populations.clear();
    }

    /// For going over the same ground again, once the work that had a limit is done.
    pub(crate) fn renew_limit(&mut self) {
        (self.tasks.steps, self.tasks.shortcut_steps) = (0, 0);
    }

    /// The result of work on a copy of some values of the stack.
    #[inline]
    pub(super) fn task(&mut self, key: Key, work: Work<'e>, frame: Range<usize>) -> Run<Val<'e>> {
        self.spend(1)?;
        match self.caches.memo.get(&key).or_else(|| self.tasks.needed.get(&key)) {
            Some(known) => known.clone(),
            None => self.new_task(key, work, frame),
        }
    }

    fn new_task(&mut self, key: Key, work: Work<'e>, frame: Range<usize>) -> Run<Val<'e>> {
        if self.tasks.waiting.contains(&key) {
            return Err(Stop::Cycle);
        }
        let is_too_deep = self.tasks.running >= limits::RUNNING_TASKS;
        let result = if is_too_deep { Err(Stop::PutOff) } else { self.attempt(key, work, frame.clone(), 0) };
        if !matches!(result, Err(Stop::PutOff)) {
            return result;
        }
        self.tasks.put_off.push(Waiting { key, work, frame: self.stack[frame].into(), needed: Vec::new() });
        if self.tasks.running == 0 { self.finish_waiting() } else { result }
    }

    /// `worth` is added to the steps that decide how long the result is remembered.
    #[inline]
    fn attempt(&mut self, key: Key, work: Work<'e>, frame: Range<usize>, worth: u64) -> Run<Val<'e>> {
        if self.tasks.most_steps.is_some_and(|most| self.tasks.steps > most) {
            return Err(Stop::Steps);
        }
        let outer = (self.base, self.depth, self.steps_left);
        let (base, frames, trail, before) = (self.stack.len(), self.frames.len(), self.trail.len(), self.tasks.steps);
        self.stack.extend_from_within(frame);
        (self.base, self.depth, self.steps_left) = (base, 0, self.budget);
        self.tasks.running += 1;
        let mut result = self.perform(work, base, trail);
        self.tasks.running -= 1;
        self.tasks.steps += self.budget - self.steps_left;
        (self.base, self.depth, self.steps_left) = outer;
        self.stack.truncate(base);
        self.frames.truncate(frames);
        self.trail.truncate(trail);
        if !matches!(result, Err(Stop::PutOff)) {
            self.memorise(key, &mut result, self.tasks.steps - before + worth);
        }
        result
    }

    #[inline]
    fn perform(&mut self, work: Work<'e>, base: usize, trail: usize) -> Run<Val<'e>> {
        match work {
            Work::Formula(formula, domain) => {
                let subject = self.stack.drain(base..).next().unwrap_or_default();
                self.apply(formula, subject).map(|value| self.with_declared_type(value, domain))
            }
            Work::Call(id, routine) => self.run_function(id, routine, base),
            Work::Opening(opening) => {
                self.descend(|machine| machine.execute(&opening.body))?;
                Ok(Val::aggregate(AggregateKind::List, self.stack.split_off(base + opening.readings.len())))
            }
            Work::Query(query) => {
                let value = self.stack.pop().unwrap_or_default();
                let source = self.source(query, |_| Ok(value))?;
                self.descend(|machine| machine.filtered(query, &source))
            }
            Work::SearchStep(id, search) => {
                let verdict = self.run_function(id, &search.step, base)?;
                self.trail.push(verdict);
                Ok(Val::aggregate(AggregateKind::List, self.trail.split_off(trail)))
            }
        }
    }

    /// Gives the result of the outermost.
    #[cold]
    fn finish_waiting(&mut self) -> Run<Val<'e>> {
        let (mut chain, mut result) = (Vec::new(), Ok(Val::Indeterminate));
        loop {
            self.tasks.waiting.extend(self.tasks.put_off.iter().map(|task| task.key));
            chain.extend(self.tasks.put_off.drain(..).rev());
            let Some(task) = chain.pop() else { return result };
            let base = self.stack.len();
            self.stack.extend_from_slice(&task.frame);
            result = self.attempt(task.key, task.work, base..self.stack.len(), WORTH_KEEPING);
            self.stack.truncate(base);
            if matches!(result, Err(Stop::PutOff)) {
                chain.push(task);
                continue;
            }
            self.tasks.waiting.remove(&task.key);
            task.needed.iter().for_each(|key| drop(self.tasks.needed.remove(key)));
            if let Some(caller) = chain.last_mut() {
                caller.needed.push(task.key);
                self.tasks.needed.insert(task.key, result.clone());
            }
        }
    }
}
