//! Monte Carlo error, effective sample size and R-hat of a series of draws.

use super::gibbs::N_CHAINS;

#[derive(Clone, Copy, Debug)]
pub struct Diagnostics {
    pub mean: f64,
    pub sd: f64,
    /// By batch means, with batches as long as the square root of the draws.
    pub mcse: f64,
    pub ess: f64,
    /// Over the halves of the chains; 1 for a constant series.
    pub rhat: f64,
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn variance(values: &[f64]) -> f64 {
    let mean = mean(values);
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    squares / (values.len().max(2) - 1) as f64
}

impl Diagnostics {
    pub fn new(series: &[f64]) -> Self {
        let n = series.len() as f64;
        let batch = (n.sqrt() as usize).max(1);
        let batch_means: Vec<f64> = series.chunks_exact(batch).map(mean).collect();
        let mcse = (variance(&batch_means) * batch as f64 / n).sqrt();
        let sd = variance(series).sqrt();

        let half = (series.len() / (2 * N_CHAINS)).max(1);
        let means: Vec<f64> = series.chunks_exact(half).map(mean).collect();
        let within = mean(&series.chunks_exact(half).map(variance).collect::<Vec<_>>());
        let pooled = within * (1.0 - 1.0 / half as f64) + variance(&means);
        Self {
            mean: mean(series),
            sd,
            mcse,
            ess: if mcse > 0.0 { (sd / mcse).powi(2) } else { n },
            rhat: if pooled > 0.0 {
                (pooled / within).sqrt()
            } else {
                1.0
            },
        }
    }
}
