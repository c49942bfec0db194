//! One solid from an outer shell and its voids. Open CASCADE writes the separate pieces of a solid as voids too, so only
//! where a shell lies tells which it is.

use std::f64::consts::PI;

use stepform_geometry::{Bounds, DVec3};
use stepform_solids::Polyhedron;

use crate::{Measures, Shape, limits};

/// What a solid is said to have, if a shell is not what the file calls it.
pub(crate) const STRAY_VOID: &str = "has a void that does not lie in it, which is taken as a further piece";

/// Most of so many points of a shell decide where it lies.
const SAMPLES: usize = 5;

/// Chords can make the outer shell of a thin wall seem a little smaller than its void.
const OUTER_MARGIN: f64 = 1.25;

/// Triangles that face outwards.
pub(crate) trait Skin: Default {
    /// `None` if it is not closed.
    fn enclosure(&self) -> Option<Enclosure<'_>>;
    fn turn_inside_out(&mut self);
    fn append(&mut self, other: Self);
}

impl Skin for Shape {
    fn enclosure(&self) -> Option<Enclosure<'_>> {
        self.is_closed.then(|| Enclosure::new(&self.points, &self.normals, &self.triangles))
    }

    fn turn_inside_out(&mut self) {
        Self::turn_inside_out(self);
    }

    fn append(&mut self, other: Self) {
        Self::append(self, other);
    }
}

impl Skin for Polyhedron {
    fn enclosure(&self) -> Option<Enclosure<'_>> {
        self.is_closed().then(|| Enclosure::new(&self.points, &[], &self.triangles))
    }

    fn turn_inside_out(&mut self) {
        Self::turn_inside_out(self);
    }

    fn append(&mut self, other: Self) {
        Self::append(self, other);
    }
}

/// Joins the outer shell and then the voids. It also tells whether one of those is no void.
pub(crate) fn joined<S: Skin>(shells: Vec<S>) -> (S, bool) {
    let mut is_cavity: Vec<_> = (0..shells.len()).map(|number| number > 0).collect();
    if shells.len() > 1
        && let Some(enclosures) = shells.iter().map(S::enclosure).collect::<Option<Vec<_>>>()
    {
        locate(&enclosures, &mut is_cavity);
    }
    let has_stray = is_cavity.iter().skip(1).any(|&is_cavity| !is_cavity);
    let facing = shells.into_iter().zip(is_cavity).map(|(mut shell, is_cavity)| {
        if is_cavity {
            shell.turn_inside_out();
        }
        shell
    });
    let join = |mut whole: S, shell| {
        whole.append(shell);
        whole
    };
    (facing.reduce(join).unwrap_or_default(), has_stray)
}

/// A shell is a cavity if it lies in the material that the larger ones make. Past the limit, the file is believed.
fn locate(shells: &[Enclosure<'_>], is_cavity: &mut [bool]) {
    let size = |number: usize| shells[number].measures.volume * if number == 0 { OUTER_MARGIN } else { 1.0 };
    let mut order = Vec::from_iter(0..shells.len());
    order.sort_by(|&one, &other| size(other).total_cmp(&size(one)));
    let triangles: usize = shells.iter().map(|shell| shell.triangles.len()).sum();
    let mut allowance = triangles.saturating_mul(limits::VOID_TESTS);
    for (rank, &number) in order.iter().enumerate() {
        let mut in_material = 0;
        for point in shells[number].inner_points() {
            let mut depth = 0;
            for &larger in &order[..rank] {
                let is_near = shells[larger].may_hold(point);
                let cost = if is_near { shells[larger].triangles.len() } else { 1 };
                let Some(left) = allowance.checked_sub(cost) else { return };
                allowance = left;
                // Where chords leave it open, the point is in material, as the file says.
                if is_near && shells[larger].holds(point).unwrap_or(!is_cavity[larger]) {
                    depth += if is_cavity[larger] { -1 } else { 1 };
                }
            }
            in_material += usize::from(depth > 0);
        }
        is_cavity[number] = 2 * in_material > SAMPLES;
    }
}

/// The space within one closed shell.
pub(crate) struct Enclosure<'s> {
    points: &'s [DVec3],
    /// Those of the true surface, if there is one.
    normals: &'s [DVec3],
    triangles: &'s [[u32; 3]],
    bounds: Bounds,
    measures: Measures,
}

impl<'s> Enclosure<'s> {
    fn new(points: &'s [DVec3], normals: &'s [DVec3], triangles: &'s [[u32; 3]]) -> Self {
        let bounds = points.iter().copied().collect();
        let unmeasured = Self { points, normals, triangles, bounds, measures: Measures::default() };
        Self { measures: Measures::of_triangles(unmeasured.corners(), bounds.centre()), ..unmeasured }
    }

    fn corners(&self) -> impl Iterator<Item = [DVec3; 3]> {
        self.triangles.iter().map(|triangle| triangle.map(|corner| self.points[corner as usize]))
    }

    /// They are spread evenly over its area and lie well below it, since shells may touch, or be nearer than their chords.
    fn inner_points(&self) -> impl Iterator<Item = DVec3> {
        let Measures { area, volume, .. } = self.measures;
        let mut passed = 0.0;
        self.corners().flat_map(move |[a, b, c]| {
            let samples_within = |part: f64| (SAMPLES as f64 * part / area).round() as usize;
            let (normal, before) = ((b - a).cross(c - a), samples_within(passed));
            passed += normal.length() / 2.0;
            let point = (a + b + c) / 3.0 - normal.normalize_or_zero() * (volume / area / 2.0);
            std::iter::repeat_n(point, samples_within(passed).saturating_sub(before).min(SAMPLES))
        })
    }

    /// Its box is widened by more than the coarsest chords cut off.
    fn may_hold(&self, point: DVec3) -> bool {
        (point - self.bounds.centre()).abs().cmple(0.75 * self.bounds.size()).all()
    }

    /// `None` if the true surface may pass on either side of the point.
    fn holds(&self, point: DVec3) -> Option<bool> {
        // Seen from within, the triangles fill the whole sphere. This is Van Oosterom and Strackee's formula.
        let half_solid_angle = |corners: [DVec3; 3]| {
            let [a, b, c] = corners.map(|corner| (corner - point).normalize_or_zero());
            a.dot(b.cross(c)).atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
        };
        let is_sure = self.normals.is_empty() || !self.triangles.iter().any(|&one| self.may_bulge_to(one, point));
        is_sure.then(|| self.corners().map(half_solid_angle).sum::<f64>() > PI)
    }

    /// An arc rises over its chord by an eighth of its length times its turn, and a surface by up to twice that.
    fn may_bulge_to(&self, triangle: [u32; 3], point: DVec3) -> bool {
        let [corners, normals] = [self.points, self.normals].map(|all| triangle.map(|corner| all[corner as usize]));
        let rise = |(one, other): (usize, usize)| (corners[one] - corners[other]).dot(normals[one] - normals[other]);
        let bulge = [(0, 1), (1, 2), (2, 0)].into_iter().map(rise).map(f64::abs).fold(0.0, f64::max) / 4.0;
        let ([a, b, c], bounds) = (corners, Bounds::from_iter(corners));
        point.distance(point.max(bounds.low).min(bounds.high)) < bulge
            && (point - a).dot((b - a).cross(c - a).normalize_or_zero()).abs() < bulge
    }
}

#[cfg(test)]
mod tests {
    use stepform_geometry::{DAffine3, DVec2};
    use stepform_solids::Section;

    use super::*;

    /// Each cube has its centre on the x axis, and its side.
    fn volume_of(cubes: &[(f64, f64)]) -> (f64, bool) {
        let cube = |&(x, side): &(f64, f64)| {
            let centre = DAffine3::from_translation(DVec3::new(x, 0.0, -side / 2.0));
            Section::rectangle(DVec2::splat(side)).extruded(DVec3::Z * side).transformed(&centre)
        };
        let (solid, has_stray) = joined(cubes.iter().map(cube).collect());
        (solid.volume().round(), has_stray)
    }

    #[test]
    fn a_void_within_is_taken_away() {
        assert_eq!(volume_of(&[(0.0, 10.0), (-2.0, 2.0), (2.0, 3.0)]), (965.0, false));
        assert_eq!(volume_of(&[(0.0, 10.0), (4.0, 2.0)]), (992.0, false));
    }

    #[test]
    fn a_void_that_lies_outside_or_only_touches_is_a_further_piece() {
        assert_eq!(volume_of(&[(0.0, 10.0), (6.0, 2.0)]), (1008.0, true));
        assert_eq!(volume_of(&[(0.0, 2.0), (50.0, 10.0)]), (1008.0, true));
    }

    #[test]
    fn shells_within_shells_take_turns_in_any_order() {
        assert_eq!(volume_of(&[(0.0, 10.0), (50.0, 2.0), (50.0, 4.0)]), (1056.0, true));
        assert_eq!(volume_of(&[(0.0, 10.0), (0.0, 2.0), (0.0, 6.0)]), (792.0, true));
        assert_eq!(volume_of(&[(0.0, 2.0), (0.0, 10.0)]), (992.0, true));
    }
}
