//! Solids whose volumes and areas follow from formulas, in random places, units and senses.
#![cfg(feature = "stock-reports")]
#![allow(clippy::unwrap_used)]

mod absurd;
mod outputs;
mod primitives;
mod writer;

use std::collections::HashMap;
use std::sync::LazyLock;

use glam::DVec3;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::Value;
use stepform::model::{Input, Model};

use primitives::{PRIMITIVES, Truth};
use writer::{Habits, Writer};

fn model(text: String) -> Model {
    static READER: LazyLock<stepform::Reader> = LazyLock::new(stepform::Reader::new);
    READER.read(Input::from_bytes(text.into_bytes(), &READER.options).unwrap(), "test.stp").unwrap()
}

/// What a report writes and the warnings that it gives, or why it fails.
fn report(model: &Model, name: &str, options: &[(&str, &str)]) -> Result<(Vec<u8>, Vec<String>), String> {
    let mut out = Vec::new();
    let outcome = stepform::reports().load(name).unwrap().run(model, options, &mut out);
    Ok((out, outcome.map_err(|error| error.to_string())?.warnings.into_iter().map(|warning| warning.message).collect()))
}

fn total(model: &Model, options: &[(&str, &str)]) -> (Value, Vec<String>) {
    let (json, warnings) = report(model, "measure", &[options, &[("format", "json")]].concat()).unwrap();
    (serde_json::from_slice::<Value>(&json).unwrap()["total"].take(), warnings)
}

fn triangles(stl: &[u8]) -> Vec<[DVec3; 3]> {
    let number = |bytes: &[u8], at: usize| f64::from(f32::from_le_bytes(bytes[4 * at..][..4].try_into().unwrap()));
    let corners = |bytes: &[u8]| [3, 6, 9].map(|first| DVec3::from([0, 1, 2].map(|axis| number(bytes, first + axis))));
    stl[84..].chunks(50).map(corners).collect()
}

/// A side that is not passed just once in each direction, with how often it is passed in each.
fn odd_side(triangles: &[[DVec3; 3]]) -> Option<([[f64; 3]; 2], [usize; 2])> {
    let mut sides = HashMap::<_, usize>::new();
    for [a, b, c] in triangles.iter().map(|corners| corners.map(|corner| (corner + 0.0).to_array().map(f64::to_bits))) {
        [(a, b), (b, c), (c, a)].into_iter().for_each(|side| *sides.entry(side).or_default() += 1);
    }
    let counted =
        sides.iter().map(|(&(from, to), &count)| ([from, to], [count, sides.get(&(to, from)).copied().unwrap_or(0)]));
    counted.map(|(ends, counts)| (ends.map(|end| end.map(f64::from_bits)), counts)).find(|side| side.1 != [1, 1])
}

fn volume(triangles: &[[DVec3; 3]]) -> f64 {
    triangles.iter().map(|[a, b, c]| (a - triangles[0][0]).dot((b - a).cross(c - a))).sum::<f64>() / 6.0
}

fn error(found: &Value, expected: f64) -> f64 {
    found.as_f64().map_or(f64::INFINITY, |found| (found / expected - 1.0).abs())
}

fn point(value: &Value) -> DVec3 {
    serde_json::from_value::<[f64; 3]>(value.clone()).unwrap().into()
}

fn habits() -> impl Strategy<Value = Habits> {
    let vector = |reach: f64| prop_oneof![Just([0.0; 3]), prop::array::uniform3(-reach..reach)].prop_map(DVec3::from);
    let unit = prop::sample::select(&[1.0, 25.4, 1000.0][..]);
    (vector(3.0), vector(200.0), unit, any::<bool>(), any::<u64>()).prop_map(
        |(turn, shift, millimetres, has_degrees, senses)| Habits::new(turn, shift, millimetres, has_degrees, senses),
    )
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 12, rng_seed: RngSeed::Fixed(16), failure_persistence: None, max_shrink_iters: 0, ..ProptestConfig::default() })]

    #[test]
    fn primitives_have_their_formulas_figures_and_watertight_meshes(
        habits in habits(),
        sizes in prop::array::uniform3(2.0..20.0),
        coarseness in prop::sample::select(&[("1000", "90"), ("0.5", "40"), ("0.03", "20")][..]),
    ) {
        for (name, primitive) in PRIMITIVES {
            let mut writer = Writer::new(habits);
            let Truth { body, volume: true_volume, area, centroid } = primitive(&mut writer, sizes);
            let model = model(writer.finish(body));
            let options = [("tolerance", coarseness.0), ("angle", coarseness.1)];

            let (total, warnings) = total(&model, &options);
            prop_assert!(warnings.is_empty(), "{name}: {warnings:?}");
            prop_assert!(error(&total["volume_mm3"], true_volume) < 1e-4, "{name}: {total}, not {true_volume}");
            prop_assert!(error(&total["area_mm2"], area) < 1e-4, "{name}: {total}, not {area}");
            prop_assert!(point(&total["centroid_mm"]).distance(habits.placed(centroid)) < 2e-3, "{name}: {total}");

            let mesh = triangles(&report(&model, "stl", &options).unwrap().0);
            prop_assert_eq!(odd_side(&mesh), None, "{}", name);
            let share = volume(&mesh) / true_volume;
            prop_assert!(share > 0.0 && (coarseness.1 != "20" || (share - 1.0).abs() < 0.04), "{name}: {share}");
        }
    }

    #[test]
    fn a_balls_box_is_exact_and_its_mesh_is_within_the_tolerance(habits in habits(), radius in 2.0..20.0) {
        let mut writer = Writer::new(habits);
        let body = primitives::ball_of_halves(&mut writer, [radius; 3]).body;
        let (model, centre) = (model(writer.finish(body)), habits.placed(DVec3::ZERO));
        let corners = &total(&model, &[]).0["box_mm"];
        prop_assert!(point(&corners[0]).abs_diff_eq(centre - radius, 1e-4), "{corners}");
        prop_assert!(point(&corners[1]).abs_diff_eq(centre + radius, 1e-4), "{corners}");

        let mesh = triangles(&report(&model, "stl", &[("tolerance", "0.02"), ("angle", "90")]).unwrap().0);
        let depth = |[a, b, c]: &[DVec3; 3]| radius - centre.distance((a + b + c) / 3.0);
        let deepest = mesh.iter().map(depth).fold(0.0, f64::max);
        prop_assert!((0.008..=0.02).contains(&deepest), "{deepest}");
    }
}

#[test]
fn a_void_counts_by_where_it_lies_however_coarse_the_chords() {
    let directions = [DVec3::X, DVec3::ONE, DVec3::new(-1.0, 2.0, 0.3)].map(DVec3::normalize);
    // The outer ball has the radius 10, and the void 0.2.
    for (distance, sign) in [(0.0, -1.0), (9.75, -1.0), (20.0, 1.0)] {
        for (direction, angle) in directions.into_iter().flat_map(|one| ["90", "20"].map(|angle| (one, angle))) {
            let mut writer = Writer::new(Habits::plain());
            let [outer, void] = [(DVec3::ZERO, 10.0), (direction * distance, 0.2)].map(|(centre, radius)| {
                let surface = writer.framed("SPHERICAL_SURFACE", [centre, DVec3::Z, DVec3::X], &[radius]);
                let vertex = writer.vertex_bound(centre + DVec3::X * radius);
                let face = writer.face_within(surface, true, &[vertex]);
                writer.shell(&[face])
            });
            let void = writer.add(format!("ORIENTED_CLOSED_SHELL('',*,{void},.F.)"));
            let body = writer.add(format!("BREP_WITH_VOIDS('',{outer},({void}))"));
            let (total, warnings) = total(&model(writer.finish(body)), &[("tolerance", "1000"), ("angle", angle)]);
            let volume = 4.0 / 3.0 * std::f64::consts::PI * (1000.0 + sign * 0.008);
            assert!(error(&total["volume_mm3"], volume) < 4e-6, "{distance} {direction} {angle}: {total}");
            assert_eq!(warnings.len(), usize::from(sign > 0.0), "{warnings:?}");
        }
    }
}

#[test]
fn loose_faces_that_could_be_several_solids_have_no_volume() {
    // The second block lies apart, along an edge, and on a face.
    for shift in [DVec3::X * 5.0, DVec3::X + DVec3::Y, DVec3::X] {
        let mut writer = Writer::new(Habits::plain());
        let mut sheets = [DVec3::ZERO, shift].map(|shift| primitives::sheets(&mut writer, [1.0; 3], shift)).concat();
        let first = sheets.remove(0);
        writer.further_bodies = sheets;
        let (total, _) = total(&model(writer.finish(first)), &[]);
        assert!(total["volume_mm3"].is_null() && total["area_mm2"] == 12.0, "{total}");
    }
}
