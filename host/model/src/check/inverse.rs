//! Inverse cardinalities, from a count of only those references that some bound depends on.

use rayon::prelude::*;
use stepform_diagnostic::{Code, Counted, Expected, Finding, Found};
use stepform_express::{AggregateKind, Attribute, AttributeId, Dictionary, Type};

use crate::{Instance, Model};

/// One entry for each reference that counts: its target above the inverse attribute. An attribute that must not be
/// empty has one entry more, so that it is seen even then.
pub(super) type Tally = Vec<u64>;

pub(super) struct Watch<'m> {
    model: &'m Model,
    /// For each shape, its inverse attributes that have a bound.
    bounded: Vec<Vec<AttributeId>>,
    /// Those of them that must not be empty.
    required: Vec<Vec<AttributeId>>,
    /// For each shape and slot, the bounded inverse attributes that count it. It is empty for a shape with none.
    counted: Vec<Vec<Vec<AttributeId>>>,
}

pub(crate) fn counts_repeats(domain: &Type) -> bool {
    matches!(domain, Type::Aggregate(aggregate) if aggregate.kind == AggregateKind::Bag)
}

fn sizes(attribute: &Attribute) -> (usize, usize) {
    if let Type::Aggregate(aggregate) = &attribute.domain { aggregate.sizes() } else { (1, 1) }
}

fn bounded(dictionary: &Dictionary, shape: &crate::Shape) -> Vec<AttributeId> {
    let declared = shape.inverses.iter().flat_map(|slot| slot.declarations());
    declared.filter(|&one| dictionary[one].inverse_of.is_some() && sizes(&dictionary[one]) != (0, usize::MAX)).collect()
}

fn entry(target: usize, inverse: AttributeId) -> u64 {
    (target as u64) << 32 | inverse.index() as u64
}

impl<'m> Watch<'m> {
    pub(super) fn new(model: &'m Model) -> Self {
        let dictionary = model.dictionary_or_empty();
        let bounded: Vec<_> = model.shapes().iter().map(|shape| bounded(dictionary, shape)).collect();
        let mut all = bounded.concat();
        all.sort_unstable();
        all.dedup();
        let counted = |shape: &crate::Shape| {
            let counts = |inverse: &AttributeId, slot| {
                dictionary[*inverse].inverse_of.is_some_and(|(entity, through)| through == slot && shape.is_a(entity))
            };
            let by_slot = shape
                .slots()
                .iter()
                .map(|slot| all.iter().copied().filter(|one| counts(one, slot.attribute)).collect());
            Some(by_slot.collect::<Vec<Vec<_>>>())
                .filter(|slots| slots.iter().any(|one| !one.is_empty()))
                .unwrap_or_default()
        };
        let is_required = |inverse: &AttributeId| sizes(&dictionary[*inverse]).0 > 0;
        let required = bounded.iter().map(|all| all.iter().copied().filter(is_required).collect()).collect();
        Self { model, counted: model.shapes().iter().map(counted).collect(), bounded, required }
    }

    #[inline]
    pub(super) fn concerns(&self, user: Instance<'_>) -> bool {
        !self.counted[user.shape_number()].is_empty()
    }

    #[inline]
    pub(super) fn enrol(&self, instance: Instance<'_>, tally: &mut Tally) {
        for &inverse in &self.required[instance.shape_number()] {
            tally.push(entry(instance.index(), inverse));
        }
    }

    pub(super) fn count(&self, user: Instance<'_>, slot: usize, targets: &[u32], tally: &mut Tally) {
        let (Some(inverses), Some(dictionary)) = (self.counted[user.shape_number()].get(slot), self.model.dictionary())
        else {
            return;
        };
        for &inverse in inverses {
            let mut counted: smallvec::SmallVec<[u32; 16]> = targets.into();
            if targets.len() > 1 && !counts_repeats(&dictionary[inverse].domain) {
                counted.sort_unstable();
                counted.dedup();
            }
            let has_it = |target: &usize| self.bounded[self.model.records.shape(*target)].contains(&inverse);
            tally.extend(
                counted.into_iter().map(|target| target as usize).filter(has_it).map(|target| entry(target, inverse)),
            );
        }
    }

    pub(super) fn check(&self, mut tally: Tally) -> Vec<Finding> {
        let Some(dictionary) = self.model.dictionary() else { return Vec::new() };
        tally.par_sort_unstable();
        let check = |same: &[u64]| {
            let inverse = AttributeId::at(dictionary, same[0] as u32 as usize)?;
            let count = same.len() - usize::from(sizes(&dictionary[inverse]).0 > 0);
            fault(dictionary, Instance::new(self.model, (same[0] >> 32) as u32), inverse, count)
        };
        tally.par_chunk_by(u64::eq).filter_map(check).collect()
    }
}

pub(super) fn check_alone(instance: Instance<'_>) -> Vec<Finding> {
    let Some(dictionary) = instance.model().dictionary() else { return Vec::new() };
    let check = |inverse: AttributeId| {
        let mut users: Vec<_> = instance.users_through(dictionary[inverse].inverse_of?).collect();
        if !counts_repeats(&dictionary[inverse].domain) {
            users.dedup();
        }
        fault(dictionary, instance, inverse, users.len())
    };
    bounded(dictionary, instance.shape()).into_iter().filter_map(check).collect()
}

#[inline]
fn fault(dictionary: &Dictionary, instance: Instance<'_>, inverse: AttributeId, count: usize) -> Option<Finding> {
    let attribute = &dictionary[inverse];
    let (least, most) = sizes(attribute);
    let (entity, through) = attribute.inverse_of.filter(|_| !(least..=most).contains(&count))?;
    let (found, expected) =
        (Found::Count(count, Counted::References), Expected::count_instead_of(count, (least, most)));
    let message =
        format!("found {found} from {}.{}; expected {expected}", dictionary[entity].name, dictionary[through].name);
    let finding = Finding::new(Code::InverseCardinality, message).with_found(found).with_expected(expected);
    let mut finding = [finding.in_attribute(&attribute.name)];
    if instance.model().is_best_fit() {
        super::excuse_for_best_fit(&mut finding);
    }
    finding.into_iter().next().map(|finding| instance.model().place(finding, instance))
}
