//! One instance, as a cheap view.

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};

use stepform_express::{AttributeId, EntityId};

use crate::{List, Model, Part, Shape, Use, Value};

/// An instance of a [`Model`]. It prints as its record.
#[derive(Clone, Copy)]
pub struct Instance<'m> {
    model: &'m Model,
    index: u32,
}

/// Names an attribute: a `&str` in any letter case, also as `entity.attribute`, or the quicker [`AttributeId`].
pub trait AttributeKey: Copy {
    /// The attribute as first declared, if the instance's schema has it.
    #[doc(hidden)]
    fn original(self, instance: Instance<'_>) -> Option<AttributeId>;

    #[doc(hidden)]
    fn describe(self, instance: Instance<'_>) -> String;
}

impl AttributeKey for AttributeId {
    #[inline]
    fn original(self, instance: Instance<'_>) -> Option<AttributeId> {
        let dictionary = instance.model.dictionary()?;
        Some(dictionary[AttributeId::at(dictionary, self.index())?].original)
    }

    fn describe(self, instance: Instance<'_>) -> String {
        self.original(instance)
            .zip(instance.model.dictionary())
            .map_or_else(String::new, |(id, all)| all[id].name.clone())
    }
}

impl AttributeKey for &str {
    fn original(self, instance: Instance<'_>) -> Option<AttributeId> {
        instance.shape().attribute(instance.model.dictionary()?, self)?.original(instance)
    }

    fn describe(self, _: Instance<'_>) -> String {
        self.to_owned()
    }
}

impl<'m> Instance<'m> {
    #[inline]
    pub(crate) fn new(model: &'m Model, index: u32) -> Self {
        Self { model, index }
    }

    /// The model that holds it.
    pub fn model(self) -> &'m Model {
        self.model
    }

    /// The number after `#`.
    #[inline]
    pub fn id(self) -> u64 {
        self.model.records.id(self.index())
    }

    /// Its position in file order. Edits never change it.
    #[inline]
    pub fn index(self) -> usize {
        self.index as usize
    }

    /// The line on which it starts in the file that was read; `None` for a new instance.
    pub fn line(self) -> Option<u64> {
        let span = self.model.records.span(self.index());
        let stated = self.model.stated_lines.get(&self.index).copied();
        stated.or_else(|| (!span.is_empty()).then(|| self.model.lines().position(self.model.source(), span.start).0))
    }

    /// Its type.
    #[inline]
    pub fn shape(self) -> &'m Shape {
        &self.model.shapes[self.shape_number()]
    }

    /// The position of its type among [`Model::shapes`].
    #[inline]
    pub fn shape_number(self) -> usize {
        self.model.records.shape(self.index())
    }

    /// The name of its type; see [`Shape::name`].
    pub fn type_name(self) -> &'m str {
        self.shape().name()
    }

    /// Whether it is an instance of that entity or of a subtype.
    #[inline(always)]
    pub fn is_a(self, entity: EntityId) -> bool {
        self.shape().is_a(entity)
    }

    /// Whether it is written inside another instance's record, as the drafts allow. The others are external.
    pub fn is_embedded(self) -> bool {
        self.model.records.is_embedded(self.index())
    }

    /// A stored attribute's value; `None` if the instance has no such stored attribute.
    #[inline]
    pub fn get(self, attribute: impl AttributeKey) -> Option<Value<'m>> {
        Some(self.slot(self.shape().slot_of(attribute.original(self)?)?))
    }

    /// The value at a position among its shape's slots.
    #[inline(always)]
    pub fn slot(self, slot: usize) -> Value<'m> {
        let Some(&(_, part, position)) = self.shape().places.get(slot) else { return Value::Unset };
        self.part(part.into()).get(position.into()).unwrap_or(Value::Unset)
    }

    /// The values of one of its records, by position, with or without a schema.
    #[inline(always)]
    pub fn part(self, part: usize) -> List<'m> {
        let root = self.model.root(self.index());
        if self.shape().is_complex() || part > 0 { root.sublist(part) } else { root }
    }

    /// Each of its records with its values.
    pub fn parts(self) -> impl ExactSizeIterator<Item = (&'m Part, List<'m>)> {
        self.shape().parts().iter().enumerate().map(move |(number, part)| (part, self.part(number)))
    }

    /// Visits each instance that it refers to, in the order of its record.
    pub fn for_each_reference(self, mut visit: impl FnMut(Instance<'m>)) {
        Value::List(self.model.root(self.index())).for_each_reference(&mut visit);
    }

    /// Every reference to it, in file order. The first call on a model builds an index.
    #[inline]
    pub fn uses(self) -> &'m [Use] {
        self.model.users().of(self.index)
    }

    /// The instances that refer to it, each once, in file order.
    pub fn users(self) -> impl Iterator<Item = Instance<'m>> {
        self.uses().chunk_by(|one, next| one.user == next.user).map(move |uses| uses[0].user(self.model))
    }

    /// The instances that an inverse attribute holds; `None` if the instance has no such attribute.
    pub fn inverse(self, attribute: impl AttributeKey) -> Option<Vec<Instance<'m>>> {
        let (dictionary, original) = (self.model.dictionary()?, attribute.original(self)?);
        let slot = self.shape().inverses.iter().find(|slot| slot.attribute == original)?;
        let mut found: Vec<_> = self.users_through(dictionary[slot.effective].inverse_of?).collect();
        if !crate::check::counts_repeats(&dictionary[slot.effective].domain) {
            found.dedup();
        }
        Some(found)
    }

    /// The instances of an entity that refer to it through an attribute as first declared, once for each reference.
    pub fn users_through(self, (entity, original): (EntityId, AttributeId)) -> impl Iterator<Item = Instance<'m>> {
        let through = self.uses().iter().filter(move |one| one.is_through(original));
        through.map(move |one| one.user(self.model)).filter(move |user| user.is_a(entity))
    }

    /// Its record after the `=`, as written or last edited.
    pub fn text(self) -> Cow<'m, str> {
        let (text, body) = self.model.records.body(self.index(), self.model.source());
        self.model.charset.decode(text[body..].trim_ascii())
    }
}

impl PartialEq for Instance<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index && std::ptr::eq(self.model, other.model)
    }
}

impl Eq for Instance<'_> {}

impl Hash for Instance<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl fmt::Debug for Instance<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "#{}", self.id())
    }
}

impl fmt::Display for Instance<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "#{}={}", self.id(), self.text())
    }
}
