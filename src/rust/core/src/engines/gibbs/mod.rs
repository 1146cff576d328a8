//! The paper's data augmentation sampler.

mod chain;
pub mod diagnostics;
mod parameter_draw;
pub mod sampled;
mod unit_gammas;

use crate::error::Result;
use crate::model::pending::Pending;
use crate::model::Outcome;
use crate::numerics::random::chain_rng;
use crate::progress;
use crate::trial::tally::Tally;
use chain::{advance, Chain, Problem};
use diagnostics::Diagnostics;
pub use diagnostics::N_CHAINS;
pub use sampled::Draws;

const WARM_UP: usize = 1000;
const MAX_STRIDE: usize = 10;
/// Keeps the extra steps of a large problem to a second or two.
const MAX_THINNED_TERMS: usize = 100_000_000;

pub fn sample(outcome: &Outcome, tally: &Tally, per_chain: usize, seed: u64) -> Result<Draws> {
    let pending = Pending::new(outcome, tally)?;
    let mut treated: Vec<u32> = tally
        .events
        .iter()
        .zip(&tally.clear)
        .map(|(a, b)| a + b)
        .collect();
    tally.partial.iter().for_each(|p| treated[p.level] += 1);
    let levels: Vec<usize> = (0..treated.len()).filter(|&l| treated[l] > 0).collect();
    let problem = Problem::new(outcome, tally, &pending, &levels, &treated);
    let n_draws = N_CHAINS * per_chain;
    let mut draws = Draws {
        a: vec![0.0; n_draws],
        member: vec![0.0; n_draws],
        model: vec![0; n_draws],
        hazards: pending.hazards.iter().map(|_| vec![0.0; n_draws]).collect(),
    };
    let start = |index: usize| Chain::new(&problem, chain_rng(seed, index as u64));
    let mut chains: Vec<Chain> = (0..N_CHAINS).map(start).collect::<Result<_>>()?;
    let terms = tally.partial.len() + problem.curves_a_step() * levels.len() + draws.hazards.len();
    let affordable = MAX_THINNED_TERMS / n_draws.max(1) / (terms + 1);
    progress::expect(per_chain);
    let stride = warm_up(&mut chains)?.min(affordable).clamp(1, MAX_STRIDE);
    for kept in 0..per_chain {
        progress::advance(1)?;
        (0..stride).for_each(|_| advance(&mut chains));
        for (index, chain) in chains.iter().enumerate() {
            let row = index * per_chain + kept;
            (draws.a[row], draws.model[row]) = (chain.a, chain.model);
            draws.member[row] = chain.member;
            for (column, &hazard) in draws.hazards.iter_mut().zip(&chain.hazards) {
                column[row] = hazard;
            }
        }
    }
    Ok(draws)
}

/// Returns the steps that make one effective sample of `a`. Pending patients can
/// slow the chains tenfold, and keeping every step would then cost precision.
fn warm_up(chains: &mut [Chain]) -> Result<usize> {
    let mut trace = vec![0.0; WARM_UP * chains.len()];
    for step in 0..WARM_UP {
        progress::check()?;
        advance(chains);
        for (index, chain) in chains.iter().enumerate() {
            trace[index * WARM_UP + step] = chain.a;
        }
    }
    Ok((trace.len() as f64 / Diagnostics::new(&trace).ess) as usize)
}
