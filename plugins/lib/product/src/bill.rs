//! The bill of materials: which parts are needed, and how many of each.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use stepform_plugin::Instance;

use crate::index::ItemIndex;
use crate::{Answers, Item, Links, Material, Quantity, Structure};

/// What exporters built on Open CASCADE call a shape that has no name.
const SHAPE_WORDS: [&str; 8] = ["SOLID", "COMPOUND", "COMPSOLID", "SHELL", "FACE", "WIRE", "EDGE", "VERTEX"];
const TRANSLATOR: &str = "Open CASCADE STEP translator";

pub(crate) fn is_exporters_word(name: &str) -> bool {
    SHAPE_WORDS.contains(&name) || name.starts_with(TRANSLATOR)
}

/// What tells one part from another in a bill. IFC has no part numbers, so like elements go by their class and type.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Identity<'p> {
    /// The part number, or the IFC class.
    pub number: &'p str,
    /// The part's name, or the name of the IFC type.
    pub name: &'p str,
    /// The id of the part's version.
    pub revision: &'p str,
    /// The name and id of each material.
    pub materials: Vec<(&'p str, Option<&'p str>)>,
}

impl<'p> Identity<'p> {
    /// That of an item.
    pub fn of(item: &Item<'p>) -> Self {
        let (instance, named) = (item.instance, |one: &Material<'p>| (one.name, one.id));
        let materials = crate::distinct(item.made_of.iter().map(named).filter(|one| !one.0.is_empty()));
        if !instance.is_a("IfcRoot") {
            return Self { number: item.number, name: item.name, revision: item.revision, materials };
        }
        let kind = item.full_type_name.or_else(|| item.type_name()).filter(|_| instance.is_a("IfcElement"));
        Self { number: instance.type_name(), name: kind.unwrap_or(item.name), revision: "", materials }
    }
}

/// One line of a flat bill of materials.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BillLine<'p> {
    /// The first of the items that it counts.
    pub instance: Instance<'p>,
    /// What they have in common.
    pub identity: Identity<'p>,
    /// How much one of each root needs.
    pub quantity: Quantity,
    /// The reference designators of its uses, in the order of the file.
    pub designators: Vec<&'p str>,
}

impl<'p> Answers<'p> {
    /// The structure as a bill counts it. A component that only wraps a shape, and has no name but one such as `SOLID`,
    /// is taken into the part above it.
    pub fn bill_structure(&self) -> Cow<'_, Structure<'p>> {
        let structure = self.structure();
        let wrappers = if self.building().is_some() { Vec::new() } else { structure.wrappers() };
        if wrappers.contains(&true) {
            Cow::Owned(structure.clone().without(&wrappers))
        } else {
            Cow::Borrowed(structure)
        }
    }

    /// Each part or kind of physical element once, sorted by its identity; `with_assemblies`, those too.
    pub fn bill(&self, with_assemblies: bool) -> Vec<BillLine<'p>> {
        let structure = self.bill_structure();
        let aggregates = Links::new(self.product(), "IfcRelAggregates", "RelatingObject");
        let mut designators = vec![Vec::new(); structure.items().len()];
        for usage in structure.bottom_up.iter().flat_map(|&item| structure.usages_in(item)) {
            designators[usage.child].extend(&usage.designators);
        }
        let (mut lines, scraps) =
            (BTreeMap::new(), if self.building().is_none() { structure.scraps() } else { Vec::new() });
        for (position, quantity) in structure.amounts().filter(|one| scraps.binary_search(&one.0).is_err()) {
            let (item, is_assembly) = (&structure.graph.items[position], !structure.children[position].is_empty());
            let instance = item.instance;
            let (is_listed, distinction) = if self.building().is_some() {
                let is_void = instance.is_a("IfcFeatureElementSubtraction") || instance.is_a("IfcVirtualElement");
                // A stair that has no shape but that of its flights is only their assembly.
                let is_whole = aggregates.to(instance).len() > 0 && instance.get("Representation").is_unset();
                (instance.is_a("IfcElement") && !is_void && (with_assemblies || !is_whole), None)
            } else {
                // A board's components may have only outlines, such as a plate that carries spacers.
                let has_body = !item.solids.is_empty() || !item.bodies.is_empty() && !designators[position].is_empty();
                // Exporters give many different parts one number, so only the definition tells them apart.
                (with_assemblies || !is_assembly || has_body, Some(instance))
            };
            if is_listed {
                let key = (Identity::of(item), distinction, quantity.unit);
                lines.entry(key).or_insert((position, 0.0)).1 += quantity.amount;
            }
        }
        let line = |((identity, _, unit), (first, amount)): (_, (ItemIndex, f64))| BillLine {
            instance: structure.graph.items[first].instance,
            identity,
            quantity: Quantity { amount, unit },
            designators: designators[first].clone(),
        };
        lines.into_iter().map(line).collect()
    }
}

impl<'p> Structure<'p> {
    /// Some exporters write each loose curve and surface of a part as a product of the same name. These are the lone
    /// items without a solid that have such a namesake with one, or else an earlier one. They are sorted.
    fn scraps(&self) -> Vec<ItemIndex> {
        let mut lone: Vec<_> = self.roots.iter().copied().filter(|&root| self.children[root].is_empty()).collect();
        lone.sort_by_key(|&root| self.graph.items[root].solids.is_empty());
        let mut met = BTreeSet::new();
        lone.retain(|&root| {
            let item = &self.graph.items[root];
            let is_repeat = !met.insert((item.number, item.name, item.revision));
            is_repeat && !item.name.is_empty() && item.solids.is_empty() && !item.bodies.is_empty()
        });
        if let Some(item) = lone.first().map(|&first| &self.graph.items[first]) {
            let (count, name) = (lone.len(), item.name);
            item.instance.warn(format_args!(
                "it is only loose curves or surfaces, under the name of another product, `{name}`; such products are not counted ({count})"
            ));
        }
        lone.sort_unstable();
        lone
    }

    /// Which items have no name that a person gave, and hold nothing that has one.
    fn wrappers(&self) -> Vec<bool> {
        // Several components without any name are more likely parts whose names were stripped.
        let mut has_siblings = vec![false; self.children.len()];
        for usage in &self.graph.usages {
            has_siblings[usage.child] |= self.children[usage.parent].len() > 1 || usage.quantity != Quantity::ONE;
        }
        let mut wrappers = vec![false; self.children.len()];
        for &position in &self.bottom_up {
            let Item { name, number, external, .. } = self.graph.items[position];
            let is_nameless = if name.is_empty() { !has_siblings[position] } else { is_exporters_word(name) };
            wrappers[position] = is_nameless
                && (number.is_empty() || is_exporters_word(number))
                && external.is_none()
                && self.usages_in(position).all(|usage| wrappers[usage.child] && usage.designators.is_empty());
        }
        wrappers
    }

    fn without(mut self, wrappers: &[bool]) -> Self {
        let mut contents = vec![(None, None); self.children.len()];
        for &position in &self.bottom_up {
            let item = &self.graph.items[position];
            let (mut solid, mut material) =
                (item.solids.first().copied(), (!item.made_of.is_empty()).then_some(position));
            let is_wrapped = |usage: &crate::item::Usage<'p>| wrappers[usage.child.0] && usage.designators.is_empty();
            for usage in self.usages_in(position).filter(|usage| is_wrapped(usage)) {
                (solid, material) = (solid.or(contents[usage.child].0), material.or(contents[usage.child].1));
            }
            contents[position] = (solid, material);
            // A tree that is nameless from its root down has no part to take the wrappers in.
            if !wrappers[position.0] {
                self.children[position].retain(|&usage| !is_wrapped(&self.graph.usages[usage]));
                let made_of = material.map(|source: ItemIndex| self.graph.items[source].made_of.clone());
                let item = &mut self.graph.items[position];
                item.set_materials(made_of.unwrap_or_default());
                // One solid is enough to mark an assembly as a part too.
                item.solids.extend(solid.filter(|_| item.solids.is_empty()));
            }
        }
        let mut is_reached = vec![false; self.children.len()];
        self.roots.iter().for_each(|&root| is_reached[root] = true);
        for &position in self.bottom_up.iter().rev() {
            if is_reached[position] {
                self.usages_in(position).for_each(|usage| is_reached[usage.child] = true);
            }
        }
        self.bottom_up.retain(|&position| is_reached[position]);
        self
    }
}
