//! Monte Carlo error, effective sample size and R-hat of a series of draws.

use crate::numerics::lanes::{Lanes, WIDTH};

pub const N_CHAINS: usize = 4;

#[derive(Clone, Copy, Debug)]
pub struct Diagnostics {
    pub mean: f64,
    pub sd: f64,
    pub mcse: f64,
    pub ess: f64,
    /// Over the halves of the chains; 1 for a constant series.
    pub rhat: f64,
}

/// A sum in lanes, whose additions need not wait for each other.
#[inline]
fn total(values: &[f64], term: impl Fn(f64) -> f64) -> f64 {
    let blocks = values.chunks_exact(WIDTH);
    let rest: f64 = blocks.remainder().iter().map(|&value| term(value)).sum();
    let add = |sum: Lanes, block: &[f64]| sum + Lanes::from_fn(|lane| term(block[lane]));
    blocks.fold(Lanes::default(), add).sum() + rest
}

fn mean(values: &[f64]) -> f64 {
    total(values, |value| value) / values.len() as f64
}

fn variance(values: &[f64]) -> f64 {
    let mean = mean(values);
    total(values, |value| (value - mean).powi(2)) / (values.len().max(2) - 1) as f64
}

/// The mean of a figure over the draws, and its Monte Carlo error by batch means.
/// Batches are as long as the square root of the number of draws.
#[inline]
pub fn mean_with_error<T>(draws: &[T], figure: impl Fn(&T) -> f64) -> (f64, f64) {
    let n = draws.len() as f64;
    let length = (n.sqrt() as usize).max(1);
    let batches = draws.chunks(length);
    let sums: Vec<f64> = batches
        .map(|batch| batch.iter().map(&figure).sum())
        .collect();
    let whole = &sums[..draws.len() / length];
    (
        sums.iter().sum::<f64>() / n,
        (variance(whole) / (length as f64 * n)).sqrt(),
    )
}

impl Diagnostics {
    pub fn new(series: &[f64]) -> Self {
        let (centre, mcse) = mean_with_error(series, |&value| value);
        let sd = variance(series).sqrt();
        let half = (series.len() / (2 * N_CHAINS)).max(1);
        let means: Vec<f64> = series.chunks_exact(half).map(mean).collect();
        let within = mean(&series.chunks_exact(half).map(variance).collect::<Vec<_>>());
        let pooled = within * (1.0 - 1.0 / half as f64) + variance(&means);
        Self {
            mean: centre,
            sd,
            mcse,
            ess: if mcse > 0.0 {
                (sd / mcse).powi(2)
            } else {
                series.len() as f64
            },
            rhat: if pooled > 0.0 {
                (pooled / within).sqrt()
            } else {
                1.0
            },
        }
    }
}
