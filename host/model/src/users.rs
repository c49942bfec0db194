//! Reverse references: built once, when first needed, and patched by edits.

use foldhash::HashMap;
use rayon::prelude::*;
use stepform_express::{AttributeId, Dictionary};

use crate::{Instance, Model};

const NO_ATTRIBUTE: u32 = u32::MAX;

/// One reference to an instance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Use {
    pub(crate) user: u32,
    attribute: u32,
}

impl Use {
    /// The instance that refers.
    #[inline]
    pub fn user(self, model: &Model) -> Instance<'_> {
        Instance::new(model, self.user)
    }

    /// The attribute through which it does, as first declared; `None` where the schema has none for that value.
    pub fn attribute(self, dictionary: &Dictionary) -> Option<AttributeId> {
        AttributeId::at(dictionary, self.attribute as usize)
    }

    /// Whether that attribute is this one.
    #[inline]
    pub fn is_through(self, original: AttributeId) -> bool {
        self.attribute as usize == original.index()
    }
}

#[derive(Debug)]
pub(crate) struct Users {
    starts: Vec<usize>,
    uses: Vec<Use>,
    patched: HashMap<u32, Vec<Use>>,
}

/// Each reference that an instance makes, with its target.
pub(crate) fn references(instance: Instance<'_>, mut visit: impl FnMut(u32, Use)) {
    let shape = instance.shape();
    for (number, part) in shape.parts().iter().enumerate() {
        let (places, values) = (&shape.places[part.slots.clone()], instance.part(number));
        for position in 0..values.len() {
            let attribute = places.get(position).map_or(NO_ATTRIBUTE, |place| place.0.index() as u32);
            let one = Use { user: instance.index() as u32, attribute };
            values.targets_at(position, |target| visit(target, one));
        }
    }
}

impl Users {
    pub(crate) fn new(model: &Model) -> Self {
        const PIECE: usize = 1 << 11;
        let limit = model.index_limit();
        let gather = |piece: usize| {
            let mut found = Vec::with_capacity(2 * PIECE);
            for instance in (piece * PIECE..(piece + 1) * PIECE).filter_map(|index| model.instance_at(index)) {
                references(instance, |target, one| found.push((target, one)));
            }
            found.shrink_to_fit();
            found
        };
        // A pool's worker that waits here would run other jobs meanwhile, and one of them might wait for this index.
        let pieces: Vec<_> = match rayon::current_thread_index() {
            None => (0..limit.div_ceil(PIECE)).into_par_iter().map(gather).collect(),
            Some(_) => (0..limit.div_ceil(PIECE)).map(gather).collect(),
        };
        let mut starts = vec![0; limit + 2];
        pieces.iter().flatten().for_each(|&(target, _)| starts[target as usize + 2] += 1);
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut uses = vec![Use::default(); starts[limit + 1]];
        for (target, one) in pieces.into_iter().flatten() {
            let next = &mut starts[target as usize + 1];
            uses[*next] = one;
            *next += 1;
        }
        starts.pop();
        Self { starts, uses, patched: HashMap::default() }
    }

    #[inline]
    pub(crate) fn of(&self, target: u32) -> &[Use] {
        if !self.patched.is_empty()
            && let Some(uses) = self.patched.get(&target)
        {
            return uses;
        }
        self.starts
            .get(target as usize..)
            .and_then(<[usize]>::first_chunk)
            .map_or(&[], |&[first, end]| &self.uses[first..end])
    }

    /// Replaces what one user refers to.
    pub(crate) fn update(&mut self, user: u32, before: &[(u32, Use)], after: &[(u32, Use)]) {
        for &(target, _) in before.iter().chain(after) {
            if !self.patched.contains_key(&target) {
                self.patched.insert(target, self.of(target).to_vec());
            }
            let uses = self.patched.entry(target).or_default();
            uses.drain(uses.partition_point(|one| one.user < user)..uses.partition_point(|one| one.user <= user));
        }
        for &(target, one) in after {
            let uses = self.patched.entry(target).or_default();
            uses.insert(uses.partition_point(|other| other.user <= user), one);
        }
    }
}
