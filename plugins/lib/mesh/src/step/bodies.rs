//! Solids and surface models.

use stepform_geometry::{Bounds, DAffine3, Tolerance};
use stepform_plugin::Instance;

use super::reader::{Kinds, Read, Reader, attribute, broken, link, transformation, unsupported};
use crate::brep::Shell;
use crate::scene::Work;
use crate::{Facets, Fault, Shape, voids};

/// Surfaces that enclose less than this share of the cube of their size only lie on each other.
const THINNEST: f64 = 1e-7;

/// What becomes one shape: a solid, one shell of a surface model, or the surfaces of a set.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Source<'p> {
    geometry: Instance<'p>,
    pub(super) shell: Option<Instance<'p>>,
}

impl<'p> Source<'p> {
    pub(super) fn whole(geometry: Instance<'p>) -> Self {
        Self { geometry, shell: None }
    }

    /// Those in an item of a representation. Points, curves and endless surfaces have no triangles, and give none.
    pub(super) fn all_in(geometry: Instance<'p>, kinds: &Kinds) -> Vec<Self> {
        let shells =
            |name: &str| geometry.get(name).instances().map(|shell| Self { geometry, shell: Some(shell) }).collect();
        match kinds.of(geometry) {
            "manifold_solid_brep" => vec![Self { geometry, shell: geometry.get("outer").as_instance() }],
            "shell_based_surface_model" => shells("sbsm_boundary"),
            "face_based_surface_model" => shells("fbsm_faces"),
            "geometric_set" if !geometry.get("elements").instances().any(|element| is_patch(element, kinds)) => {
                Vec::new()
            }
            "solid_model" if geometry.is_a("csg_solid_2d") => Vec::new(),
            "solid_model" | "solid_replica" | "geometric_set" | "connected_face_set" | "face" => {
                vec![Self::whole(geometry)]
            }
            kind if is_tessellated(kind) || is_patch(geometry, kinds) => vec![Self::whole(geometry)],
            _ => Vec::new(),
        }
    }
}

fn is_tessellated(kind: &str) -> bool {
    kind.contains("tessellated") || kind.contains("triangulated")
}

/// Whether it is a surface with bounds of its own.
fn is_patch(element: Instance<'_>, kinds: &Kinds) -> bool {
    matches!(
        kinds.of(element),
        "b_spline_surface" | "rectangular_trimmed_surface" | "curve_bounded_surface" | "rectangular_composite_surface"
    )
}

/// A shape that has been read, and waits to be told its tolerance.
pub(super) struct Draft {
    id: u64,
    is_solid: bool,
    /// The outer one, and then the voids.
    shells: Read<Vec<Faces>>,
    /// Where a replica puts them.
    placement: Option<DAffine3>,
}

enum Faces {
    Curved(Shell),
    Flat(Facets),
}

impl<'p> Reader<'_, 'p> {
    /// If there are `loose` faces, they are all that the source stands for.
    pub(super) fn draft(mut self, source: Source<'p>, loose: Option<Vec<Instance<'p>>>) -> Draft {
        let is_solid = source.geometry.is_a("solid_model") || self.kinds.of(source.geometry) == "tessellated_solid";
        if is_solid {
            // A solid is shown whole or not at all.
            self.hidden = None;
        }
        let mut placement = None;
        let shells = match loose {
            Some(faces) => Ok(vec![self.faces(faces)]),
            None => self.shells(source, &mut placement),
        };
        Draft { id: source.geometry.id(), is_solid, shells, placement }
    }

    fn shells(&mut self, Source { geometry, shell }: Source<'p>, placement: &mut Option<DAffine3>) -> Read<Vec<Faces>> {
        match self.kinds.of(geometry) {
            "manifold_solid_brep" => {
                let voids =
                    geometry.get("voids").elements().map(|void| void.as_instance().ok_or_else(|| broken(geometry)));
                [link(geometry, "outer")].into_iter().chain(voids).map(|shell| self.faces_of(shell?)).collect()
            }
            "solid_replica" => {
                let original = link(geometry, "parent_solid")?;
                *placement = Some(transformation(geometry)?);
                if self.kinds.of(original) == "solid_replica" {
                    return Err(unsupported(original));
                }
                self.shells(Source::whole(original), placement)
            }
            "solid_model" => Err(unsupported(geometry)),
            "shell_based_surface_model" | "face_based_surface_model" | "connected_face_set" => {
                Ok(vec![self.faces_of(shell.unwrap_or(geometry))?])
            }
            "geometric_set" => {
                let patches = geometry.get("elements").instances().filter(|&element| is_patch(element, self.kinds));
                Ok(vec![self.faces(patches.collect())])
            }
            "tessellated_solid" | "tessellated_shell" => {
                Ok(vec![Faces::Flat(self.tessellation(attribute(geometry, "items", 1).instances()))])
            }
            kind if is_tessellated(kind) => Ok(vec![Faces::Flat(self.tessellation([geometry].into_iter()))]),
            _ => Ok(vec![self.faces(vec![geometry])]),
        }
    }

    /// Which way an oriented shell faces does not matter: a closed one is turned outwards, and a void inwards.
    fn faces_of(&mut self, shell: Instance<'p>) -> Read<Faces> {
        let (shell, _) = self.unoriented(shell)?;
        let listed = shell.get("cfs_faces");
        let mut faces = self.faces(listed.instances().collect());
        if listed.elements().next().is_none() || listed.elements().any(|face| face.as_instance().is_none()) {
            faces.add_failure(shell.id(), broken(shell));
        }
        Ok(faces)
    }

    fn faces(&mut self, mut faces: Vec<Instance<'p>>) -> Faces {
        faces.retain(|&face| !self.hidden.is_some_and(|styles| styles.is_hidden(face)));
        if faces.iter().all(|&face| self.is_polygon(face)) {
            Faces::Flat(self.facets(&faces))
        } else {
            Faces::Curved(self.shell(&faces))
        }
    }
}

impl Faces {
    fn add_failure(&mut self, id: u64, fault: Fault) {
        match self {
            Self::Curved(shell) => shell.failed.push(crate::FailedFace { id, fault }),
            Self::Flat(facets) => facets.add_failure(id, fault),
        }
    }

    fn mesh(self, tolerance: Tolerance, work: &Work<'_>) -> Shape {
        match self {
            Self::Curved(shell) => {
                shell.mesh_with_progress(tolerance, work.settings.is_exact, &work.budget, &|| work.advance())
            }
            Self::Flat(facets) => {
                work.advance();
                work.budget.spend(facets.triangle_count()).map_or_else(|_| Shape::default(), |()| facets.into_shape())
            }
        }
    }
}

impl Draft {
    pub(super) fn bounds(&self) -> Bounds {
        let bounds = |faces: &Faces| match faces {
            Faces::Curved(shell) => shell.bounds(),
            Faces::Flat(facets) => facets.bounds(),
        };
        self.shells.iter().flatten().map(bounds).fold(Bounds::EMPTY, Bounds::union)
    }

    /// The steps of progress that it takes. All the facets of a shell are one.
    pub(super) fn face_count(&self) -> usize {
        self.shells
            .iter()
            .flatten()
            .map(|faces| if let Faces::Curved(shell) = faces { shell.faces.len() } else { 1 })
            .sum()
    }

    pub(super) fn mesh(self, tolerance: Tolerance, work: &Work<'_>) -> Shape {
        let (mut shape, has_stray_void) = match self.shells {
            Ok(shells) => voids::joined(shells.into_iter().map(|faces| faces.mesh(tolerance, work)).collect()),
            Err(fault) => return Shape::failure(self.id, fault),
        };
        shape.has_stray_void = has_stray_void;
        // Nothing says that mere surfaces are a solid, so they count as one only if there can be no doubt.
        let is_hollow = shape.measures.volume > THINNEST * shape.measures.area.powf(1.5);
        shape.is_closed &= self.is_solid || (is_hollow && !shape.is_ambiguous);
        self.placement.inspect(|placement| shape.transform(placement));
        (shape.id, shape.is_solid) = (self.id, self.is_solid);
        shape
    }
}
