//! Every cap, each with its reason.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::Fault;

/// The triangles in a scene, unless the user allows more. As STL they take a gigabyte.
pub(crate) const TRIANGLES: usize = 20_000_000;

/// The occurrences in a scene. They multiply through the levels, so a small file can describe billions.
pub(crate) const OCCURRENCES: usize = 1_000_000;

/// The chords of one edge, and the lines of one face's grid in each direction.
pub(crate) const CUTS: usize = 100_000;

/// The finest tolerance in millimetres. CAD systems hold their own edges and faces no closer together.
pub(crate) const FINEST_CHORD: f64 = 1e-6;

/// The range of the angle in degrees. Above it, neighbouring points could be mistaken for a turn the other way.
pub(crate) const ANGLES: std::ops::RangeInclusive<f64> = 0.1..=90.0;

/// The greatest length or coordinate. Its fourth power, which a centroid needs, must still be a number.
pub(crate) const LONGEST: f64 = 1e30;

/// How deep curves and surfaces may be defined by others. It ends one that is defined by itself, and each level of
/// offset triples the cost of a point.
pub(crate) const NESTING: usize = 8;

/// The curves and surfaces that one may be built from, each counted as often as it is used.
pub(crate) const INGREDIENTS: usize = 20_000;

/// The tests of a point against a triangle that may be spent on finding where a solid's voids lie, for each triangle that
/// the solid has. It is enough for fifty voids in any solid.
pub(crate) const VOID_TESTS: usize = 256;

/// The triangles that may still be made. All threads draw on one budget.
#[derive(Debug)]
pub struct Budget {
    limit: usize,
    spent: AtomicUsize,
}

impl Budget {
    /// A budget of so many triangles.
    pub fn new(limit: usize) -> Self {
        Self { limit: limit.min(u32::MAX as usize / 4), spent: AtomicUsize::new(0) }
    }

    /// Takes some out, before they are made.
    pub fn spend(&self, triangles: usize) -> Result<(), Fault> {
        self.spent.fetch_add(triangles.min(self.limit + 1), Relaxed);
        if self.is_exhausted() { Err(Fault::TooManyTriangles) } else { Ok(()) }
    }

    /// Whether more were asked for than there are.
    pub fn is_exhausted(&self) -> bool {
        self.spent.load(Relaxed) > self.limit
    }
}
