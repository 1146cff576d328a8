//! A design and a snapshot in, a decision out: the one place that joins the
//! engines to the rules.

use std::sync::OnceLock;

use crate::engines::em::Em;
use crate::engines::exact::Exact;
use crate::engines::gibbs::{self, sampled::Sampled, Draws};
use crate::engines::grid::{Care, Grid, Resolution, Tables, COARSE, FINE};
use crate::engines::Summarise;
use crate::error::{Error, Result};
use crate::model::hazard::Gamma;
use crate::model::{Method, Outcome, WorkingModel};
use crate::numerics::real::Real;
use crate::rules::{decide, Decision};
use crate::trial::ladder::Levels;
use crate::trial::protocol::Protocol;
use crate::trial::snapshot::Snapshot;
use crate::trial::tally::Event;

/// Everything that is fixed before a trial opens.
#[derive(Clone, Debug)]
pub struct Design {
    pub protocol: Protocol,
    pub dlt: Outcome,
    /// There is one if the protocol has `efficacy`.
    pub response: Option<Outcome>,
}

/// Each outcome's fit, and the decision that follows.
pub struct Analysis<'a> {
    pub dlt: Box<dyn Summarise + 'a>,
    pub response: Option<Exact<'a>>,
    pub decision: Decision,
}

impl Design {
    /// Guards the assumptions that indexing and termination rest on.
    pub fn checked(self) -> Result<Self> {
        let protocol = &self.protocol;
        let n_doses = protocol.ladder.doses().len();
        let positive = |x: f64| x.is_finite() && x > 0.0;
        let fits =
            |model: &WorkingModel| model.family.curve(0.0).scales.len() == protocol.n_cells();
        let proper = |gamma: &Gamma| positive(gamma.shape) && positive(gamma.rate);
        let usable = |outcome: &Outcome| {
            !outcome.models.is_empty()
                && outcome.models.iter().all(fits)
                && !outcome.hazard_prior.is_empty()
                && outcome.hazard_prior.iter().all(proper)
                && positive(outcome.window)
        };
        let sound = self.response.iter().chain([&self.dlt]).all(usable)
            && self.response.is_some() == protocol.efficacy.is_some()
            && n_doses <= Levels::CAPACITY
            && protocol.start_level < protocol.n_levels()
            && protocol.cohort_sizes.len() == n_doses
            && !protocol.cohort_sizes.contains(&0)
            && protocol.run_in_size != Some(0);
        sound.then_some(self).ok_or(Error::Invalid("`design`"))
    }

    pub fn set_method(&mut self, method: Method) {
        for outcome in self.response.iter_mut().chain([&mut self.dlt]) {
            outcome.method = method;
        }
        self.protocol.awaits_outcomes = method == Method::Complete;
        self.protocol.has_start_up = method == Method::Em;
    }

    pub fn analyse<'a>(&'a self, snapshot: &'a Snapshot) -> Result<Analysis<'a>> {
        let exact = |outcome: &'a Outcome| Exact::new(outcome, snapshot.tally(outcome.event));
        let response = self.response.as_ref().map(exact).transpose()?;
        let (decision, dlt): (_, Box<dyn Summarise>) = if self.dlt.method == Method::Em {
            let em = Em::new(&self.dlt, snapshot.tally(self.dlt.event));
            (decide(&self.protocol, snapshot, &em, None), Box::new(em))
        } else {
            let dlt = exact(&self.dlt)?;
            let decision = decide(&self.protocol, snapshot, &dlt, response.as_ref());
            (decision, Box::new(dlt))
        };
        Ok(Analysis {
            dlt,
            response,
            decision,
        })
    }

    /// A grid of an outcome's posterior, if it has one and the grid is of use.
    fn tables(&self, outcome: &Outcome, n: usize, resolution: Resolution) -> Option<Tables> {
        let limits = match (outcome.event, self.protocol.efficacy) {
            _ if outcome.method == Method::Em => return None,
            (Event::Response, Some(efficacy)) => vec![efficacy.min_rate],
            _ => self.protocol.limits(),
        };
        Tables::new(outcome, n, &limits, resolution)
    }

    fn outcomes(&self) -> impl Iterator<Item = &Outcome> {
        [&self.dlt].into_iter().chain(&self.response)
    }

    fn shared_tables<'a>(
        &self,
        shared: &'a SharedTables,
        n: usize,
        resolution: Resolution,
    ) -> &'a [Tables] {
        let build = |outcome| self.tables(outcome, n, resolution);
        let tables = shared.get_or_init(|| self.outcomes().map(build).collect());
        tables.as_deref().unwrap_or_default()
    }

    /// The decision, if these grids can resolve the data and leave no doubt.
    #[inline]
    fn on_grids<'a, T: Real>(
        &'a self,
        tables: &'a [Tables],
        grids: &mut Vec<Grid<'a, T>>,
        care: Care,
        snapshot: &Snapshot,
    ) -> Result<Option<Decision>> {
        if grids.is_empty() {
            grids.extend(self.outcomes().zip(tables).map(|(o, t)| Grid::new(o, t)));
        }
        for (grid, outcome) in grids.iter_mut().zip(self.outcomes()) {
            if !grid.fit(snapshot.tally(outcome.event), care)? {
                return Ok(None);
            }
        }
        let decision =
            (grids.first()).map(|dlt| decide(&self.protocol, snapshot, dlt, grids.get(1)));
        Ok(decision.filter(|decision| !decision.close_call))
    }

    pub fn analyse_by_sampling(
        &self,
        snapshot: &Snapshot,
        per_chain: usize,
        seed: u64,
    ) -> Result<(Draws, Sampled, Decision)> {
        let draws = gibbs::sample(&self.dlt, snapshot.tally(self.dlt.event), per_chain, seed)?;
        let sampled = Sampled::new(&self.dlt, &draws);
        let decision = decide(&self.protocol, snapshot, &sampled, None);
        Ok((draws, sampled, decision))
    }
}

/// For the DLT, and then for any response; `None` if no grid is of use.
type SharedTables = OnceLock<Option<Vec<Tables>>>;

/// A design's grids for up to so many patients. Each is built when first needed,
/// and then shared between threads.
pub struct Grids {
    n_patients: usize,
    coarse: SharedTables,
    fine: SharedTables,
}

impl Grids {
    pub fn new(n_patients: usize) -> Self {
        Self {
            n_patients,
            coarse: OnceLock::new(),
            fine: OnceLock::new(),
        }
    }
}

/// The likelihood of more pending patients is often too small for single precision.
const MOST_PENDING_IN_SINGLE: usize = 100;

/// The exact engine's decisions, at the grid's speed.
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

    /// Any call that a grid's error could change goes to a finer grid with more
    /// and more care, and then to the exact engine.
    fn work_out(&mut self, snapshot: &Snapshot) -> Result<Decision> {
        let (design, shared) = (self.design, self.shared);
        let (n, coarse, fine) = (shared.n_patients, &shared.coarse, &shared.fine);
        let tables = design.shared_tables(coarse, n, COARSE);
        let quick = match snapshot.n_awaited <= MOST_PENDING_IN_SINGLE {
            true => design.on_grids(tables, &mut self.single, Care::LEAST, snapshot)?,
            false => design.on_grids(tables, &mut self.coarse, Care::LEAST, snapshot)?,
        };
        if let Some(decision) = quick {
            return Ok(decision);
        }
        let tables = design.shared_tables(fine, n, FINE);
        for care in [Care::MORE, Care::MOST] {
            if let Some(decision) = design.on_grids(tables, &mut self.fine, care, snapshot)? {
                return Ok(decision);
            }
        }
        Ok(design.analyse(snapshot)?.decision)
    }
}
