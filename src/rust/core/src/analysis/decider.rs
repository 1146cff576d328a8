//! The exact engine's decisions at a grid's speed. Any call that a grid's error
//! could change goes on to a finer one, with more care, and at last to the exact
//! engine.

use std::sync::OnceLock;

use super::Design;
use crate::engines::grid::{Care, Grid, Resolution, Tables, COARSE, FINE};
use crate::error::Result;
use crate::model::{Method, Outcome};
use crate::numerics::real::Real;
use crate::rules::{decide, Decision};
use crate::trial::snapshot::Snapshot;
use crate::trial::tally::Event;

fn outcomes(design: &Design) -> impl Iterator<Item = &Outcome> {
    [&design.dlt].into_iter().chain(&design.response)
}

/// Each outcome's tables at one resolution, built when first needed.
struct Shared<T> {
    n_patients: usize,
    resolution: Resolution,
    tables: OnceLock<Option<Vec<Tables<T>>>>,
}

impl<T: Real> Shared<T> {
    fn new(n_patients: usize, resolution: Resolution) -> Self {
        Self {
            n_patients,
            resolution,
            tables: OnceLock::new(),
        }
    }

    /// Empty if no grid is of use.
    fn tables(&self, design: &Design) -> &[Tables<T>] {
        let build = |outcome: &Outcome| {
            let limits = match (outcome.event, design.protocol.efficacy) {
                _ if outcome.method == Method::Em => return None,
                (Event::Response, Some(efficacy)) => vec![efficacy.min_rate],
                _ => design.protocol.limits(),
            };
            Tables::new(outcome, self.n_patients, &limits, self.resolution)
        };
        let tables = self
            .tables
            .get_or_init(|| outcomes(design).map(build).collect());
        tables.as_deref().unwrap_or_default()
    }
}

/// One thread's grids on shared tables, one for each outcome.
struct Tier<'a, T> {
    design: &'a Design,
    shared: &'a Shared<T>,
    grids: Vec<Grid<'a, T>>,
}

impl<'a, T: Real> Tier<'a, T> {
    fn new(design: &'a Design, shared: &'a Shared<T>) -> Self {
        Self {
            design,
            shared,
            grids: Vec::new(),
        }
    }

    /// Says whether the grids can resolve the data.
    fn fit(&mut self, snapshot: &Snapshot, care: Care) -> Result<bool> {
        if self.grids.is_empty() {
            let tables = outcomes(self.design).zip(self.shared.tables(self.design));
            self.grids.extend(tables.map(|(o, t)| Grid::new(o, t)));
        }
        for (grid, outcome) in self.grids.iter_mut().zip(outcomes(self.design)) {
            if !grid.fit(snapshot.tally(outcome.event), care)? {
                return Ok(false);
            }
        }
        Ok(!self.grids.is_empty())
    }

    #[inline]
    fn decide(&self, snapshot: &Snapshot) -> Decision {
        let (dlt, response) = (&self.grids[0], self.grids.get(1));
        decide(&self.design.protocol, snapshot, dlt, response)
    }
}

/// One design's tables for up to so many patients, which threads share.
pub struct Grids {
    single: Shared<f32>,
    coarse: Shared<f64>,
    fine: Shared<f64>,
}

impl Grids {
    pub fn new(n_patients: usize) -> Self {
        Self {
            single: Shared::new(n_patients, COARSE),
            coarse: Shared::new(n_patients, COARSE),
            fine: Shared::new(n_patients, FINE),
        }
    }
}

pub struct Decider<'a> {
    design: &'a Design,
    single: Tier<'a, f32>,
    coarse: Tier<'a, f64>,
    fine: Tier<'a, f64>,
    /// Whether the last likelihood was too small for single precision. The next one
    /// is seldom much larger.
    needs_double: bool,
    /// By number treated. Until their first DLT, many trials run alike.
    before_any_dlt: Vec<Option<(Snapshot, Decision)>>,
}

impl<'a> Decider<'a> {
    pub fn new(design: &'a Design, shared: &'a Grids) -> Self {
        Self {
            design,
            single: Tier::new(design, &shared.single),
            coarse: Tier::new(design, &shared.coarse),
            fine: Tier::new(design, &shared.fine),
            needs_double: false,
            before_any_dlt: Vec::new(),
        }
    }

    pub fn decide(&mut self, snapshot: &Snapshot) -> Result<Decision> {
        if snapshot.has_dlt() {
            return self.work_out(snapshot);
        }
        let slot = snapshot.n_treated;
        if self.before_any_dlt.len() <= slot {
            self.before_any_dlt.resize(slot + 1, None);
        }
        match &self.before_any_dlt[slot] {
            Some((seen, decision)) if seen == snapshot => Ok(decision.clone()),
            Some(_) => self.work_out(snapshot),
            None => {
                let decision = self.work_out(snapshot)?;
                self.before_any_dlt[slot] = Some((snapshot.clone(), decision.clone()));
                Ok(decision)
            }
        }
    }

    fn work_out(&mut self, snapshot: &Snapshot) -> Result<Decision> {
        for care in [Care::LEAST, Care::SOME] {
            let decision = if !self.needs_double && self.single.fit(snapshot, care)? {
                self.single.decide(snapshot)
            } else if self.coarse.fit(snapshot, care)? {
                self.needs_double = !self.coarse.grids.iter().all(Grid::is_within::<f32>);
                self.coarse.decide(snapshot)
            } else {
                break;
            };
            if !decision.close_call {
                return Ok(decision);
            }
        }
        for care in [Care::MORE, Care::MOST] {
            if !self.fine.fit(snapshot, care)? {
                break;
            }
            let decision = self.fine.decide(snapshot);
            if !decision.close_call {
                return Ok(decision);
            }
        }
        Ok(self.design.analyse(snapshot)?.decision)
    }
}
