//! The integral over a family's members, by the trapezoid rule. The integrand is
//! smooth and dies away, so halving the step about squares the error.

use super::density::Density;
use super::integrand::{Data, Integrand};
use crate::error::{Error, Result};
use crate::model::curve::Curve;
use crate::model::{Family, Normal};
use crate::numerics::normalise;

/// The step is final once halving it moves no rate, and no probability of
/// exceeding one of `PROBES`, by this much.
const SETTLED: f64 = 1e-4;
const PROBES: [f64; 4] = [0.05, 0.16, 0.33, 0.6];
/// Members whose log mass is this far below the top are not refined.
const NEGLIGIBLE: f64 = 21.0;
const MAX_SLICES: usize = 5000;

/// The posterior along one curve.
pub struct Slice {
    pub member: f64,
    pub curve: Curve,
    pub density: Density,
    /// The posterior mean of each level's rate.
    pub rates: Vec<f64>,
    pub weight: f64,
    /// The range of members that it stands for.
    spacing: f64,
    ln_mass: f64,
}

impl Slice {
    fn new(family: &dyn Family, member: f64, data: Data) -> Result<Self> {
        let curve = family.curve(member);
        let density = Density::new(&Integrand {
            curve: &curve,
            data,
        })?;
        let mut rates = vec![0.0; curve.scales.len()];
        for (a, weight) in density.nodes() {
            let z = curve.at(a);
            for (level, rate) in rates.iter_mut().enumerate() {
                *rate += weight * curve.link.probability(z(level));
            }
        }
        let ln_prior = family
            .members()
            .map_or(0.0, |prior| prior.ln_density(member));
        Ok(Self {
            member,
            ln_mass: ln_prior + density.ln_mass - 0.5 * curve.prior.variance().ln(),
            curve,
            density,
            rates,
            weight: 1.0,
            spacing: 0.0,
        })
    }

    pub fn above(&self, level: usize, limit: f64) -> f64 {
        self.density.cdf(self.curve.threshold(level, limit))
    }

    /// The probability that `offset + slope * a` is below `x`. With no slope it
    /// is the member itself, taken as spread evenly over its range.
    pub fn below(&self, (offset, slope): (f64, f64), x: f64) -> f64 {
        if slope == 0.0 {
            return (0.5 + (x - offset) / self.spacing).clamp(0.0, 1.0);
        }
        let cdf = self.density.cdf((x - offset) / slope);
        if slope > 0.0 {
            cdf
        } else {
            1.0 - cdf
        }
    }
}

/// A family's slices, and the log of its marginal likelihood.
pub fn integrate(family: &dyn Family, data: Data) -> Result<(Vec<Slice>, f64)> {
    let Some(prior) = family.members() else {
        let slice = Slice::new(family, 0.0, data)?;
        let ln_mass = slice.ln_mass;
        return Ok((vec![slice], ln_mass));
    };
    let mut step = (0.8 * prior.variance.sqrt()).min(0.6);
    let mut slices = span(family, prior, step, data)?;
    weigh(&mut slices, step);
    let mut figures = probe(&slices);
    while slices.len() < MAX_SLICES {
        let floor = top(&slices) - NEGLIGIBLE;
        let gaps = slices.windows(2);
        let middles: Vec<f64> = gaps
            .filter(|pair| pair[0].ln_mass.max(pair[1].ln_mass) > floor)
            .map(|pair| 0.5 * (pair[0].member + pair[1].member))
            .collect();
        for member in middles {
            slices.push(Slice::new(family, member, data)?);
        }
        step *= 0.5;
        let ln_mass = weigh(&mut slices, step);
        let coarser = std::mem::replace(&mut figures, probe(&slices));
        // One slice with most of the mass would hide any change.
        let spread = slices.iter().all(|slice| slice.weight < 0.2);
        if spread
            && figures
                .iter()
                .zip(coarser)
                .all(|(a, b)| (a - b).abs() < SETTLED)
        {
            return Ok((slices, ln_mass));
        }
    }
    Err(Error::Integration)
}

/// Slices a step apart, out from the prior mean until the mass has died away.
fn span(family: &dyn Family, prior: Normal, step: f64, data: Data) -> Result<Vec<Slice>> {
    let mut slices = vec![Slice::new(family, prior.mean, data)?];
    for stride in [step, -step] {
        for count in 1..MAX_SLICES {
            let slice = Slice::new(family, prior.mean + stride * count as f64, data)?;
            let negligible = slice.ln_mass < top(&slices) - NEGLIGIBLE;
            slices.push(slice);
            if negligible {
                break;
            }
        }
    }
    Ok(slices)
}

fn top(slices: &[Slice]) -> f64 {
    slices
        .iter()
        .map(|slice| slice.ln_mass)
        .fold(f64::MIN, f64::max)
}

/// Sorts the slices and sets their weights. Returns the log of the integral.
fn weigh(slices: &mut [Slice], step: f64) -> f64 {
    slices.sort_unstable_by(|a, b| a.member.total_cmp(&b.member));
    let mut weights: Vec<f64> = slices.iter().map(|slice| slice.ln_mass).collect();
    let ln_total = normalise(&mut weights);
    for (slice, weight) in slices.iter_mut().zip(weights) {
        (slice.weight, slice.spacing) = (weight, step);
    }
    ln_total + step.ln()
}

fn probe(slices: &[Slice]) -> Vec<f64> {
    let mean = |figure: &dyn Fn(&Slice) -> f64| -> f64 {
        slices
            .iter()
            .map(|slice| slice.weight * figure(slice))
            .sum()
    };
    let mut figures = Vec::new();
    for level in 0..slices[0].rates.len() {
        figures.push(mean(&|slice| slice.rates[level]));
        figures.extend(PROBES.map(|limit| mean(&|slice| slice.above(level, limit))));
    }
    figures
}
