//! How often the search finds a planted law, how often it is fooled, and how long it takes.

#[path = "../tests/laws/planted.rs"]
mod planted;

use fastrand::Rng;
use nbm::{Dialect, Laws, Names, Options, Points, Result};
use planted::{Kind, planted, support, unrelated};
use std::time::Instant;

type Search = fn(&Points, usize, &Options) -> Result<Laws>;
const SEARCHES: [Search; 2] = [nbm::laws, nbm::rank_laws];

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let is_chosen = |name: &str| arguments.first().is_none_or(|part| name.contains(part));
    let (two, three, options) = (Kind::plain(2), Kind::plain(3), Options::default());
    let kinds = [
        ("2 terms, 6 points", Kind { points: 6, ..two }),
        ("2 terms, 5% noise", Kind { noise: 0.05, ..two }),
        ("3 terms", three),
        ("3 terms, 8 points", Kind { points: 8, ..three }),
        ("3 terms, 10,000 points", Kind { points: 10_000, ..three }),
        ("3 terms, 2% noise", Kind { noise: 0.02, ..three }),
        ("3 terms, 1e-12 noise", Kind { noise: 1e-12, ..three }),
        ("3 terms, signs and zeros", Kind { negative: true, zeros: true, ..three }),
        ("3 terms, useless columns", Kind { useless: true, ..three }),
        ("3 terms, units to 1e±100", Kind { decades: 100, ..three }),
        ("4 terms", Kind::plain(4)),
    ];
    println!(
        "| 20 tables | True law first | Slowest | Without a tolerance | Slowest |\n|---|---|---|---|---|"
    );
    for (name, kind) in kinds.into_iter().filter(|kind| is_chosen(kind.0)) {
        let mut line = format!("| {name} |");
        for search in SEARCHES {
            let (mut first, mut warned, mut slowest) = (0, 0, 0f64);
            for seed in 0..20 {
                let table = planted(&mut Rng::with_seed(seed), kind);
                let start = Instant::now();
                let laws = search(&table.points, kind.terms.max(3), &options)?;
                slowest = slowest.max(start.elapsed().as_secs_f64());
                let best = laws.polynomials.first();
                if best.is_some_and(|law| support(law) == table.support) {
                    first += 1;
                    warned += usize::from(laws.too_few_points());
                } else {
                    let names = Names::standard(table.points.dimension(), Dialect::Text);
                    let best = best.map(|law| law.to_equation(&names));
                    eprintln!("seed {seed}: {best:?} of {} for {:?}", laws.count, table.support);
                }
            }
            let warned = if warned > 0 { format!(", {warned} with the warning") } else { String::new() };
            line += &format!(" {first}{warned} | {slowest:.2} s |");
        }
        println!("{line}");
    }
    for (search, name) in SEARCHES.into_iter().zip(["with", "without"]).filter(|_| is_chosen("unrelated")) {
        let (mut found, mut trusted, mut slowest) = (0, 0, 0f64);
        for seed in 0..200 {
            let start = Instant::now();
            let laws = search(&unrelated(&mut Rng::with_seed(seed)), 3, &options)?;
            slowest = slowest.max(start.elapsed().as_secs_f64());
            found += usize::from(laws.count > 0);
            trusted += usize::from(laws.count > 0 && !laws.too_few_points());
        }
        println!(
            "200 tables of unrelated columns, {name} a tolerance: {found} get a law, {trusted} with no warning; \
             slowest {slowest:.2} s"
        );
    }
    Ok(())
}
