//! Threads, cancelling, memory and bad arguments.

use crate::dirty::{DIRT, Shape, doubles, shape};
use crate::equations;
use nbm::{ErrorKind, Options, Phase, compute_without_outliers, discover};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

#[test]
fn the_answer_does_not_depend_on_the_threads() {
    let points = Shape { count: 20_000, ..shape("torus") }.sample(DIRT[3], 1).points("0");
    let [one, three] = [1, 3].map(|threads| {
        let found = discover(&points, 0.4, &doubles().threads(threads)).unwrap();
        (equations(&found), found.outcome.polynomials()[0].to_doubles().unwrap(), found.outliers, found.noise)
    });
    assert_eq!(one, three);
}

#[test]
fn every_report_can_cancel() {
    let points = shape("tilted circle").sample(DIRT[2], 1).points("0");
    let cancelled = |after: usize| {
        let calls = AtomicUsize::new(0);
        let options = doubles().progress(move |report| {
            assert!(
                report.done <= report.total && (report.phase == Phase::Discovery || calls.load(Relaxed) > 0)
            );
            calls.fetch_add(1, Relaxed) < after
        });
        discover(&points, 0.4, &options).err().inspect(|error| assert_eq!(error.kind(), ErrorKind::Cancelled))
    };
    assert!((0..).map(|step| step * step).take_while(|&after| cancelled(after).is_some()).count() >= 4);
}

#[test]
fn the_memory_limit_holds() {
    let points = shape("torus").sample(DIRT[2], 1).points("0.02");
    for run in [discover, compute_without_outliers] {
        let within =
            |bytes| run(&points, 0.2, &doubles().memory_limit(Some(bytes))).err().map(|error| error.kind());
        assert_eq!([within(10_000), within(1_500_000)], [Some(ErrorKind::Memory); 2]);
        assert_eq!(within(100_000_000), None);
    }
}

#[test]
fn a_share_is_from_0_to_below_1() {
    let points = shape("line").sample(DIRT[0], 1).points("0");
    for share in [-0.1, 1.0, f64::NAN] {
        for run in [discover, compute_without_outliers] {
            assert_eq!(run(&points, share, &Options::default()).err().unwrap().kind(), ErrorKind::Argument);
        }
    }
}
