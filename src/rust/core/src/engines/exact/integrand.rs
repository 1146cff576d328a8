//! Prior times likelihood along one curve, at any values of `a`.

use multiversion::multiversion;

use crate::model::curve::Curve;
use crate::model::pending::algebra::{LnLanes, Weight};
use crate::model::pending::{Pending, Scratch};
use crate::numerics::lanes::Lanes;

/// Below this, terms of the sum over imputations may have underflowed.
const TOO_SMALL: f64 = 1e-250;

/// Known outcomes by level, and the partly followed.
#[derive(Clone, Copy)]
pub struct Data<'a> {
    pub events: &'a [u32],
    pub clear: &'a [u32],
    pub pending: &'a Pending,
}

pub struct Integrand<'a> {
    pub curve: &'a Curve,
    pub data: Data<'a>,
}

impl Integrand<'_> {
    /// The prior's constant is left out, so the result is at most 0.
    pub fn ln_at(&self, a: Lanes) -> Lanes {
        let (
            curve,
            Data {
                events,
                clear,
                pending,
            },
        ) = (self.curve, self.data);
        let known = Lanes::from_fn(|lane| {
            let a = a.0[lane];
            curve.ln_likelihood(a, events, clear) + curve.prior.ln_shape(a)
        });
        if pending.is_uninformative() {
            return known;
        }
        let mut ln_chances = vec![None; events.len()];
        for group in &pending.groups {
            ln_chances[group.level].get_or_insert_with(|| {
                let pairs = a.0.map(|a| curve.ln_probabilities(group.level, a));
                (Lanes(pairs.map(|p| p.0)), Lanes(pairs.map(|p| p.1)))
            });
        }
        let plain = sum_imputations(pending, &ln_chances, |ln| Lanes(ln.0.map(f64::exp)));
        if plain.0.iter().all(|&value| value > TOO_SMALL) {
            return known + Lanes(plain.0.map(f64::ln));
        }
        known + sum_imputations(pending, &ln_chances, LnLanes).0
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn sum_imputations<W: Weight<Real = f64> + Copy>(
    pending: &Pending,
    ln_chances: &[Option<(Lanes, Lanes)>],
    convert: fn(Lanes) -> W,
) -> W {
    let unused = (W::from_value(0.0), W::from_value(1.0));
    let chances: Vec<(W, W)> = ln_chances
        .iter()
        .map(|pair| pair.map_or(unused, |(dlt, clear)| (convert(dlt), convert(clear))))
        .collect();
    pending.likelihood(|group| chances[group.level], &mut Scratch::default())
}
