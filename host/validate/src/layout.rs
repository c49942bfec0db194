//! How each attribute of one kind of instance is reached.

use stepform_express::syntax::{Symbol, Syntax};
use stepform_express::{AttributeId, AttributeKind, Dictionary, EntityId};
use stepform_model::Shape;

use crate::code::Field;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    pub(crate) symbol: Symbol,
    pub(crate) original: AttributeId,
    /// The declaration in force, whose kind says how to get the value.
    pub(crate) effective: AttributeId,
    pub(crate) kind: AttributeKind,
    /// For a stored attribute of a model's instance, the record that has it and its position there.
    pub(crate) place: Option<(u16, u16)>,
}

/// More than most entities have attributes.
const HINTS: usize = 64;

#[derive(Debug)]
pub(crate) struct Layout {
    pub(crate) lineage: Vec<EntityId>,
    pub(crate) members: Vec<Member>,
    /// Where an attribute probably is among those, by the low bits of its id.
    hints: [u8; HINTS],
}

fn place_of(shape: &Shape, original: AttributeId) -> Option<(u16, u16)> {
    let slot = shape.slot_of(original)?;
    let (number, part) = shape.parts().iter().enumerate().find(|(_, part)| part.slots.contains(&slot))?;
    Some((number as u16, (slot - part.slots.start) as u16))
}

impl Layout {
    pub(crate) fn new(dictionary: &Dictionary, lineage: Vec<EntityId>, shape: Option<&Shape>) -> Self {
        let mut members = Vec::new();
        for kind in [AttributeKind::Explicit, AttributeKind::Derived, AttributeKind::Inverse] {
            for slot in dictionary.slots_of(&lineage, kind) {
                let member = Member {
                    symbol: dictionary.symbol_of(slot.attribute),
                    original: slot.attribute,
                    effective: slot.effective,
                    kind: dictionary[slot.effective].kind,
                    place: shape.and_then(|shape| place_of(shape, slot.attribute)),
                };
                members.push(member);
                let renamings = slot
                    .redeclarations
                    .iter()
                    .map(|&one| dictionary.symbol_of(one))
                    .filter(|&symbol| symbol != member.symbol);
                members.extend(renamings.map(|symbol| Member { symbol, ..member }));
            }
        }
        let mut hints = [0; HINTS];
        for (position, member) in members.iter().enumerate().take(u8::MAX.into()).rev() {
            hints[member.original.index() % HINTS] = position as u8;
        }
        Self { lineage, members, hints }
    }

    #[inline(always)]
    pub(crate) fn find(&self, field: Field) -> Option<&Member> {
        let hinted = field.original.and_then(|id| self.members.get(usize::from(self.hints[id.index() % HINTS])));
        hinted.filter(|member| Some(member.original) == field.original).or_else(|| self.search(field))
    }

    fn search(&self, field: Field) -> Option<&Member> {
        let declared =
            field.original.and_then(|original| self.members.iter().find(|member| member.original == original));
        declared.or_else(|| self.members.iter().find(|member| member.symbol == field.symbol))
    }

    /// The attributes that make up an instance's value.
    pub(crate) fn explicit(&self, dictionary: &Dictionary) -> impl Iterator<Item = Member> {
        let is_own_name = |member: &Member| dictionary.symbol_of(member.original) == member.symbol;
        self.members.iter().copied().filter(move |member| member.kind == AttributeKind::Explicit && is_own_name(member))
    }
}
