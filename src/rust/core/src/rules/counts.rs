//! Safety by counts alone, with no dose-toxicity model.

/// Fewer patients than this never rule a level out.
const MIN_PATIENTS: u32 = 3;

/// Pr(p > target) under a uniform prior, once a level has enough patients.
/// That beta tail is the chance of at most `dlts` events in `n + 1` trials.
pub fn chance_above(target: f64, dlts: u32, n: u32) -> Option<f64> {
    if n < MIN_PATIENTS {
        return None;
    }
    let ln_odds = (target / (1.0 - target)).ln();
    let mut ln_term = f64::from(n + 1) * (-target).ln_1p();
    let mut total = ln_term.exp();
    for events in 1..=dlts {
        ln_term += ln_odds + (f64::from(n + 2 - events) / f64::from(events)).ln();
        total += ln_term.exp();
    }
    Some(total.min(1.0))
}
