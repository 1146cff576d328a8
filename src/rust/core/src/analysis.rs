//! A design and a snapshot in, a decision out: the one place that joins the
//! engines to the rules.

use std::sync::OnceLock;

use crate::engines::exact::Exact;
use crate::engines::gibbs::{self, sampled::Sampled, Draws};
use crate::engines::grid::{Grid, Resolution, Tables, COARSE, FINE};
use crate::error::{Error, Result};
use crate::model::hazard::Gamma;
use crate::model::{Method, Outcome, WorkingModel};
use crate::rules::{decide, Decision};
use crate::trial::ladder::Levels;
use crate::trial::protocol::Protocol;
use crate::trial::snapshot::Snapshot;

/// Everything that is fixed before a trial opens.
#[derive(Clone, Debug)]
pub struct Design {
    pub protocol: Protocol,
    pub dlt: Outcome,
}

impl Design {
    /// Guards the assumptions that indexing and termination rest on.
    pub fn checked(self) -> Result<Self> {
        let (protocol, dlt) = (&self.protocol, &self.dlt);
        let n_doses = protocol.ladder.doses().len();
        let positive = |x: f64| x.is_finite() && x > 0.0;
        let fits = |model: &WorkingModel| model.family.curve(0.0).scales.len() == n_doses;
        let proper = |gamma: &Gamma| positive(gamma.shape) && positive(gamma.rate);
        let sound = !dlt.models.is_empty()
            && dlt.models.iter().all(fits)
            && !dlt.hazard_prior.is_empty()
            && dlt.hazard_prior.iter().all(proper)
            && positive(protocol.window)
            && n_doses <= Levels::CAPACITY
            && protocol.start_level < protocol.n_levels()
            && protocol.cohort_sizes.len() == n_doses
            && !protocol.cohort_sizes.contains(&0)
            && protocol.run_in_size != Some(0);
        sound.then_some(self).ok_or(Error::Invalid("`design`"))
    }

    pub fn set_method(&mut self, method: Method) {
        self.dlt.method = method;
        self.protocol.awaits_outcomes = method == Method::Complete;
    }

    pub fn analyse(&self, snapshot: &Snapshot) -> Result<(Exact<'_>, Decision)> {
        let exact = Exact::new(&self.dlt, snapshot.tally(self.dlt.event))?;
        let decision = decide(&self.protocol, snapshot, &exact);
        Ok((exact, decision))
    }

    pub fn analyse_by_sampling(
        &self,
        snapshot: &Snapshot,
        per_chain: usize,
        seed: u64,
    ) -> Result<(Draws, Sampled, Decision)> {
        let draws = gibbs::sample(&self.dlt, snapshot.tally(self.dlt.event), per_chain, seed)?;
        let sampled = Sampled::new(&self.dlt, &draws);
        let decision = decide(&self.protocol, snapshot, &sampled);
        Ok((draws, sampled, decision))
    }
}

const RESOLUTIONS: [Resolution; 2] = [COARSE, FINE];

/// A design's grids for up to so many patients. Each is built when first needed,
/// and then shared between threads.
pub struct Grids {
    n_patients: usize,
    tables: [OnceLock<Option<Tables>>; 2],
}

impl Grids {
    pub fn new(n_patients: usize) -> Self {
        Self {
            n_patients,
            tables: Default::default(),
        }
    }
}

/// The exact engine's decisions, at the grid's speed.
pub struct Decider<'a> {
    design: &'a Design,
    shared: &'a Grids,
    grids: [Option<Grid<'a>>; 2],
    /// By number treated. Until their first DLT, many trials run alike.
    before_any_dlt: Vec<Option<(Snapshot, Decision)>>,
}

impl<'a> Decider<'a> {
    pub fn new(design: &'a Design, shared: &'a Grids) -> Self {
        Self {
            design,
            shared,
            grids: [None, None],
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
            Some((seen, decision)) if seen == snapshot => Ok(*decision),
            Some(_) => self.work_out(snapshot),
            None => {
                let decision = self.work_out(snapshot)?;
                self.before_any_dlt[slot] = Some((snapshot.clone(), decision));
                Ok(decision)
            }
        }
    }

    /// Any call that a grid's error could change goes to a finer grid, and then
    /// to the exact engine.
    fn work_out(&mut self, snapshot: &Snapshot) -> Result<Decision> {
        let Design { protocol, dlt } = self.design;
        let steps = self.grids.iter_mut().zip(&self.shared.tables);
        for ((grid, tables), resolution) in steps.zip(RESOLUTIONS) {
            let build = || Tables::new(dlt, self.shared.n_patients, &protocol.limits(), resolution);
            let Some(tables) = tables.get_or_init(build) else {
                break;
            };
            let grid = grid.get_or_insert_with(|| Grid::new(dlt, tables));
            if grid.fit(snapshot.tally(dlt.event))? {
                let decision = decide(protocol, snapshot, grid);
                if !decision.close_call {
                    return Ok(decision);
                }
            }
        }
        Ok(self.design.analyse(snapshot)?.1)
    }
}
