//! Gamma draws of fixed shapes and rate 1, made in batches.

use multiversion::multiversion;
use rand_distr::{Distribution, Exp1, Gamma};

use crate::error::{Error, Result};
use crate::model::hazard;
use crate::numerics::random::ChainRng;
use crate::numerics::real::exp_nonpositive;

const BATCH: usize = 128;

/// A draw of shape `s + 1`, shrunk by `exp(-E / s)`, has shape `s` however small.
pub struct UnitGammas {
    /// Each shape's raised distribution, and its inverse.
    shapes: Vec<(Gamma<f64>, f64)>,
    draws: Vec<f64>,
    ln_shrinkage: Vec<f64>,
    used: usize,
}

impl UnitGammas {
    pub fn new(hazards: &[hazard::Gamma]) -> Result<Self> {
        let raise = |hazard: &hazard::Gamma| {
            let raised = Gamma::new(hazard.shape + 1.0, 1.0).ok()?;
            Some((raised, 1.0 / hazard.shape))
        };
        let shapes: Option<_> = hazards.iter().map(raise).collect();
        Ok(Self {
            shapes: shapes.ok_or(Error::Invalid("hazard prior"))?,
            draws: vec![0.0; BATCH * hazards.len()],
            ln_shrinkage: vec![0.0; BATCH * hazards.len()],
            used: BATCH,
        })
    }

    /// One draw of each shape.
    #[inline]
    pub fn next(&mut self, rng: &mut ChainRng) -> &[f64] {
        if self.used == BATCH {
            self.refill(rng);
        }
        self.used += 1;
        &self.draws[(self.used - 1) * self.shapes.len()..][..self.shapes.len()]
    }

    fn refill(&mut self, rng: &mut ChainRng) {
        for (first, &(raised, per_shape)) in self.shapes.iter().enumerate() {
            for slot in (first..self.draws.len()).step_by(self.shapes.len()) {
                let exponential: f64 = Exp1.sample(rng);
                self.ln_shrinkage[slot] = -exponential * per_shape;
                self.draws[slot] = raised.sample(rng);
            }
        }
        shrink(&mut self.draws, &self.ln_shrinkage);
        self.used = 0;
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn shrink(draws: &mut [f64], ln_shrinkage: &[f64]) {
    for (draw, &ln) in draws.iter_mut().zip(ln_shrinkage) {
        *draw *= exp_nonpositive(ln);
    }
}
