//! The posterior of `a` along one curve, by adaptive quadrature.

use std::array::from_fn;

use super::integrand::Integrand;
use crate::error::{Error, Result};
use crate::numerics::chebyshev::{dot, Antiderivative, Values, RULE};
use crate::numerics::lanes::{Lanes, WIDTH};
use crate::progress;

/// The share of the total mass by which any one panel may be wrong.
const TOLERANCE: f64 = 1e-10;
const MAX_PANELS: usize = 1000;
/// The range ends where the prior alone is this far below the log density at 0.
const NEGLIGIBLE: f64 = 40.0;

#[derive(Clone, Debug)]
struct Panel {
    centre: f64,
    half_width: f64,
    ln_top: f64,
    /// The density at the nodes, and its error, relative to the panel's top.
    density: Values,
    roughness: f64,
}

impl Panel {
    fn new(integrand: &Integrand, low: f64, high: f64) -> Result<Self> {
        progress::check()?;
        let (centre, half_width) = (0.5 * (low + high), 0.5 * (high - low));
        let a: Values = RULE.nodes.map(|node| centre + half_width * node);
        let halves = [0, WIDTH].map(|from| integrand.ln_at(Lanes::from_fn(|i| a[from + i])));
        let ln_top = halves[0].max(halves[1]).largest();
        let density: Values = from_fn(|j| (halves[j / WIDTH].0[j % WIDTH] - ln_top).exp());
        // The estimates integrate the density times each level's probability.
        let curve = integrand.curve;
        let z = a.map(|a| curve.at(a));
        let weighted = (0..curve.scales.len()).map(|level| {
            let rate = |j: usize| curve.link.probability(z[j](level));
            RULE.roughness(&from_fn(|j| density[j] * rate(j)))
        });
        let roughness = weighted.fold(RULE.roughness(&density), f64::max);
        Ok(Self {
            centre,
            half_width,
            ln_top,
            density,
            roughness,
        })
    }

    /// Converts the panel's own figures to a scale that all panels share.
    fn scale(&self, ln_unit: f64) -> f64 {
        self.half_width * (self.ln_top - ln_unit).exp()
    }

    fn mass(&self, ln_unit: f64) -> f64 {
        self.scale(ln_unit) * dot(&RULE.weights, &self.density)
    }
}

#[derive(Clone, Debug)]
pub struct Density {
    /// The log of the integral, less the prior's constant.
    pub ln_mass: f64,
    /// In order, each with the probability before it and within it.
    panels: Vec<(Panel, f64, Antiderivative)>,
}

impl Density {
    pub fn new(integrand: &Integrand) -> Result<Self> {
        let breaks = first_breaks(integrand)?;
        let mut panels: Vec<Panel> = breaks
            .windows(2)
            .map(|ends| Panel::new(integrand, ends[0], ends[1]))
            .collect::<Result<_>>()?;
        while panels.len() <= MAX_PANELS {
            let ln_top = panels.iter().map(|p| p.ln_top).fold(f64::MIN, f64::max);
            let total: f64 = panels.iter().map(|panel| panel.mass(ln_top)).sum();
            let ln_mass = ln_top + total.ln();
            if !ln_mass.is_finite() {
                break;
            }
            let is_rough = |panel: &Panel| panel.roughness * panel.scale(ln_mass) > TOLERANCE;
            if !panels.iter().any(is_rough) {
                return Ok(Self::from_panels(panels, ln_mass));
            }
            for panel in std::mem::take(&mut panels) {
                if is_rough(&panel) {
                    let (centre, reach) = (panel.centre, panel.half_width);
                    panels.push(Panel::new(integrand, centre - reach, centre)?);
                    panels.push(Panel::new(integrand, centre, centre + reach)?);
                } else {
                    panels.push(panel);
                }
            }
        }
        Err(Error::Integration)
    }

    fn from_panels(panels: Vec<Panel>, ln_mass: f64) -> Self {
        let mut total = 0.0;
        let with_mass = panels.into_iter().filter(|p| p.mass(ln_mass) > 1e-20);
        let panels = with_mass.map(|panel| {
            let before = total;
            total += panel.mass(ln_mass);
            let scale = panel.scale(ln_mass);
            let within = RULE.antiderivative(&panel.density.map(|value| value * scale));
            (panel, before, within)
        });
        Self {
            ln_mass,
            panels: panels.collect(),
        }
    }

    /// Values of `a` with weights that sum to 1.
    pub fn nodes(&self) -> impl Iterator<Item = (f64, f64)> + '_ {
        self.panels.iter().flat_map(|(panel, ..)| {
            let scale = panel.scale(self.ln_mass);
            (0..panel.density.len()).map(move |j| {
                let a = panel.centre + panel.half_width * RULE.nodes[j];
                (a, scale * RULE.weights[j] * panel.density[j])
            })
        })
    }

    pub fn expect(&self, f: impl Fn(f64) -> f64) -> f64 {
        self.nodes().map(|(a, weight)| weight * f(a)).sum()
    }

    /// The probability that the parameter is below `a`.
    pub fn cdf(&self, a: f64) -> f64 {
        let started = self
            .panels
            .partition_point(|(panel, ..)| panel.centre - panel.half_width < a);
        let Some((panel, before, within)) = self.panels[..started].last() else {
            return 0.0;
        };
        let x = ((a - panel.centre) / panel.half_width).min(1.0);
        (before + within.at(x)).clamp(0.0, 1.0)
    }
}

/// Panels that double in width away from 0. The likelihood is at most 1, so the
/// prior alone bounds how far out the posterior can lie.
fn first_breaks(integrand: &Integrand) -> Result<Vec<f64>> {
    let ln_at_zero = integrand.ln_at(Lanes::splat(0.0)).0[0];
    let prior = integrand.curve.prior;
    let (low, high) = prior.bracket(ln_at_zero - NEGLIGIBLE);
    if !(high - low).is_finite() {
        return Err(Error::Integration);
    }
    let mut breaks = vec![low, 0.0, high];
    let mut distance = prior.variance().sqrt().min(1.0);
    while distance < high.max(-low) {
        breaks.extend(
            [-distance, distance]
                .iter()
                .filter(|&&a| low < a && a < high),
        );
        distance *= 2.0;
    }
    breaks.sort_unstable_by(f64::total_cmp);
    Ok(breaks)
}
