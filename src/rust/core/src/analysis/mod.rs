//! A design and a snapshot in, a decision out: the one place that joins the
//! engines to the rules.

mod decider;

use crate::engines::em::Em;
use crate::engines::exact::Exact;
use crate::engines::gibbs::{self, sampled::Sampled, Draws};
use crate::engines::Summarise;
use crate::error::{Error, Result};
use crate::model::hazard::Gamma;
use crate::model::{Method, Outcome, WorkingModel};
use crate::rules::{decide, Decision};
use crate::trial::ladder::Levels;
use crate::trial::protocol::Protocol;
use crate::trial::snapshot::Snapshot;
pub use decider::{Decider, Grids};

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
