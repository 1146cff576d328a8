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

/// The likelihood of more pending patients is often too small for single precision.
const MOST_PENDING_IN_SINGLE: usize = 100;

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

    /// The decision, if the grids can resolve the data and leave no doubt.
    #[inline]
    fn decide<'a>(
        &'a self,
        design: &'a Design,
        grids: &mut Vec<Grid<'a, T>>,
        care: Care,
        snapshot: &Snapshot,
    ) -> Result<Option<Decision>> {
        if grids.is_empty() {
            grids.extend(
                outcomes(design)
                    .zip(self.tables(design))
                    .map(|(o, t)| Grid::new(o, t)),
            );
        }
        for (grid, outcome) in grids.iter_mut().zip(outcomes(design)) {
            if !grid.fit(snapshot.tally(outcome.event), care)? {
                return Ok(None);
            }
        }
        let decision =
            (grids.first()).map(|dlt| decide(&design.protocol, snapshot, dlt, grids.get(1)));
        Ok(decision.filter(|decision| !decision.close_call))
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
    shared: &'a Grids,
    single: Vec<Grid<'a, f32>>,
    coarse: Vec<Grid<'a, f64>>,
    fine: Vec<Grid<'a, f64>>,
    /// By number treated. Until their first DLT, many trials run alike.
    before_any_dlt: Vec<Option<(Snapshot, Decision)>>,
}

impl<'a> Decider<'a> {
    pub fn new(design: &'a Design, shared: &'a Grids) -> Self {
        Self {
            design,
            shared,
            single: Vec::new(),
            coarse: Vec::new(),
            fine: Vec::new(),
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
        let (
            design,
            Grids {
                single,
                coarse,
                fine,
            },
        ) = (self.design, self.shared);
        let quick = match snapshot.n_awaited <= MOST_PENDING_IN_SINGLE {
            true => single.decide(design, &mut self.single, Care::LEAST, snapshot)?,
            false => coarse.decide(design, &mut self.coarse, Care::LEAST, snapshot)?,
        };
        if let Some(decision) = quick {
            return Ok(decision);
        }
        for care in [Care::MORE, Care::MOST] {
            if let Some(decision) = fine.decide(design, &mut self.fine, care, snapshot)? {
                return Ok(decision);
            }
        }
        Ok(design.analyse(snapshot)?.decision)
    }
}
