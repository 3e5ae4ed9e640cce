//! The forms that were weighed, each measured on the chosen shape's points.

use super::doubt::Doubt;
use super::refine::Setting;
use super::score::Scored;
use super::taubin::Pencil;
use crate::model::{Table, Terms};
use crate::runtime::Result;
use std::sync::Arc;

/// A fit within this part of the shape's half-width looks right in a picture.
const NEAR: f64 = 0.015;

/// A family, and the noise that its best fit leaves, over the chosen one's.
#[derive(Clone, Copy)]
pub(crate) struct Form {
    pub degree: u32,
    pub is_round: bool,
    pub is_chosen: bool,
    pub ratio: f64,
}

/// Of the families up to one degree above the chosen one, simplest first.
pub(super) fn weighed(chosen: &Scored, families: &[Arc<Terms>], setting: &Setting) -> Result<Vec<Form>> {
    let (stage, control) = (chosen.stage(), setting.control);
    let distance = |terms: &Terms| -> Result<Option<f64>> {
        let table = Table::new(terms, setting.cloud, control)?;
        let spectrum =
            Pencil::new(&table, &chosen.refined.weights, &chosen.deviations, control)?.spectrum(control)?;
        let spare = 1.0 - (terms.size() - 1) as f64 / chosen.kept.len() as f64;
        Ok((spare > 0.0).then(|| spectrum.distances[stage.codimension.min(terms.size()) - 1] / spare.sqrt()))
    };
    let (own, mut forms) = (distance(&stage.terms)?, Vec::new());
    for terms in families.iter().filter(|terms| terms.degree <= stage.terms.degree + 1) {
        let (degree, is_round, is_chosen) =
            (terms.degree, terms.span.is_some(), Arc::ptr_eq(terms, &stage.terms));
        let ratio =
            if is_chosen { Some(1.0) } else { distance(terms)?.zip(own).map(|(other, own)| other / own) };
        forms.extend(ratio.map(|ratio| Form { degree, is_round, is_chosen, ratio }));
    }
    forms.sort_by_key(|form| (form.degree, !form.is_round));
    Ok(forms)
}

/// An approximation improves step by step as the degree rises, and a true equation arrives with a leap from far off.
/// So a curved form that is already close casts doubt on any higher degree.
pub(super) fn refinement(chosen: &Scored, forms: &[Form]) -> Option<Doubt> {
    let (degree, level) = (chosen.stage().terms.degree, chosen.stage().noise.level);
    let close = forms.iter().find(|form| (2..degree).contains(&form.degree) && form.ratio * level < NEAR);
    close.map(|form| Doubt::Refinement(form.degree))
}
