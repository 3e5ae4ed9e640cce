//! Times one job, in a process of its own so that its peak memory is its own.
#![allow(unsafe_code)]

use crate::common::problem::named_order;
use crate::common::shapes;
use crate::jobs::{Call, Job, Part};
use crate::peers::folder;
use nbm::{CoefficientKind, Number, Options, Points, Precision};
use serde_json::{Value, json};
use std::ffi::c_void;
use std::fs::File;
use std::process::{Command, Stdio};
use std::ptr::null_mut;
use std::time::Instant;

type Handle = *mut c_void;

unsafe extern "C" {
    fn nbm_points_from_doubles(
        count: usize,
        dimension: usize,
        coordinates: *const f64,
        tolerance: *const f64,
        out: *mut Handle,
        error: *mut Handle,
    ) -> i32;
    fn nbm_compute(points: Handle, options: Handle, out: *mut Handle, error: *mut Handle) -> i32;
    fn nbm_result_polynomials(result: Handle, out: *mut Handle, error: *mut Handle) -> i32;
    fn nbm_points_free(points: Handle);
    fn nbm_result_free(result: Handle);
    fn nbm_poly_list_free(list: Handle);
}

fn through_c(coordinates: &[f64], tolerance: &[f64]) {
    let (mut points, mut result, mut list, n) = (null_mut(), null_mut(), null_mut(), tolerance.len());
    unsafe {
        assert_eq!(
            nbm_points_from_doubles(
                coordinates.len() / n,
                n,
                coordinates.as_ptr(),
                tolerance.as_ptr(),
                &mut points,
                null_mut()
            ),
            0
        );
        assert_eq!(nbm_compute(points, null_mut(), &mut result, null_mut()), 0);
        assert_eq!(nbm_result_polynomials(result, &mut list, null_mut()), 0);
        nbm_poly_list_free(list);
        nbm_result_free(result);
        nbm_points_free(points);
    }
}

/// The median of at least three runs, and of half a second's worth.
fn median_seconds(mut run: impl FnMut()) -> f64 {
    let (start, mut times) = (Instant::now(), Vec::new());
    while times.len() < 3 || start.elapsed().as_secs_f64() < 0.5 {
        let before = Instant::now();
        run();
        times.push(before.elapsed().as_secs_f64());
    }
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

fn peak_megabytes(who: i32) -> f64 {
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    assert_eq!(unsafe { libc::getrusage(who, &mut usage) }, 0);
    usage.ru_maxrss as f64 * if cfg!(target_os = "macos") { 1e-6 } else { 1.024e-3 }
}

/// Seconds, megabytes, the leading terms, and the decisions in doubles, at higher precision and exact.
pub fn measure(job: &Job, seed: u64) -> Value {
    let command = if let Call::Command(flags) = job.call {
        let (input, output) = (folder().join("points.csv"), folder().join("output"));
        std::fs::write(&input, (job.rows)(seed)).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_nbm"));
        command.arg(&input).args(["--tolerance", job.tolerance]).args(flags).stderr(Stdio::null());
        command.args(job.max_degree.map(|degree| format!("--max-degree={degree}")));
        let run = || assert!(command.stdout(File::create(&output).unwrap()).status().unwrap().success());
        Some((median_seconds(run), peak_megabytes(libc::RUSAGE_CHILDREN)))
    } else {
        None
    };
    let mut points = shapes::points(&(job.rows)(seed), job.tolerance);
    let doubles = |points: &Points| -> [Vec<f64>; 2] {
        [
            (0..points.count()).flat_map(|i| points.point(i)).map(Number::to_f64).collect(),
            points.tolerance().iter().map(Number::to_f64).collect(),
        ]
    };
    if job.call == Call::Doubles {
        let [coordinates, tolerance] = doubles(&points);
        points = Points::from_doubles(&coordinates, &tolerance).unwrap();
    }
    let kind = if job.call == Call::Exact { CoefficientKind::Exact } else { CoefficientKind::Double };
    let options =
        Options::default().order(named_order(job.order).0).max_degree(job.max_degree).coefficients(kind);
    let run = || {
        let outcome = nbm::compute(&points, &options).unwrap();
        // CoCoALib always gives the border basis too.
        if job.part == Part::Cocoalib && outcome.has_border_basis() {
            outcome.border_basis(&options).unwrap();
        }
        outcome
    };
    let (seconds, megabytes) = command.unwrap_or_else(|| {
        let seconds = if job.call == Call::CInterface {
            let [coordinates, tolerance] = doubles(&points);
            median_seconds(|| through_c(&coordinates, &tolerance))
        } else {
            median_seconds(|| drop(run()))
        };
        (seconds, peak_megabytes(libc::RUSAGE_SELF))
    });
    let outcome = run();
    let mut leading: Vec<Vec<u32>> =
        outcome.polynomials().iter().map(|g| g.head().exponents(points.dimension())).collect();
    leading.sort();
    let count =
        |precision| outcome.verdicts().iter().filter(|verdict| verdict.precision == precision).count();
    let decisions = [Precision::Double, Precision::Higher, Precision::Exact].map(count);
    json!({"seconds": seconds, "megabytes": megabytes, "leading": leading, "decisions": decisions})
}
