//! What is known of products, shapes, styles and GlobalIds: `schemas/objects.toml`, bound to a dictionary.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use foldhash::HashSet;
use serde::Deserialize;
use stepform_express::{AttributeId, EntityId};
use stepform_model::{Instance, Model, Shape, Value};

/// The file says what each list means.
#[derive(Deserialize, Default)]
#[serde(deny_unknown_fields)]
pub(crate) struct Objects {
    pub(crate) identifiers: Vec<String>,
    pub(crate) individuals: Vec<String>,
    pub(crate) names: Vec<Vec<String>>,
    pub(crate) essentials: Vec<String>,
    pub(crate) parts: Vec<String>,
    pub(crate) named_parts: BTreeMap<String, Vec<String>>,
    pub(crate) links: Vec<String>,
    pub(crate) placements: Vec<String>,
    pub(crate) carriers: Vec<String>,
    pub(crate) holders: Vec<String>,
    pub(crate) attachments: Vec<String>,
    pub(crate) filtered: Vec<String>,
    pub(crate) owners: Vec<String>,
    pub(crate) owned: Vec<String>,
    pub(crate) things: Vec<String>,
    pub(crate) thing_ids: Vec<String>,
    pub(crate) thing_names: Vec<String>,
    pub(crate) reuses: Vec<String>,
    pub(crate) frames: Vec<String>,
    pub(crate) required_in_ifc2x3: Vec<String>,
    pub(crate) companions: Vec<String>,
    pub(crate) dispensable: Vec<String>,
    pub(crate) ends: Vec<String>,
    pub(crate) board_schemas: Vec<String>,
    pub(crate) stamps: Vec<String>,
    pub(crate) histories: Vec<String>,
    pub(crate) geometry: Vec<String>,
    pub(crate) looks: Vec<String>,
    pub(crate) typings: Vec<String>,
    pub(crate) subjects: Vec<String>,
    pub(crate) complements: Vec<String>,
    pub(crate) relations: Vec<Relation>,
}

/// How a change to one kind of relationship is told.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Relation {
    pub(crate) entity: String,
    #[serde(default)]
    pub(crate) is_place: bool,
    pub(crate) gained: String,
    pub(crate) lost: String,
    pub(crate) replaced: Option<String>,
}

pub(crate) static OBJECTS: LazyLock<Objects> =
    LazyLock::new(|| toml::from_str(stepform_data::OBJECTS).unwrap_or_default());

/// A test of names, for a pattern that may start or end with `*`.
fn fitting(pattern: &str) -> impl Fn(&str) -> bool {
    let (ending, start) = (pattern.strip_prefix('*'), pattern.strip_suffix('*'));
    let text = ending.or(start).unwrap_or(pattern);
    move |name| {
        let part = match (ending, start) {
            (Some(_), _) => name.get(name.len().wrapping_sub(text.len())..),
            (_, Some(_)) => name.get(..text.len()),
            _ => Some(name),
        };
        part.is_some_and(|part| part.eq_ignore_ascii_case(text))
    }
}

/// The entities that a model uses, with their names.
struct InUse<'m>(Vec<(EntityId, &'m str)>);

impl<'m> InUse<'m> {
    fn new(model: &'m Model) -> Self {
        let all: HashSet<_> = model.shapes().iter().flat_map(Shape::lineage).copied().collect();
        Self(all.into_iter().filter_map(|entity| Some((entity, &*model.dictionary()?[entity].name))).collect())
    }

    fn named(&self, pattern: &str) -> Vec<EntityId> {
        let fits = fitting(pattern);
        self.0.iter().filter(|(_, name)| fits(name)).map(|&(entity, _)| entity).collect()
    }
}

fn is_any(shape: &Shape, entities: &[EntityId]) -> bool {
    entities.iter().any(|&entity| shape.is_a(entity))
}

/// The instances of a list of entities.
pub(crate) struct Kinds(Vec<bool>);

impl Kinds {
    pub(crate) fn new(model: &Model, entities: &[String]) -> Self {
        let in_use = InUse::new(model);
        let listed: Vec<_> = entities.iter().flat_map(|pattern| in_use.named(pattern)).collect();
        Self(model.shapes().iter().map(|shape| is_any(shape, &listed)).collect())
    }

    pub(crate) fn has(&self, instance: Instance<'_>) -> bool {
        self.0[instance.shape_number()]
    }
}

/// A list of `entity.attribute`: for each shape, the attributes meant, with the position of their entry.
pub(crate) struct Roles(Vec<Vec<(AttributeId, usize)>>);

impl Roles {
    pub(crate) fn new(model: &Model, entries: &[String]) -> Self {
        let (in_use, mut roles) = (InUse::new(model), vec![Vec::new(); model.shapes().len()]);
        for (rank, entry) in entries.iter().enumerate() {
            let Some(((entity, name), dictionary)) = entry.split_once('.').zip(model.dictionary()) else { continue };
            let (entities, fits) = (in_use.named(entity), fitting(name));
            for (shape, roles) in model.shapes().iter().zip(&mut roles).filter(|(shape, _)| is_any(shape, &entities)) {
                let attributes = shape.slots().iter().map(|slot| slot.attribute);
                roles.extend(attributes.filter(|&one| fits(&dictionary[one].name)).map(|one| (one, rank)));
            }
        }
        Self(roles)
    }

    /// The position of the first entry that names an instance's attribute.
    pub(crate) fn rank(&self, instance: Instance<'_>, attribute: AttributeId) -> Option<usize> {
        self.0[instance.shape_number()].iter().find(|role| role.0 == attribute).map(|role| role.1)
    }

    pub(crate) fn has(&self, instance: Instance<'_>, attribute: AttributeId) -> bool {
        self.rank(instance, attribute).is_some()
    }

    /// The instances that an instance refers to in each of these attributes, for those that refer to any.
    pub(crate) fn targets<'m>(&self, instance: Instance<'m>) -> impl Iterator<Item = Vec<Instance<'m>>> {
        let values = self.0[instance.shape_number()].iter().filter_map(move |role| instance.get(role.0));
        values.map(references).filter(|targets| !targets.is_empty())
    }

    /// The strings, other than empty ones, that an instance has in these attributes.
    pub(crate) fn strings<'m>(&self, instance: Instance<'m>) -> impl Iterator<Item = &'m str> {
        let values = self.0[instance.shape_number()].iter().filter_map(move |role| instance.get(role.0)?.as_str());
        values.filter(|text| !text.is_empty())
    }
}

/// Each instance that refers to one through an attribute that the schema knows.
pub(crate) fn uses(instance: Instance<'_>) -> impl Iterator<Item = (Instance<'_>, AttributeId)> {
    let model = instance.model();
    instance.uses().iter().filter_map(move |one| Some((one.user(model), one.attribute(model.dictionary()?)?)))
}

/// The instances that a value refers to.
pub(crate) fn references(value: Value<'_>) -> Vec<Instance<'_>> {
    let mut found = Vec::new();
    value.for_each_reference(&mut |target| found.push(target));
    found
}

/// Whether an instance is of the entity with this name, or of a subtype.
pub(crate) fn is_of(instance: Instance<'_>, entity: &str) -> bool {
    let entity = instance.model().dictionary().and_then(|dictionary| dictionary.entity(entity));
    entity.is_some_and(|entity| instance.is_a(entity))
}

/// The instances of an entity that refer to one through an attribute.
pub(crate) fn users_by<'m>(
    instance: Instance<'m>,
    entity: &'static str,
    attribute: &'static str,
) -> impl Iterator<Item = Instance<'m>> {
    let is_meant = move |&(user, through): &(Instance<'m>, AttributeId)| {
        user.model().dictionary().is_some_and(|all| all[through].name.eq_ignore_ascii_case(attribute))
            && is_of(user, entity)
    };
    uses(instance).filter(is_meant).map(|(user, _)| user)
}

/// The instance that an attribute holds.
pub(crate) fn target<'m>(instance: Instance<'m>, attribute: &str) -> Option<Instance<'m>> {
    instance.get(attribute)?.as_instance()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_file_is_well_formed() {
        assert_eq!(toml::from_str::<super::Objects>(stepform_data::OBJECTS).err(), None);
    }
}
