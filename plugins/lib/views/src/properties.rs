//! The rows of the table of properties.

use std::borrow::Cow;

use stepform_plugin::Instance;
use stepform_product::{
    Answers, Building, Element, MaterialSetKind, Property, PropertyValue, Unit, entity_name, label,
};
use stepform_tables::{Cell, Row};

use crate::value::property_cell;

/// One property, material or classification.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Entry<'p> {
    pub set: Cow<'p, str>,
    pub property: Cow<'p, str>,
    pub value: Cell<'p>,
    pub unit: String,
}

/// All that the table says of one element.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Sheet<'p> {
    pub id: Cell<'p>,
    pub name: Cell<'p>,
    pub entity: Cell<'p>,
    pub instance: Cell<'p>,
    pub type_name: Cell<'p>,
    pub storey: Cell<'p>,
    pub entries: Vec<Entry<'p>>,
}

/// An entry with its element.
#[derive(Clone, Copy, Debug)]
pub struct PropertyRow<'s>(&'s Sheet<'s>, &'s Entry<'s>);

impl PropertyRow<'_> {
    /// For each column, whether it is the same in all of a sheet's rows.
    pub const IS_SHARED: [bool; 10] = [true, true, false, false, false, false, true, true, true, true];
}

impl Row for PropertyRow<'_> {
    const COLUMNS: &'static [&'static str] =
        &["id", "name", "set", "property", "value", "unit", "entity", "instance", "type", "storey"];

    fn cells(&self) -> impl AsRef<[Cell<'_>]> {
        let Self(sheet, Entry { set, property, value, unit }) = self;
        [
            sheet.id.borrowed(),
            sheet.name.borrowed(),
            set.as_ref().into(),
            property.as_ref().into(),
            value.borrowed(),
            unit.as_str().into(),
            sheet.entity.borrowed(),
            sheet.instance.borrowed(),
            sheet.type_name.borrowed(),
            sheet.storey.borrowed(),
        ]
    }
}

/// The sheets of those elements that pass a test and have something to show, one at a time.
pub fn sheets<'a, 'p>(
    answers: &'a Answers<'p>,
    is_wanted: impl Fn(Instance<'p>) -> bool + 'a,
) -> impl Iterator<Item = Sheet<'p>> {
    answers.elements_where(is_wanted).filter_map(|element| Sheet::new(element, answers.building()))
}

impl<'p> Sheet<'p> {
    /// That of one of a building's [owners](Building::property_owners), if it has something to show.
    pub fn of(building: &Building<'p>, owner: Instance<'p>) -> Option<Self> {
        Self::new(building.element(owner), Some(building))
    }

    fn new(element: Element<'p>, building: Option<&Building<'p>>) -> Option<Self> {
        let instance = element.instance;
        let mut entries: Vec<_> = element.properties.into_iter().map(Entry::of_property).collect();
        if let Some(building) = building {
            add_materials(building, instance, &mut entries);
            entries.extend(building.classifications_of(instance).into_iter().filter_map(|class| {
                Some(Entry::text("Classification", class.system.unwrap_or("Code").into(), class.code.or(class.name)?))
            }));
        }
        let name_of = |one: Option<Instance<'p>>| one.and_then(|one| label(one.get("Name"))).into();
        (!entries.is_empty()).then(|| Self {
            id: if element.id.is_empty() { instance.into() } else { element.id.into() },
            name: element.name.into(),
            entity: Cell::Text(entity_name(instance)),
            instance: instance.into(),
            type_name: name_of(building.and_then(|building| building.type_of(instance))),
            storey: name_of(building.and_then(|building| building.storey_of(instance))),
            entries,
        })
    }

    /// Its id, name, entity, instance, type and storey.
    pub fn identity(&self) -> [Cell<'_>; 6] {
        [&self.id, &self.name, &self.entity, &self.instance, &self.type_name, &self.storey].map(Cell::borrowed)
    }

    /// A row for each entry.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = PropertyRow<'_>> {
        self.entries.iter().map(|entry| PropertyRow(self, entry))
    }
}

impl<'p> Entry<'p> {
    fn text(set: &'p str, property: Cow<'p, str>, value: &'p str) -> Self {
        Self { set: set.into(), property, value: value.into(), unit: String::new() }
    }

    fn of_property(property: Property<'p>) -> Self {
        let own = property.unit.as_deref().map_or("", Unit::symbol);
        let unit = match &property.value {
            PropertyValue::Table { defining_unit, .. } if defining_unit.is_some() || !own.is_empty() => {
                format!("{}: {own}", defining_unit.as_deref().map_or("", Unit::symbol))
            }
            _ => own.into(),
        };
        Self { value: property_cell(&property.value), set: property.set, property: property.name, unit }
    }
}

/// A member of a set goes by its own name, or else by its number.
fn add_materials<'p>(building: &Building<'p>, object: Instance<'p>, entries: &mut Vec<Entry<'p>>) {
    const SET: &str = "Material";
    for (material, number) in building.materials_of(object).into_iter().zip(1..) {
        let Some(member) = material.member else {
            entries.push(Entry::text(SET, "Name".into(), material.name));
            continue;
        };
        entries.extend(member.set_name.filter(|_| number == 1).map(|name| Entry::text(SET, "Set".into(), name)));
        let noun = match member.kind {
            MaterialSetKind::Layers => "Layer",
            MaterialSetKind::Profiles => "Profile",
            MaterialSetKind::Constituents => "Constituent",
            _ => "Material",
        };
        let name = member.name.map_or_else(|| format!("{noun} {number}").into(), Cow::from);
        let thickness = member.thickness.map(|thickness| Entry {
            set: SET.into(),
            property: format!("{name}.Thickness").into(),
            value: thickness.into(),
            unit: building.thickness_unit_of(object).map_or("", Unit::symbol).into(),
        });
        entries.extend([Entry::text(SET, name, material.name)].into_iter().chain(thickness));
    }
}
