//! Advanced B-reps, whose faces are curved. They are meshed as STEP's are.

use std::sync::Arc;

use foldhash::HashMap;
use stepform_geometry::{DVec3, Segment, SurfaceForm, Tolerance};
use stepform_plugin::Instance;
use stepform_solids::Polyhedron;

use super::reader::{Fault, OrBroken, Outcome, Reader, UNKNOWN, first, part};
use crate::brep::{Face, Loop, OrientedEdge, Shell};
use crate::{FailedFace, Shape};

/// The chord tolerance as a share of a shell's diagonal, where that is finer than the building's.
const RELATIVE_CHORD: f64 = 2e-3;

#[derive(Default)]
struct Draft<'p> {
    shell: Shell,
    edges: HashMap<Instance<'p>, OrientedEdge>,
}

pub(super) fn holds(instance: Instance<'_>, flag: &str) -> bool {
    instance.get(flag).as_bool() != Some(false)
}

/// A shape's triangles alone, so that it can be cut.
pub(super) fn flattened(shape: Shape, lost: &mut Vec<FailedFace>) -> Polyhedron {
    let welded = shape.welded();
    lost.extend(shape.failed);
    Polyhedron { points: welded.points, triangles: welded.triangles, faces: Vec::new() }
}

impl<'p> Reader<'_, 'p> {
    /// A solid with its cavities, with the normals and measures of its true surfaces.
    pub(super) fn advanced_brep(&mut self, solid: Instance<'p>) -> Outcome<'p, Shape> {
        let shape =
            self.with_voids(solid, |this, shell| this.curved_shell(&Vec::from_iter(first(shell).instances())))?;
        Ok(Shape { id: solid.id(), is_solid: true, ..shape })
    }

    pub(super) fn curved_shell(&mut self, faces: &[Instance<'p>]) -> Shape {
        let mut draft = Draft::default();
        for &face in faces {
            // Each face has the whole allowance for curves inside curves.
            match self.afresh().face(face, &mut draft) {
                Ok(face) => draft.shell.faces.push(face),
                Err(fault) => draft.shell.failed.push(fault.failing(face)),
            }
        }
        self.meshed(draft.shell)
    }

    pub(super) fn meshed(&self, shell: Shell) -> Shape {
        let (chord, split) =
            (self.fineness.chord.min(RELATIVE_CHORD * shell.bounds().size().length()), self.fineness.split as f64);
        let tolerance = Tolerance { chord: chord.max(1e-6) / (split * split), angle: self.fineness.angle / split };
        shell.mesh(tolerance, self.is_exact, self.budget)
    }

    fn face(&mut self, face: Instance<'p>, draft: &mut Draft<'p>) -> Outcome<'p, Face> {
        let mut loops = Vec::new();
        for bound in first(face).elements() {
            let bound = bound.as_instance().or_broken(face)?;
            let mut ring = self.ring(part(bound, "Bound")?, draft)?;
            if !holds(bound, "Orientation") {
                ring.reverse();
            }
            loops.push(Loop { is_outer: bound.is_a("IfcFaceOuterBound"), ..ring });
        }
        let surface = match face.get("FaceSurface").as_instance() {
            Some(surface) => self.surface(surface)?,
            None => self.plane_of(face)?.into(),
        };
        Ok(Face { id: face.id(), surface: Arc::new(surface), same_sense: holds(face, "SameSense"), loops })
    }

    /// The plane of a face that names none.
    fn plane_of(&self, face: Instance<'p>) -> Outcome<'p, SurfaceForm> {
        let bound = first(face).instances().next().or_broken(face)?;
        let corner = |member: stepform_plugin::Value<'p>| {
            let start = if member.get("Orientation").as_bool() == Some(false) { "EdgeEnd" } else { "EdgeStart" };
            self.point(member).or_else(|| self.point(member.get("EdgeElement").get(start).get("VertexGeometry")))
        };
        let corners: Vec<_> =
            first(part(bound, "Bound")?).elements().map(corner).collect::<Option<_>>().or_broken(face)?;
        let area: DVec3 = corners.windows(2).map(|side| (side[0] - corners[0]).cross(side[1] - corners[0])).sum();
        let normal = area.try_normalize().or_broken(face)? * if holds(bound, "Orientation") { 1.0 } else { -1.0 };
        let x = normal.any_orthonormal_vector();
        Ok(SurfaceForm::Plane { frame: stepform_geometry::DAffine3::from_cols(x, normal.cross(x), normal, corners[0]) })
    }

    fn ring(&mut self, ring: Instance<'p>, draft: &mut Draft<'p>) -> Outcome<'p, Loop> {
        match ring.type_name() {
            "IfcEdgeLoop" => {
                let edges = first(ring).elements().map(|edge| self.edge(edge.as_instance().or_broken(ring)?, draft));
                edges.collect::<Outcome<'p, Vec<_>>>().map(Loop::from)
            }
            "IfcPolyLoop" => {
                let points: Vec<_> =
                    first(ring).elements().map(|point| self.point(point)).collect::<Option<_>>().or_broken(ring)?;
                let sides =
                    points.iter().zip(points.iter().cycle().skip(1)).map(|(&from, &to)| Segment::line(from, to));
                Ok(draft.shell.add_loop(sides.collect()))
            }
            // It marks a pole, which the surface knows by itself.
            "IfcVertexLoop" => Ok(Loop::default()),
            _ => Err(Fault(ring, UNKNOWN)),
        }
    }

    fn edge(&mut self, oriented: Instance<'p>, draft: &mut Draft<'p>) -> Outcome<'p, OrientedEdge> {
        let edge = part(oriented, "EdgeElement")?;
        let forward = match draft.edges.get(&edge) {
            Some(&known) => known,
            None => {
                let vertex = |end| self.point(edge.get(end).get("VertexGeometry")).or_broken(edge);
                let ends = [vertex("EdgeStart")?, vertex("EdgeEnd")?];
                let segment = match edge.get("EdgeGeometry").as_instance() {
                    Some(curve) if !curve.is_a("IfcLine") => {
                        let (curve, is_forward) = self.exact_curve(curve)?;
                        Segment::between(curve, ends, is_forward == holds(edge, "SameSense"))
                    }
                    _ => Segment::line(ends[0], ends[1]),
                };
                *draft.edges.entry(edge).or_insert(draft.shell.add_edge(segment, ends))
            }
        };
        Ok(if holds(oriented, "Orientation") { forward } else { forward.reversed() })
    }
}
