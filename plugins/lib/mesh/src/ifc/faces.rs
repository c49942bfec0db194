//! Shapes that are given face by face: shells of flat faces, and indexed face sets.

use foldhash::HashMap;
use stepform_geometry::DVec3;
use stepform_plugin::{Instance, List, Value};
use stepform_solids::{Polyhedron, Section};

use super::advanced::flattened;
use super::reader::{BROKEN, Fault, OrBroken, Outcome, Reader, first, part};
use crate::voids::{self, Skin};

const TANGLED: &str = "has a face that crosses itself, or has a hole outside it";

impl<'p> Reader<'_, 'p> {
    /// A solid with its cavities.
    pub(super) fn brep(&mut self, solid: Instance<'p>) -> Outcome<'p, Polyhedron> {
        self.with_voids(solid, Self::shell)
    }

    pub(super) fn with_voids<S: Skin>(
        &mut self,
        solid: Instance<'p>,
        read: impl Fn(&mut Self, Instance<'p>) -> S,
    ) -> Outcome<'p, S> {
        let shells = [part(solid, "Outer")?].into_iter().chain(solid.get("Voids").instances());
        let (shape, has_stray_void) = voids::joined(shells.map(|shell| read(self, shell)).collect());
        if has_stray_void {
            self.flaw(solid, voids::STRAY_VOID);
        }
        Ok(shape)
    }

    pub(super) fn shell(&mut self, shell: Instance<'p>) -> Polyhedron {
        let faces = first(shell);
        if faces.elements().count() > faces.instances().count() {
            self.lose_face(shell, Fault(shell, BROKEN));
        }
        self.faces(shell, &faces.instances().collect::<Vec<_>>())
    }

    /// Each triangle has the index of its face's instance.
    pub(super) fn faces(&mut self, shell: Instance<'p>, faces: &[Instance<'p>]) -> Polyhedron {
        let polygon = shell.product().entity("IfcPolyLoop");
        let (mut shape, mut corners) = (Polyhedron::default(), HashMap::default());
        let (mut rings, lost) = (Vec::new(), self.lost.len());
        for &face in faces {
            let loops = || first(face).instances().map(|bound| (first(bound).as_instance(), bound.values(0).get(1)));
            if !loops().all(|(ring, _)| ring.is_none_or(|ring| ring.is_a(polygon))) {
                self.lost.truncate(lost);
                return flattened(self.curved_shell(faces), &mut self.lost);
            }
            // Exporters repeat a point for each face, so corners go by where they are. The sum turns -0 into 0.
            let mut corner = |point: Value<'p>| {
                let point = self.point(point)? + DVec3::ZERO;
                Some(*corners.entry(point.to_array().map(f64::to_bits)).or_insert_with(|| {
                    shape.points.push(point);
                    shape.points.len() as u32 - 1
                }))
            };
            rings.clear();
            for (ring, orientation) in loops() {
                let mut ring: Option<Vec<_>> = ring.and_then(|ring| first(ring).elements().map(&mut corner).collect());
                if let Some(ring) = ring.as_mut().filter(|_| orientation.and_then(Value::as_bool) == Some(false)) {
                    ring.reverse();
                }
                rings.extend(ring);
            }
            if rings.is_empty() || rings.len() < first(face).elements().count() {
                self.lose_face(face, Fault(face, BROKEN));
            } else if !shape.add_face(&mut rings, face.index() as u32) {
                self.flaw(shell, TANGLED);
            }
        }
        shape.mend();
        shape
    }

    /// Each triangle has the position of its face in the set.
    pub(super) fn face_set(&mut self, set: Instance<'p>) -> Outcome<'p, Polyhedron> {
        let points = self.point_list(part(set, "Coordinates")?)?;
        let position = |number: Value<'_>| usize::try_from(number.as_integer()?).ok()?.checked_sub(1);
        // Before its second addendum, IFC4 had lists of normals' numbers in the place of `PnIndex`.
        let is_flat = |numbers: &List<'_>| numbers.get(0).is_some_and(|first| first.as_integer().is_some());
        let renumbering = set.get("PnIndex").as_list().filter(is_flat);
        let (mut shape, mut corners) = (Polyhedron::default(), HashMap::default());
        let faces = set.try_get("Faces").unwrap_or_else(|| set.get("CoordIndex"));
        let mut flags = set.get("Flags").elements();
        for (face, number) in faces.elements().zip(0..) {
            // A terrain marks its holes with negative flags.
            if flags.next().and_then(Value::as_integer).is_some_and(|flag| flag < 0) {
                continue;
            }
            let mut corner = |number: Value<'_>| {
                let at = renumbering.map_or(position(number), |all| position(all.get(position(number)?)?))?;
                let point = *points.get(at)?;
                Some(*corners.entry(at).or_insert_with(|| {
                    shape.points.push(point);
                    shape.points.len() as u32 - 1
                }))
            };
            let (outline, holes) = face.as_instance().map_or((face, None), |face| (first(face), face.values(0).get(1)));
            let rings = [outline].into_iter().chain(holes.into_iter().flat_map(Value::elements));
            let rings: Option<Vec<_>> = rings.map(|ring| ring.as_list()?.iter().map(&mut corner).collect()).collect();
            match rings.map(|mut rings| shape.add_face(&mut rings, number)) {
                Some(true) => {}
                Some(false) => self.flaw(set, TANGLED),
                None => self.lose_face(set, Fault(face.as_instance().unwrap_or(set), BROKEN)),
            }
        }
        shape.mend();
        Ok(shape)
    }

    pub(super) fn bounded_plane(&mut self, surface: Instance<'p>) -> Outcome<'p, Polyhedron> {
        let mut section = Section::inside(&self.curve(part(surface, "OuterBoundary")?)?);
        for hole in surface.get("InnerBoundaries").instances() {
            section = section.with_hole(Section::inside(&self.curve(hole)?));
        }
        let frame = self.frame(part(surface, "BasisSurface")?, "Position")?;
        (!section.is_empty()).then(|| section.sheet().transformed(&frame)).or_broken(surface)
    }
}
