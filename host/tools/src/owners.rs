//! Which parts or building elements an instance belongs to. `schemas/objects.toml` explains the terms.
//!
//! ```
//! let model = stepform::open("../../schemas/samples/trolley.stp")?;
//! let surface = model.instance(147).ok_or("no #147")?;
//! let owner = stepform::owners::Owners::new(&model).first_of(surface).ok_or("no owner")?;
//! assert_eq!(owner.name, "Wheel");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::fmt;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};
use stepform_diagnostic::shortened;
use stepform_express::AttributeId;
use stepform_model::{Instance, Model};

use crate::objects::{Kinds, OBJECTS, Roles, uses};

/// A product of STEP, or an object or type of IFC. It prints as `part 'Wheel'` or `IfcWall 'North', 1kTv…`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Owner<'m> {
    /// Its instance.
    pub instance: Instance<'m>,
    /// Its part number or GlobalId, which may be empty.
    pub id: &'m str,
    /// Its name, which may be empty.
    pub name: &'m str,
}

impl fmt::Display for Owner<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (id, name) = (shortened(self.id.trim(), 60), shortened(self.name.trim(), 60));
        match (self.instance.get("GlobalId").map(|_| self.instance.type_name()), &*name, &*id) {
            (None, "", "") => write!(out, "part #{}", self.instance.id()),
            (None, "", label) | (None, label, _) => write!(out, "part '{label}'"),
            (Some(class), "", "") => write!(out, "{class} #{}", self.instance.id()),
            (Some(class), "", id) => write!(out, "{class} {id}"),
            (Some(class), name, "") => write!(out, "{class} '{name}'"),
            (Some(class), name, id) => write!(out, "{class} '{name}', {id}"),
        }
    }
}

/// Finds owners in one model, and remembers the way.
pub struct Owners<'m> {
    things: Kinds,
    ids: Roles,
    names: Roles,
    describing: Roles,
    reuses: Roles,
    carriers: Roles,
    links: Roles,
    placements: Kinds,
    above: HashMap<Instance<'m>, Arc<[Instance<'m>]>>,
    forks: HashMap<Instance<'m>, Instance<'m>>,
}

/// The ways up that are tried from each instance when any one owner will do.
const WAYS_TO_FIRST: usize = 4;

impl<'m> Owners<'m> {
    /// One for this model.
    pub fn new(model: &'m Model) -> Self {
        Self {
            things: Kinds::new(model, &OBJECTS.things),
            ids: Roles::new(model, &OBJECTS.thing_ids),
            names: Roles::new(model, &OBJECTS.thing_names),
            describing: Roles::new(model, &[&OBJECTS.parts[..], &OBJECTS.holders, &OBJECTS.attachments].concat()),
            reuses: Roles::new(model, &OBJECTS.reuses),
            carriers: Roles::new(model, &OBJECTS.carriers),
            links: Roles::new(model, &OBJECTS.links),
            placements: Kinds::new(model, &OBJECTS.placements),
            above: HashMap::default(),
            forks: HashMap::default(),
        }
    }

    /// The instance as an owner, if it is one itself.
    pub fn as_owner(&self, instance: Instance<'m>) -> Option<Owner<'m>> {
        let text = |roles: &Roles| roles.strings(instance).next().unwrap_or_default();
        self.things.has(instance).then(|| Owner { instance, id: text(&self.ids), name: text(&self.names) })
    }

    /// All that an instance belongs to, nearest first.
    pub fn of(&mut self, instance: Instance<'m>) -> Vec<Owner<'m>> {
        self.climb(instance, usize::MAX, usize::MAX)
    }

    /// The nearest of them. For the list of what a storey contains, that is the storey.
    ///
    /// ```
    /// let model = stepform::open("../../schemas/samples/hut.ifc")?;
    /// let walls_of_a_storey = model.instance(52).ok_or("no #52")?;
    /// let owner = stepform::owners::Owners::new(&model).first_of(walls_of_a_storey).ok_or("no owner")?;
    /// assert_eq!(owner.name, "Ground floor");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn first_of(&mut self, instance: Instance<'m>) -> Option<Owner<'m>> {
        self.climb(instance, 1, WAYS_TO_FIRST).pop()
    }

    fn climb(&mut self, start: Instance<'m>, most: usize, ways: usize) -> Vec<Owner<'m>> {
        let start = self.fork_above(start);
        let (mut found, mut met, mut seen) = (Vec::new(), vec![start], HashSet::from_iter([start]));
        let mut next = 0;
        while let Some(&instance) = met.get(next).filter(|_| found.len() < most) {
            next += 1;
            match self.as_owner(instance) {
                Some(owner) => found.push(owner),
                None => met.extend(self.above(instance).iter().take(ways).filter(|&&one| seen.insert(one))),
            }
        }
        found
    }

    /// Where the one way up from an instance ends or divides. It is kept, so a long chain is climbed only once.
    fn fork_above(&mut self, start: Instance<'m>) -> Instance<'m> {
        let (mut chain, mut top) = (Vec::new(), start);
        while !self.things.has(top) {
            if let Some(&known) = self.forks.get(&top) {
                top = known;
                break;
            }
            let [next] = self.above(top)[..] else { break };
            // Until the end is found, this stops a cycle.
            self.forks.insert(top, top);
            chain.push(top);
            top = next;
        }
        self.forks.extend(chain.into_iter().map(|link| (link, top)));
        top
    }

    fn describes(&self, instance: Instance<'_>, attribute: AttributeId) -> bool {
        self.describing.has(instance, attribute) && !self.reuses.has(instance, attribute)
    }

    fn above(&mut self, instance: Instance<'m>) -> Arc<[Instance<'m>]> {
        if let Some(known) = self.above.get(&instance) {
            return known.clone();
        }
        let above: Arc<[_]> = self.find_above(instance).into();
        self.above.insert(instance, above.clone());
        above
    }

    /// What it describes or else, of its users, those of the most telling kind that it has.
    fn find_above(&self, instance: Instance<'m>) -> Vec<Instance<'m>> {
        let (mut described, mut listed) = (Vec::new(), Vec::new());
        // What places a component belongs to the assembly, which its users lead to.
        let is_plain_relationship = !self.placements.has(instance) || instance.get("rep_1").is_none();
        for (number, slot) in instance.shape().slots().iter().enumerate() {
            if is_plain_relationship && self.describes(instance, slot.attribute) {
                // A list belongs to the storey that has it, more than to whichever element comes first in it.
                match instance.slot(number).as_instance() {
                    Some(only) => described.push(only),
                    None => instance.slot(number).for_each_reference(&mut |target| listed.push(target)),
                }
            }
        }
        described.append(&mut listed);
        if !described.is_empty() {
            return described;
        }
        let rank = |(user, attribute): (Instance<'m>, AttributeId)| match () {
            () if self.things.has(user) => Some((0, user)),
            () if self.links.has(user, attribute) && !self.placements.has(user) => Some((2, user)),
            () if self.describes(user, attribute) => None,
            () if self.carriers.has(user, attribute) => Some((1, user)),
            () => Some((3, user)),
        };
        let ranked: Vec<_> = uses(instance).filter_map(rank).collect();
        let best = ranked.iter().map(|way| way.0).min();
        let mut users: Vec<_> = ranked.into_iter().filter(|way| Some(way.0) == best).map(|way| way.1).collect();
        users.dedup();
        users
    }
}

impl fmt::Debug for Owners<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Owners").finish_non_exhaustive()
    }
}
