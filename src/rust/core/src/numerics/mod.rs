//! Arithmetic that knows nothing of trials.

pub mod chebyshev;
pub mod interpolant;
pub mod lanes;
pub mod random;
pub mod real;

/// Turns log weights into probabilities, and returns the log of their sum.
pub fn normalise(ln_weights: &mut [f64]) -> f64 {
    let top = ln_weights.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    ln_weights.iter_mut().for_each(|w| *w = (*w - top).exp());
    let total: f64 = ln_weights.iter().sum();
    ln_weights.iter_mut().for_each(|w| *w /= total);
    top + total.ln()
}

/// The point in `low..high` where `is_past` turns true.
pub fn bisect(mut low: f64, mut high: f64, is_past: impl Fn(f64) -> bool) -> f64 {
    while high - low > 1e-12 * (1.0 + high.abs()) {
        let middle = 0.5 * (low + high);
        if is_past(middle) {
            high = middle;
        } else {
            low = middle;
        }
    }
    0.5 * (low + high)
}

/// The chance of at most `events` in `n` trials, for a rate below 1.
pub fn binomial_cdf(events: u32, n: u32, rate: f64) -> f64 {
    let odds = rate / (1.0 - rate);
    let (mut term, mut total, mut ln_scale) = (1.0, 1.0, f64::from(n) * (-rate).ln_1p());
    for k in 1..=events {
        term *= odds * f64::from(n + 1 - k) / f64::from(k);
        total += term;
        if total > 1e200 {
            (term, ln_scale, total) = (term / total, ln_scale + total.ln(), 1.0);
        }
    }
    (ln_scale + total.ln()).exp().min(1.0)
}

pub fn normal_cdf(z: f64) -> f64 {
    0.5 * libm::erfc(-z * std::f64::consts::FRAC_1_SQRT_2)
}

/// Pr(X < x) for a beta distribution. The areas on either side of `x` are each a
/// hypergeometric series, times a factor that they share.
pub fn beta_cdf(x: f64, a: f64, b: f64) -> f64 {
    let area = |x: f64, a: f64, b: f64| {
        let (mut term, mut total, mut n) = (1.0, 1.0, 0.0);
        while term > 1e-16 * total {
            term *= x * (a + b + n) / (a + 1.0 + n);
            (total, n) = (total + term, n + 1.0);
        }
        total / a
    };
    1.0 / (1.0 + area(1.0 - x, b, a) / area(x, a, b))
}
