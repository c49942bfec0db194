//! The triangles of one body.

use std::ops::Range;

use foldhash::HashMap;
use stepform_geometry::{Bounds, DAffine3, DMat3, DVec3};

use crate::brep::Bulges;
use crate::{Fault, Measures, key_of};

/// The cosine of the least angle between two facets that is drawn as an edge.
const CREASE: f64 = 0.87;

/// At this many times its size from its origin, 32-bit numbers begin to blur a shape.
const FAR: f64 = 100.0;

/// The triangles of one body, with the faces that they come from.
///
/// Each face has points of its own, for the sake of their normals, except that a building's facets of one colour may
/// share them. Where faces meet, their points are equal to the bit.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Shape {
    /// The number of the instance that it comes from.
    pub id: u64,
    /// In a scene, in millimetres.
    pub points: Vec<DVec3>,
    /// One for each point, of unit length and pointing out of the material.
    pub normals: Vec<DVec3>,
    /// Indices of points, anticlockwise when seen from outside.
    pub triangles: Vec<[u32; 3]>,
    /// In the order of the triangles.
    pub faces: Vec<Face>,
    /// The faces that have no triangles.
    pub failed: Vec<FailedFace>,
    /// Whether the file says that it is a solid.
    pub is_solid: bool,
    /// Whether its triangles are watertight, and no face has failed.
    pub is_closed: bool,
    /// Whether the file has its faces pointing into the material, so that they had to be turned.
    pub was_inside_out: bool,
    /// Its area, its centroid and, if it is closed, its volume.
    pub measures: Measures,
    /// Whether its faces are only the flat pieces of a mesh, so that their borders mean nothing to the eye.
    pub is_faceted: bool,
    /// Whether its faces form several pieces, or could have been sewn in another way. Only the file can then say
    /// which side is material.
    pub(crate) is_ambiguous: bool,
    /// Whether a shell that the file calls a void is a further piece.
    pub(crate) has_stray_void: bool,
    pub(crate) bulges: Bulges,
}

/// One face of a [`Shape`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Face {
    /// The number of the instance that it comes from.
    pub id: u64,
    /// Its share of the shape's triangles.
    pub triangles: Range<usize>,
}

/// A face, or a whole body, that could not be meshed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FailedFace {
    /// The number of its instance.
    pub id: u64,
    /// Why.
    pub fault: Fault,
}

/// The triangles of a [`Shape`] in their order, over points that occur once each.
#[derive(Clone, Debug)]
pub struct Welded {
    /// The points.
    pub points: Vec<DVec3>,
    /// Indices of points.
    pub triangles: Vec<[u32; 3]>,
}

impl Shape {
    /// What stands for a solid that could not be read at all.
    pub fn failure(id: u64, fault: Fault) -> Self {
        Self { id, failed: vec![FailedFace { id, fault }], is_solid: true, ..Self::default() }
    }

    /// The places of a triangle's corners.
    pub fn corners(&self, triangle: [u32; 3]) -> [DVec3; 3] {
        triangle.map(|index| self.points[index as usize])
    }

    /// The corners of each triangle in another place, still anticlockwise if that mirrors them.
    pub fn triangles_at(&self, placement: DAffine3) -> impl Iterator<Item = [DVec3; 3]> {
        let is_mirrored = placement.matrix3.determinant() < 0.0;
        let in_order = self.triangles.iter().map(move |&[a, b, c]| if is_mirrored { [a, c, b] } else { [a, b, c] });
        in_order.map(move |triangle| self.corners(triangle).map(|corner| placement.transform_point3(corner)))
    }

    /// Its measures in another place. Only a closed shape has a volume.
    pub fn measures_at(&self, placement: &DAffine3) -> Measures {
        let measures = self.measures.placed(placement).unwrap_or_else(|| {
            let near = placement.transform_point3(self.points.first().copied().unwrap_or_default());
            Measures::of_triangles(self.triangles_at(*placement), near)
        });
        if self.is_closed { measures } else { measures.without_volume() }
    }

    /// The box round it once it is turned by a matrix.
    pub fn bounds(&self, matrix: &DMat3) -> Bounds {
        self.bulges.widen(self.points.iter().map(|&point| *matrix * point).collect(), matrix)
    }

    /// The point from which 32-bit coordinates should count once it is turned by a matrix: its origin, unless that is far.
    pub fn near_origin(&self, matrix: &DMat3) -> DVec3 {
        let bounds = self.bounds(matrix);
        if bounds.centre().length() > FAR * bounds.size().length() { bounds.centre() } else { DVec3::ZERO }
    }

    /// Adds the faces of another shape: a void, which faces inwards, or a further shell.
    pub fn append(&mut self, other: Self) {
        let (points, triangles) = (self.points.len() as u32, self.triangles.len());
        self.points.extend(other.points);
        self.normals.extend(other.normals);
        self.triangles.extend(other.triangles.iter().map(|triangle| triangle.map(|index| index + points)));
        let shifted = |range: Range<usize>| range.start + triangles..range.end + triangles;
        self.faces.extend(other.faces.into_iter().map(|face| Face { triangles: shifted(face.triangles), ..face }));
        self.failed.extend(other.failed);
        self.is_closed &= other.is_closed;
        self.measures += other.measures;
        self.bulges.append(other.bulges);
    }

    /// Makes it face the other way.
    pub fn turn_inside_out(&mut self) {
        self.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        self.normals.iter_mut().for_each(|normal| *normal = -*normal);
        self.measures = self.measures.inside_out();
    }

    /// Changes its unit of length, multiplying every coordinate by a positive factor.
    pub fn scale(&mut self, factor: f64) {
        if factor != 1.0 {
            self.transform(&DAffine3::from_scale(DVec3::splat(factor)));
        }
    }

    /// Puts it in another place. It still faces outwards if that mirrors it.
    pub fn transform(&mut self, placement: &DAffine3) {
        self.measures = self.measures_at(placement);
        let for_normals = placement.matrix3.inverse().transpose();
        self.points.iter_mut().for_each(|point| *point = placement.transform_point3(*point));
        self.normals.iter_mut().for_each(|normal| *normal = (for_normals * *normal).normalize_or(*normal));
        if placement.matrix3.determinant() < 0.0 {
            self.triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
        }
        self.bulges.transform(placement);
    }

    /// Adds a face, whose triangles count its own points from 0.
    pub(crate) fn add_face(
        &mut self,
        id: u64,
        points: &[DVec3],
        normals: &[DVec3],
        triangles: &[[u32; 3]],
        flip: bool,
    ) {
        let (first_point, first_triangle) = (self.points.len() as u32, self.triangles.len());
        self.points.extend(points);
        self.normals.extend(normals.iter().map(|&normal| if flip { -normal } else { normal }));
        let in_order = triangles.iter().map(|&[a, b, c]| if flip { [a, c, b] } else { [a, b, c] });
        self.triangles.extend(in_order.map(|triangle| triangle.map(|index| index + first_point)));
        self.faces.push(Face { id, triangles: first_triangle..self.triangles.len() });
    }

    /// The same triangles with equal points made one.
    pub fn welded(&self) -> Welded {
        let (mut points, mut known) = (Vec::new(), HashMap::default());
        let mut index_of = |point: DVec3| {
            *known.entry(key_of(point)).or_insert_with(|| {
                points.push(point);
                points.len() as u32 - 1
            })
        };
        let indices: Vec<_> = self.points.iter().map(|&point| index_of(point)).collect();
        let triangles = self.triangles.iter().map(|triangle| triangle.map(|index| indices[index as usize])).collect();
        Welded { points, triangles }
    }

    /// The lines that a drawing shows: the borders of its faces or, if it is faceted, its creases and free edges.
    pub fn edges(&self) -> Vec<[DVec3; 2]> {
        let Welded { points, triangles } = self.welded();
        let mut sides = Vec::with_capacity(3 * triangles.len());
        for (face, range) in self.faces.iter().map(|face| face.triangles.clone()).enumerate() {
            for triangle in range {
                let [a, b, c] = triangles[triangle];
                sides.extend([[a, b], [b, c], [c, a]].map(|[from, to]| ([from.min(to), from.max(to)], face, triangle)));
            }
        }
        sides.sort_unstable();
        let normal = |triangle: usize| {
            let [a, b, c] = self.corners(self.triangles[triangle]);
            (b - a).cross(c - a).normalize()
        };
        let is_drawn = |edge: &&[([u32; 2], usize, usize)]| match edge {
            [one, other] if self.is_faceted => normal(one.2).dot(normal(other.2)) < CREASE,
            [one, other] => one.1 != other.1,
            _ => true,
        };
        let edges = sides.chunk_by(|one, next| one.0 == next.0).filter(is_drawn);
        edges.map(|edge| edge[0].0.map(|index| points[index as usize])).collect()
    }
}
