//! Putting meshed shapes into the product structure, with their places and looks. It is the same for every format.

use std::sync::Arc;

use foldhash::HashMap;
use stepform_geometry::{DAffine3, DMat3};
use stepform_plugin::{Instance, Product, Result};
use stepform_product::{self as product, Answers, Appearance, Placement};
use stepform_text::grouped;

use super::{Body, Look, Occurrence, OccurrenceIndex, Part, PartIndex, Scene, ShapeIndex};
use crate::{Settings, Shape, limits};

/// What the reader of a format hands over.
#[derive(Default)]
pub(crate) struct Meshed<'p> {
    /// In millimetres.
    pub(crate) shapes: Vec<Shape>,
    /// The pieces of each item of the structure, by its instance.
    pub(crate) pieces: HashMap<Instance<'p>, Vec<Piece<'p>>>,
    /// The shapes that belong to no item, each of which becomes a part.
    pub(crate) strays: Vec<ShapeIndex>,
    /// In kilograms for each cubic metre, by the item's instance.
    pub(crate) densities: HashMap<Instance<'p>, f64>,
}

/// A shape in an item.
pub(crate) struct Piece<'p> {
    pub(crate) shape: ShapeIndex,
    /// Where the shape lies in the item's frame.
    pub(crate) placement: DAffine3,
    /// What it takes its style from.
    pub(crate) body: product::Body<'p>,
    /// What lies between that body and its faces, and may have a style too.
    pub(crate) shell: Option<Instance<'p>>,
    /// The colour of each of its faces, if the file gives them by position.
    pub(crate) face_colours: Vec<Option<product::Colour>>,
}

impl<'p> Piece<'p> {
    /// The shape of a body, in that body's place.
    pub(crate) fn new(shape: ShapeIndex, body: product::Body<'p>) -> Self {
        Self { shape, placement: affine(&body.placement), body, shell: None, face_colours: Vec::new() }
    }
}

fn affine(placement: &Placement) -> DAffine3 {
    DAffine3::from_mat3_translation(DMat3::from_cols_array_2d(&placement.axes()), placement.origin().into())
}

fn too_many_occurrences() -> stepform_plugin::Error {
    format!("the assemblies multiply to over {} occurrences, which is too many", grouped(limits::OCCURRENCES)).into()
}

/// Refuses an absurd structure before any work is spent on it.
pub(super) fn count_occurrences(answers: &Answers<'_>) -> Result {
    let is_absurd = answers.structure().walk(usize::MAX).nth(limits::OCCURRENCES).is_some();
    if is_absurd { Err(too_many_occurrences()) } else { Ok(()) }
}

/// Tells of what the structure has, but a scene cannot show.
pub(super) fn warn_of_omissions(answers: &Answers<'_>) {
    let structure = answers.structure();
    let mut elsewhere = structure
        .totals()
        .filter(|(item, _, has_components)| !has_components && item.solids.is_empty())
        .filter_map(|(item, ..)| item.external);
    if let Some(first) = elsewhere.next() {
        let count = 1 + elsewhere.count();
        answers.product().warn(format_args!(
            "parts that lie in other files, such as {first}, are left out ({count}); --follow reads them"
        ));
    }
    let is_several = |one: &product::Occurrence<'_, '_>| one.quantity.amount != 1.0 && one.quantity.unit.is_empty();
    let several = structure.walk(usize::MAX).filter(is_several).find(|one| !answers.bodies(one.item).is_empty());
    if let Some(usage) = several.and_then(|occurrence| occurrence.usage) {
        usage.warn("a use with a quantity has only one place, so its part is shown and measured once");
    }
}

pub(super) fn assemble<'p>(answers: &Answers<'p>, settings: &Settings, meshed: Meshed<'p>) -> Result<Scene> {
    let Meshed { shapes, pieces, strays, densities } = meshed;
    let mut scene = Scene { shapes, ..Scene::default() };
    let (mut parts, mut known_bodies) = (HashMap::default(), HashMap::<_, Arc<[Body]>>::default());
    // The occurrences from the root down. One enters the scene only when something in or below it is found to show.
    let mut path: Vec<(product::Occurrence<'_, 'p>, Option<OccurrenceIndex>)> = Vec::new();
    let (mut placed, nothing) = (0, Arc::<[Body]>::from([]));
    for occurrence in answers.structure().walk(usize::MAX) {
        let own = pieces.get(&occurrence.item.instance).filter(|_| settings.has_hidden || !occurrence.is_hidden);
        let dress = |own: &Vec<Piece<'p>>| {
            let body = |piece| dressed(piece, &occurrence, &scene, answers, settings);
            own.iter().filter_map(body).collect()
        };
        let key = (occurrence.item.instance, occurrence.style_key());
        let bodies = own.map_or(nothing.clone(), |own| known_bodies.entry(key).or_insert_with(|| dress(own)).clone());
        path.truncate(occurrence.depth);
        path.push((occurrence, None));
        if bodies.is_empty() {
            continue;
        }
        placed += bodies.len();
        if placed > 4 * limits::OCCURRENCES {
            return Err(too_many_occurrences());
        }
        let entered = path.iter().rposition(|step| step.1.is_some());
        let mut parent = entered.and_then(|step| path[step].1);
        for (step, index) in &mut path[entered.map_or(0, |step| step + 1)..] {
            let part = *parts.entry(step.item.instance).or_insert_with(|| {
                let (item, density) = (step.item, densities.get(&step.item.instance).copied());
                scene.parts.push(Part {
                    id: item.instance.id(),
                    number: item.number.into(),
                    name: item.name.into(),
                    density,
                });
                PartIndex(scene.parts.len() - 1)
            });
            *index = Some(OccurrenceIndex(scene.occurrences.len()));
            scene.occurrences.push(Occurrence {
                part,
                parent,
                usage: step.usage.map(Instance::id),
                placement: affine(&step.placement),
                bodies: nothing.clone(),
            });
            parent = *index;
        }
        scene.occurrences.last_mut().into_iter().for_each(|last| last.bodies = bodies.clone());
    }
    strays.into_iter().for_each(|shape| add_stray(&mut scene, shape, answers));

    let is_sane = |placement: DAffine3| placement.to_cols_array().iter().all(|number| number.abs() < limits::LONGEST);
    if !scene.placed_bodies().all(|(_, placement)| is_sane(placement)) {
        return Err("a part is placed or scaled beyond any sense".into());
    }
    warn_of_faults(&scene, answers.product());
    Ok(scene)
}

fn look_of(appearance: Appearance) -> Look {
    Look { colour: appearance.colour, transparency: (appearance.transparency * 255.0).round() as u8 }
}

/// A piece as it looks in one occurrence; `None` if it is hidden there. A solid is shown whole or not at all.
fn dressed<'p>(
    piece: &Piece<'p>,
    occurrence: &product::Occurrence<'_, 'p>,
    scene: &Scene,
    answers: &Answers<'p>,
    settings: &Settings,
) -> Option<Body> {
    let (styles, faces) = (answers.styles(), &scene[piece.shape].faces);
    let appearance = |face: Option<Instance<'p>>| {
        occurrence.appearance(styles, &piece.body, &piece.shell.into_iter().chain(face).collect::<Vec<_>>())
    };
    let whole = appearance(None);
    if whole.is_hidden && !settings.has_hidden {
        return None;
    }
    let mut looks = Vec::new();
    if settings.has_colours {
        let of_face = |id: u64| {
            let face = answers.product().instance(id).filter(|&face| styles.may_style(face));
            face.map_or(whole, |face| appearance(Some(face)))
        };
        looks.extend(faces.iter().map(|face| look_of(of_face(face.id))));
        looks.iter_mut().zip(&piece.face_colours).for_each(|(look, own)| look.colour = own.or(look.colour));
    }
    if looks.iter().all(|&look| look == looks[0]) {
        looks = vec![looks.first().copied().unwrap_or_default()];
    }
    Some(Body { shape: piece.shape, placement: piece.placement, looks })
}

fn add_stray(scene: &mut Scene, shape: ShapeIndex, answers: &Answers<'_>) {
    let id = scene[shape].id;
    let instance = answers.product().instance(id);
    let name = instance.and_then(|instance| product::label(instance.get("name"))).unwrap_or_default();
    let looks = vec![instance.map(|instance| look_of(answers.styles().of(instance))).unwrap_or_default()];
    let (part, placement) = (PartIndex(scene.parts.len()), DAffine3::IDENTITY);
    scene.parts.push(Part { id, number: format!("#{id}"), name: name.into(), density: None });
    scene.occurrences.push(Occurrence {
        part,
        parent: None,
        usage: None,
        placement,
        bodies: [Body { shape, placement, looks }].into(),
    });
}

fn warn_of_faults(scene: &Scene, product: Product<'_>) {
    let mut is_shown = vec![false; scene.shapes.len()];
    scene.placed_bodies().for_each(|(body, _)| is_shown[body.shape.0] = true);
    let warn = |id: u64, message: &str| product.instance(id).into_iter().for_each(|instance| instance.warn(message));
    for (shape, _) in scene.shapes.iter().zip(is_shown).filter(|(_, is_shown)| *is_shown) {
        for failed in shape.failed.iter().filter(|failed| failed.fault != crate::Fault::Told) {
            warn(failed.id, &format!("it could not be meshed, because {}", failed.fault));
        }
        if shape.has_stray_void {
            warn(shape.id, &format!("this solid {}", crate::voids::STRAY_VOID));
        }
        if shape.is_solid && !shape.is_closed && shape.failed.is_empty() {
            warn(shape.id, "this solid's faces do not close it, so it has no volume");
        }
    }
}
