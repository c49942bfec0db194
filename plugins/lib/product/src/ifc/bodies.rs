//! The geometry of an IFC object.

use stepform_plugin::Instance;

use crate::body::DEEPEST_MAPPING;
use crate::{Body, Building, Placement, label};

/// The identifiers of the representations that hold an object's solid shape, the best first.
const BODY_IDENTIFIERS: [&str; 4] = ["Body", "Body-Fallback", "Facetation", ""];

/// The identifiers of other views of it, which may hold solids too.
#[rustfmt::skip]
const OTHER_IDENTIFIERS: [&str; 11] = [
    "Annotation", "Axis", "BoundingBox", "Box", "Clearance", "CoG", "FootPrint", "Lighting", "Profile", "Reference",
    "Surface",
];

/// Under an identifier of an exporter's own, only the type tells that a representation is a body.
#[rustfmt::skip]
const SOLID_TYPES: [&str; 9] = [
    "SolidModel", "SweptSolid", "AdvancedSweptSolid", "Brep", "AdvancedBrep", "CSG", "Clipping", "SurfaceModel",
    "Tessellation",
];

/// Mapped items multiply through their levels.
const MOST_ITEMS: usize = 1 << 16;

/// The representations of an object's solid shape, as opposed to its axis, footprint or bounding box.
pub(super) fn body_representations(object: Instance<'_>) -> Vec<Instance<'_>> {
    let rank = |representation: Instance<'_>| {
        let place = |attribute: &str, among: &[&str]| {
            let text = label(representation.get(attribute)).unwrap_or_default();
            among.iter().position(|known| known.eq_ignore_ascii_case(text))
        };
        place("RepresentationIdentifier", &BODY_IDENTIFIERS).or_else(|| {
            let is_other = place("RepresentationIdentifier", &OTHER_IDENTIFIERS).is_some();
            place("RepresentationType", &SOLID_TYPES).filter(|_| !is_other).map(|_| BODY_IDENTIFIERS.len())
        })
    };
    let representations = object.get("Representation").get("Representations").instances();
    let ranked: Vec<_> = representations.filter_map(|one| Some((rank(one)?, one))).collect();
    let best = ranked.iter().map(|one| one.0).min();
    ranked.into_iter().filter(|one| Some(one.0) == best).map(|one| one.1).collect()
}

pub(crate) fn bodies<'p>(object: Instance<'p>, building: &Building<'p>) -> Vec<Body<'p>> {
    let millimetres = building.scale().millimetres.unwrap_or(1e3);
    let start = |representation| (representation, Vec::new(), Placement::IDENTITY);
    let mut pending: Vec<_> = body_representations(object).into_iter().rev().map(start).collect();
    let (mut bodies, mut items) = (Vec::new(), 0);
    while let Some((representation, holders, placement)) = pending.pop() {
        let first = pending.len();
        for item in representation.get("Items").instances() {
            items += 1;
            if items > MOST_ITEMS || holders.len() > 2 * DEEPEST_MAPPING {
                object.warn("its shape has too many or too deeply mapped items, so the rest are left out");
                return bodies;
            }
            let Some(source) = item.try_get("MappingSource") else {
                bodies.push(Body { geometry: item, representation, holders: holders.clone(), placement });
                continue;
            };
            // Unlike STEP, IFC applies the origin itself and not its inverse.
            let frames = [item.get("MappingTarget"), source.get("MappingOrigin")];
            let [target, origin] = frames.map(|frame| Placement::read(frame.as_instance()?, millimetres));
            match (source.get("MappedRepresentation").as_instance(), target.zip(origin)) {
                (Some(mapped), Some((target, origin))) => {
                    let holders = [&holders[..], &[representation, item]].concat();
                    pending.push((mapped, holders, placement.then(&target).then(&origin)));
                }
                _ => item.warn("it is broken, so what it maps is left out"),
            }
        }
        pending[first..].reverse();
    }
    bodies
}
