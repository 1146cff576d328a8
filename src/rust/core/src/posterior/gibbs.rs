//! The paper's data augmentation sampler.

use rand_distr::{Distribution, Exp1, Gamma};

use super::normalise;
use crate::design::Design;
use crate::error::{Error, Result};
use crate::hazard::locate;
use crate::model::WorkingModel;
use crate::pending::Pending;
use crate::random::{stream, uniform, Stream};
use crate::snapshot::Snapshot;

pub const N_CHAINS: usize = 4;
const WARM_UP: usize = 1000;

/// The draws of all chains, one chain after another.
#[derive(Clone, Debug, Default)]
pub struct Draws {
    pub a: Vec<f64>,
    pub model: Vec<usize>,
    /// By interval, per window; empty unless the method is DA.
    pub hazards: Vec<Vec<f64>>,
}

pub fn sample(design: &Design, snapshot: &Snapshot, per_chain: usize, seed: u64) -> Result<Draws> {
    let pending = Pending::new(design, snapshot)?;
    let mut draws = Draws {
        hazards: vec![Vec::new(); pending.hazards.len()],
        ..Draws::default()
    };
    for index in 0..N_CHAINS {
        let mut chain = Chain::new(design, snapshot, &pending, stream(seed, index as u64))?;
        for iteration in 0..WARM_UP + per_chain {
            chain.impute();
            chain.draw_model();
            chain.draw_a();
            chain.draw_hazards();
            if iteration >= WARM_UP {
                draws.a.push(chain.a);
                draws.model.push(chain.model);
                for (kept, &hazard) in draws.hazards.iter_mut().zip(&chain.hazards) {
                    kept.push(hazard);
                }
            }
        }
    }
    Ok(draws)
}

struct Chain<'a> {
    design: &'a Design,
    snapshot: &'a Snapshot,
    pending: &'a Pending,
    rng: Stream,
    a: f64,
    model: usize,
    hazards: Vec<f64>,
    /// Each group's chance that a DLT to come has not shown yet.
    survival: Vec<f64>,
    /// The completed data: counts by level, and imputed DLTs by group.
    dlts: Vec<u32>,
    clear: Vec<u32>,
    imputed: Vec<u32>,
    /// Imputed DLTs have no time yet, so the hazards' shapes never change.
    unit_gammas: Vec<Gamma<f64>>,
    /// Each group's last interval, and its time there.
    places: Vec<(usize, f64)>,
    /// What to add to `a` to put the working models on one scale.
    offsets: Vec<f64>,
}

impl<'a> Chain<'a> {
    fn new(
        design: &'a Design,
        snapshot: &'a Snapshot,
        pending: &'a Pending,
        mut rng: Stream,
    ) -> Result<Self> {
        let unit_gammas = pending.hazards.iter().map(|g| Gamma::new(g.shape, 1.0));
        let unit_gammas = unit_gammas.collect::<std::result::Result<_, _>>();
        let n_intervals = design.hazard_prior.len();
        let groups = pending.groups.iter();
        let offset = |model: &WorkingModel| {
            let by_level = model.scales.iter().zip(&snapshot.treated);
            let total: f64 = by_level.map(|(scale, &n)| f64::from(n) * scale.ln()).sum();
            total / snapshot.n_treated.max(1) as f64
        };
        let mut chain = Self {
            design,
            snapshot,
            pending,
            // Scattered starts let R-hat see a chain that is stuck.
            a: design.prior_var.sqrt().min(2.0) * (2.0 * uniform(&mut rng) - 1.0),
            rng,
            model: 0,
            hazards: vec![0.0; pending.hazards.len()],
            survival: pending.survival.clone(),
            dlts: snapshot.dlts.clone(),
            clear: snapshot.clear.clone(),
            imputed: vec![0; pending.groups.len()],
            unit_gammas: unit_gammas.map_err(|_| Error::Invalid("hazard prior"))?,
            places: groups.map(|g| locate(g.followup, n_intervals)).collect(),
            offsets: design.models.iter().map(offset).collect(),
        };
        chain.survival.resize(pending.groups.len(), 1.0);
        chain.draw_hazards();
        Ok(chain)
    }

    fn impute(&mut self) {
        if self.pending.is_uninformative() {
            return;
        }
        self.dlts.copy_from_slice(&self.snapshot.dlts);
        self.clear.copy_from_slice(&self.snapshot.clear);
        let model = &self.design.models[self.model];
        let (mut level, mut p) = (usize::MAX, 0.0);
        let groups = self.pending.groups.iter().zip(&self.survival);
        for ((group, survival), imputed) in groups.zip(&mut self.imputed) {
            if group.level != level {
                (level, p) = (group.level, model.probability(group.level, self.a));
            }
            let (unseen, either) = (p * survival, 1.0 - p + p * survival);
            *imputed = (0..group.size)
                .map(|_| u32::from(uniform(&mut self.rng) * either < unseen))
                .sum();
            self.dlts[level] += *imputed;
            self.clear[level] += group.size as u32 - *imputed;
        }
    }

    fn ln_density(&self, model: usize, a: f64) -> f64 {
        self.design.models[model].ln_likelihood(a, &self.dlts, &self.clear)
            - 0.5 * a * a / self.design.prior_var
    }

    /// Draws the model with `a` plus the model's offset held fixed. Holding `a`
    /// itself would trap the chain when skeletons differ in height.
    fn draw_model(&mut self) {
        if self.offsets.len() == 1 {
            return;
        }
        let common = self.a + self.offsets[self.model];
        let models = self.design.models.iter().zip(&self.offsets).enumerate();
        let mut chances: Vec<f64> = models
            .map(|(m, (model, offset))| {
                model.prior_weight.ln() + self.ln_density(m, common - offset)
            })
            .collect();
        normalise(&mut chances);
        let mut left = uniform(&mut self.rng);
        let drawn = chances.iter().position(|chance| {
            left -= chance;
            left < 0.0
        });
        self.model = drawn.unwrap_or(self.model);
        self.a = common - self.offsets[self.model];
    }

    /// Slice sampling with nothing to tune: the likelihood is at most 1, so the
    /// prior alone brackets the slice.
    fn draw_a(&mut self) {
        let drop: f64 = Exp1.sample(&mut self.rng);
        let height = self.ln_density(self.model, self.a) - drop;
        let reach = (-2.0 * self.design.prior_var * height).sqrt();
        let (mut low, mut high) = (-reach, reach);
        while high - low > 1e-12 * (1.0 + self.a.abs()) {
            let proposal = low + uniform(&mut self.rng) * (high - low);
            if self.ln_density(self.model, proposal) >= height {
                self.a = proposal;
                return;
            }
            if proposal < self.a {
                low = proposal;
            } else {
                high = proposal;
            }
        }
    }

    fn draw_hazards(&mut self) {
        if self.hazards.is_empty() {
            return;
        }
        let width = 1.0 / self.hazards.len() as f64;
        let mut groups = self.places.iter().zip(&self.imputed).peekable();
        let mut beyond = 0.0;
        for (interval, hazard) in self.hazards.iter_mut().enumerate().rev() {
            let mut rate = self.pending.hazards[interval].rate + width * beyond;
            while let Some((place, &dlts)) = groups.next_if(|(place, _)| place.0 == interval) {
                rate += place.1 * f64::from(dlts);
                beyond += f64::from(dlts);
            }
            // A draw that underflows to zero only makes survival 1.
            *hazard = self.unit_gammas[interval].sample(&mut self.rng) / rate;
        }
        let (mut passed, mut cumulative) = (0, 0.0);
        for (survival, &(interval, inside)) in self.survival.iter_mut().zip(&self.places).rev() {
            cumulative += width * self.hazards[passed..interval].iter().sum::<f64>();
            passed = interval;
            *survival = (-cumulative - self.hazards[interval] * inside).exp();
        }
    }
}
