//! The rules that the loop can take, beside the paper's own.

mod soi;
mod witnessed;

use crate::algebra::Points;
use crate::nbm::{Options, Outcome, PapersTest, Rule, run};
use crate::runtime::{Control, Result};
use soi::{Arranged, Soi};
use witnessed::Witnessed;

/// Finds the order ideal O and the polynomials G that almost vanish on `points`.
pub fn compute(points: &Points, options: &Options) -> Result<Outcome> {
    options.order.check_dimension(points.dimension())?;
    let control = &Control::new(&options.resources);
    match options.rule {
        Rule::Nbm => {
            run(points, options, control, || PapersTest { measures_rejections: options.measures_rejections })
        }
        Rule::Witnessed => run(points, options, control, || Witnessed::new(points)),
        Rule::Soi => {
            let arranged = Arranged::new(points, control)?;
            run(points, options, control, || Soi::new(&arranged))
        }
    }
}
