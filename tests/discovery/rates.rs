//! How often discovery is right, over drawn inputs. Each bound leaves room for any seed: try `NBM_TEST_SEED=1000`.

use crate::dirty::{CLOUDS, DIRT, Dirt, PARTIAL, SHAPES, Shape, degrees, discover, shape};
use crate::trials::{Grade, HELD_OUT, Kind, TUNED, first_seed};
use crate::{mostly, seeds};
use nbm::Conclusion;

/// No kind fails as a rule; and of all, at most these hundredths are not right, and wrong with no warning.
fn check(kinds: &[Kind], most_missed: usize, most_silent: usize) {
    let grades: Vec<(&str, Vec<Grade>)> =
        kinds.iter().map(|kind| (kind.name, seeds(8).map(|seed| kind.grade(seed)).collect())).collect();
    let count = |grades: &[Grade], grade: Grade| grades.iter().filter(|&&own| own == grade).count();
    let faults: Vec<_> = grades.iter().filter(|kind| count(&kind.1, Grade::Right) < kind.1.len()).collect();
    let all: Vec<Grade> = grades.iter().flat_map(|kind| kind.1.clone()).collect();
    assert!(grades.iter().all(|kind| 2 * count(&kind.1, Grade::Silent) < kind.1.len()), "{faults:?}");
    assert!(100 * (all.len() - count(&all, Grade::Right)) <= most_missed * all.len(), "{faults:?}");
    assert!(100 * count(&all, Grade::Silent) <= most_silent * all.len(), "{faults:?}");
}

#[test]
fn misleading_files_are_seen_through() {
    check(TUNED, 7, 4);
}

#[test]
fn so_are_kinds_that_were_not_tuned_to() {
    check(HELD_OUT, 12, 6);
}

#[test]
fn shapes_are_recovered_from_every_kind_of_dirt() {
    let (mut missed, mut count) = (Vec::new(), 0);
    for (i, shape) in SHAPES.iter().enumerate() {
        let before = missed.len();
        for (j, dirt) in DIRT.into_iter().enumerate() {
            let sample = shape.sample(dirt, first_seed() + j as u64);
            let sample = if (i + j) % 2 == 1 { sample.in_mixed_units() } else { sample };
            let found = discover(&sample.points("0"));
            if !sample.recovered(&found)[0] || found.conclusion != Conclusion::Found {
                missed.push((shape.name, dirt, found.conclusion, degrees(&found)));
            }
            count += 1;
        }
        assert!(missed.len() - before < 3, "{missed:?}");
    }
    assert!(100 * missed.len() <= 9 * count, "{missed:?}");
}

#[test]
fn a_cloud_has_no_equation() {
    for shape in CLOUDS {
        let dirts = || [DIRT[0], DIRT[3], DIRT[4]].into_iter().cycle();
        let cases = seeds(12)
            .zip(dirts())
            .map(|(seed, dirt)| discover(&shape.sample(dirt, seed).in_mixed_units().points("0")));
        let all: Vec<_> = cases.collect();
        let is_empty = |found: &&nbm::Discovery| {
            found.outcome.polynomials().is_empty() && found.outliers.is_empty() && found.degree >= 6
        };
        let empty =
            all.iter().filter(|found| found.conclusion == Conclusion::Nothing).filter(is_empty).count();
        assert!(12 * (all.len() - empty) <= all.len(), "{}: {empty}", shape.name);
        assert!(all.iter().all(|found| found.conclusion != Conclusion::Found), "{}", shape.name);
    }
}

#[test]
fn a_small_cloud_has_no_equation_either() {
    let (mut found, mut silent, mut all) = (0, 0, 0);
    for (count, seed) in (1..40).flat_map(|count| seeds(8).map(move |seed| (count, seed))) {
        let conclusion = discover(
            &Shape { count, ..CLOUDS[count % 2] }.sample(DIRT[0], 40 * seed + count as u64).points("0"),
        )
        .conclusion;
        let cubics = [10, 20][count % 2];
        match conclusion {
            Conclusion::Found => silent += 1,
            Conclusion::Ambiguous => found += 1,
            none => assert_eq!(none == Conclusion::TooFewPoints, count <= cubics, "{count} points"),
        }
        all += 1;
    }
    assert!(
        100 * (found + silent) <= 2 * all && 200 * silent <= all,
        "{found} warned of and {silent} not, of {all}"
    );
}

#[test]
fn twenty_points_fix_an_ellipse_despite_three_outliers() {
    mostly(|seed| {
        let sample = Shape { count: 20, ..shape("ellipse") }.sample(Dirt::Scattered(0.15), seed);
        let found = discover(&sample.points("0"));
        (degrees(&found), sample.lost(&found)) == (vec![2], 0)
    });
}

#[test]
fn too_little_of_a_shape_is_ambiguous() {
    for (shape, dirt) in PARTIAL.iter().flat_map(|shape| [(shape, DIRT[0]), (shape, DIRT[2])]) {
        mostly(|seed| {
            let found = discover(&shape.sample(dirt, seed).points("0"));
            degrees(&found) == [2]
                && found.warnings().iter().any(|warning| warning.contains("cover too little"))
        });
    }
}
