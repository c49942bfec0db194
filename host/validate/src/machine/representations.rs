//! The representations that use an item, for the two [native](crate::natives) functions.
//!
//! A climb costs one step, since how far it goes depends on what any thread has found before.

use std::rc::Rc;

use foldhash::HashSet;
use smallvec::SmallVec;
use stepform_diagnostic::limits;
use stepform_express::AggregateKind;
use stepform_model::Instance;

use super::memo::{Key, Lookup};
use super::{Machine, Run};
use crate::holders::{Entry, Few, Holders};
use crate::index::InstanceIndex;
use crate::natives::Native;
use crate::value::{SHORT, Val};

pub(super) type Indices = SmallVec<[InstanceIndex; 4]>;

/// Items nest about ten deep. Beyond this a climb watches for a cycle.
const USUAL_DEPTH: usize = 64;

/// Instances without repeats, in the order in which they were added.
#[derive(Default)]
struct Found {
    all: Indices,
    seen: Option<HashSet<InstanceIndex>>,
}

impl Found {
    fn add(&mut self, index: InstanceIndex) {
        if self.all.len() == SHORT && self.seen.is_none() {
            self.seen = Some(self.all.iter().copied().collect());
        }
        if self.seen.as_mut().map_or_else(|| !self.all.contains(&index), |seen| seen.insert(index)) {
            self.all.push(index);
        }
    }
}

/// The items that are in too many representations for the table that all threads share.
#[derive(Default)]
pub(super) struct Many {
    of_item: foldhash::HashMap<(InstanceIndex, bool), Rc<[InstanceIndex]>>,
    weight: usize,
}

/// An item on the way up.
struct Rung {
    item: InstanceIndex,
    /// How many of its uses have been followed.
    followed: usize,
    found: Found,
    /// What the last of its users is in. Most items are in just the same.
    inherited: Option<Entry>,
}

pub(super) enum Known<'e> {
    Few(Entry, Few<'e>),
    Many(Rc<[InstanceIndex]>),
}

impl Known<'_> {
    #[inline]
    pub(super) fn all(&self) -> &[InstanceIndex] {
        match self {
            Self::Few(_, few) => few.all(),
            Self::Many(all) => all,
        }
    }
}

impl Rung {
    fn add(&mut self, known: &Known<'_>) {
        known.all().iter().for_each(|&index| self.found.add(index));
        self.inherited = if let Known::Few(entry, _) = known { Some(*entry) } else { None };
    }
}

fn set_of<'e>(indices: &[InstanceIndex]) -> Val<'e> {
    Val::aggregate(AggregateKind::Set, indices.iter().copied().map(Val::Instance).collect())
}

impl Native {
    #[inline(always)]
    fn climbs_through(&self, user: Instance<'_>) -> bool {
        let ([first, second], shape) = (self.climbs, user.shape());
        first.is_some_and(|entity| shape.is_a(entity)) || second.is_some_and(|entity| shape.is_a(entity))
    }

    /// Most items are in just the same few representations by every way up. That needs no list to be merged.
    fn climb_straight(&self, table: &Holders, item: Instance<'_>, depth: usize) -> Option<Entry> {
        let mut found = Entry::NONE;
        for one in item.uses() {
            let user = one.user(item.model());
            if one.is_through(self.items) && user.is_a(self.representation) {
                found = found.along_with(Entry::only(InstanceIndex::of(user))?)?;
            }
            if self.climbs_through(user) {
                let known = table.entry(InstanceIndex::of(user));
                found = found.along_with(known.or_else(|| self.climb_straight(table, user, depth.checked_sub(1)?))?)?;
            }
        }
        table.set(InstanceIndex::of(item), found);
        Some(found)
    }

    fn add_holders(&self, item: Instance<'_>, found: &mut Found) {
        item.users_through((self.representation, self.items)).for_each(|user| found.add(InstanceIndex::of(user)));
    }
}

impl<'e> Machine<'e> {
    /// `None` for arguments that are not the model's instances, which the interpreter handles.
    pub(super) fn call_native(&mut self, native: &Native, base: usize) -> Run<Option<Val<'e>>> {
        self.spend(1)?;
        Ok(Some(match self.stack[base..] {
            [Val::Instance(item)] => match self.representations(native, item) {
                Known::Many(all) if all.len() > SHORT => {
                    self.looked_up(Key::lookup(Lookup::Representations, item, [0, 0]), |_| set_of(&all))?
                }
                Known::Few(entry, few) => self.shared_set(entry, few.all()),
                few => set_of(few.all()),
            },
            [Val::Instance(item), Val::Instance(context)] => match self.representations(native, item) {
                Known::Many(all) if all.len() > SHORT => {
                    let key = Key::lookup(Lookup::Contexts, item, [0, 0]);
                    let contexts = self.looked_up(key, |machine| set_of(&machine.contexts_of(native, &all)))?;
                    Val::Logical(self.contains(&contexts, &Val::Instance(context), false)?, None)
                }
                few => Val::truth(self.contexts_among(native, &few).contains(&context)),
            },
            _ => return Ok(None),
        }))
    }

    /// Neighbouring items are in the same representations, so the last set is kept.
    #[inline]
    fn shared_set(&mut self, entry: Entry, all: &[InstanceIndex]) -> Val<'e> {
        let last = &mut self.caches.last_representations;
        last.take_if(|(other, _)| *other != entry);
        last.get_or_insert_with(|| (entry, set_of(all))).1.clone()
    }

    /// And so are the last contexts.
    #[inline]
    fn contexts_among(&mut self, native: &Native, known: &Known<'e>) -> Indices {
        let Known::Few(entry, _) = known else { return self.contexts_of(native, known.all()) };
        match &self.caches.last_contexts {
            Some((last, contexts)) if last == entry => Indices::from_slice(contexts),
            _ => self.caches.last_contexts.insert((*entry, self.contexts_of(native, known.all()))).1.clone(),
        }
    }

    /// What `read` makes of an item's contexts; `None` if it is in many representations.
    #[inline]
    pub(super) fn with_few_contexts<T>(
        &mut self,
        native: &Native,
        item: InstanceIndex,
        read: impl FnOnce(&[InstanceIndex]) -> T,
    ) -> Option<T> {
        match (self.representations(native, item), &self.caches.last_contexts) {
            (Known::Few(entry, _), Some((last, contexts))) if entry == *last => Some(read(contexts)),
            (known, _) => (known.all().len() <= SHORT).then(|| read(&self.contexts_among(native, &known))),
        }
    }

    pub(super) fn contexts(&mut self, native: &Native, item: InstanceIndex) -> Run<Indices> {
        let representations = self.representations(native, item);
        self.spend(representations.all().len()).map(|()| self.contexts_among(native, &representations))
    }

    fn contexts_of(&self, native: &Native, representations: &[InstanceIndex]) -> Indices {
        let mut found = Found::default();
        let Some((entity, attribute)) = native.context else { return found.all };
        for value in representations.iter().filter_map(|&index| self.instance(index).get(attribute)) {
            value.for_each_reference(&mut |context| {
                if context.is_a(entity) {
                    found.add(InstanceIndex::of(context));
                }
            });
        }
        found.all
    }

    #[inline]
    fn known(&self, native: &Native, item: InstanceIndex) -> Option<Known<'e>> {
        let table = self.evaluator.holders(native);
        match table.entry(item)? {
            Entry::MANY => self.caches.many.of_item.get(&(item, native.is_item_in_context())).cloned().map(Known::Many),
            entry => Some(Known::Few(entry, table.few(entry))),
        }
    }

    fn settle(
        &mut self,
        native: &Native,
        item: InstanceIndex,
        found: &[InstanceIndex],
        like: Option<Entry>,
    ) -> Known<'e> {
        let table = self.evaluator.holders(native);
        let entry = table.store(item, found, like);
        if entry != Entry::MANY {
            return Known::Few(entry, table.few(entry));
        }
        let (many, all) = (&mut self.caches.many, Rc::<[InstanceIndex]>::from(found));
        many.weight += 2 + found.len() / 8;
        if many.weight > limits::REMEMBERED_VALUES + self.model.len() {
            *many = Many::default();
        }
        many.of_item.insert((item, native.is_item_in_context()), all.clone());
        Known::Many(all)
    }

    fn rung(&self, native: &Native, item: InstanceIndex) -> Rung {
        let mut found = Found::default();
        native.add_holders(self.instance(item), &mut found);
        Rung { item, followed: 0, found, inherited: None }
    }

    /// In the order in which a depth-first climb meets them, which is the order that the EXPRESS gives.
    #[inline]
    pub(super) fn representations(&mut self, native: &Native, item: InstanceIndex) -> Known<'e> {
        let table = self.evaluator.holders(native);
        match table.entry(item).or_else(|| native.climb_straight(table, self.instance(item), USUAL_DEPTH)) {
            Some(entry) if entry != Entry::MANY => Known::Few(entry, table.few(entry)),
            _ => self.known(native, item).unwrap_or_else(|| self.climb(native, item)),
        }
    }

    #[inline(never)]
    fn climb(&mut self, native: &Native, item: InstanceIndex) -> Known<'e> {
        let (mut below, mut top) = (SmallVec::<[Rung; 4]>::new(), self.rung(native, item));
        let mut deep_rungs = HashSet::default();
        loop {
            let Some(one) = self.instance(top.item).uses().get(top.followed) else {
                let known = self.settle(native, top.item, &top.found.all, top.inherited);
                let Some(rung) = below.pop() else { return known };
                deep_rungs.remove(&top.item);
                top = rung;
                top.add(&known);
                continue;
            };
            top.followed += 1;
            let user = one.user(self.model);
            let index = InstanceIndex::of(user);
            if !native.climbs_through(user) {
                continue;
            }
            if let Some(known) = self.known(native, index) {
                top.add(&known);
            } else if below.len() < USUAL_DEPTH || deep_rungs.insert(index) {
                below.push(std::mem::replace(&mut top, self.rung(native, index)));
            } else {
                // On a cycle the order depends on where one starts, so only a single result can be shared.
                let found = self.climb_with_cycles(native, index);
                if found.len() > 1 {
                    return Known::Many(self.climb_with_cycles(native, item)[..].into());
                }
                self.settle(native, index, &found, None);
                found.iter().for_each(|&index| top.found.add(index));
            }
        }
    }

    fn climb_with_cycles(&self, native: &Native, item: InstanceIndex) -> Indices {
        let (mut found, mut visited, mut pending) = (Found::default(), HashSet::default(), vec![self.instance(item)]);
        while let Some(instance) = pending.pop() {
            if visited.insert(instance.index()) {
                native.add_holders(instance, &mut found);
                let users = instance.uses().iter().rev().map(|one| one.user(self.model));
                pending.extend(users.filter(|&user| native.climbs_through(user)));
            }
        }
        found.all
    }
}
