//! The prior of a curve's parameter `a`. Each kind peaks at 0.

use super::Normal;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Prior {
    Normal {
        variance: f64,
    },
    /// `exp(a)` is exponential with mean 1.
    Exponential,
}

impl Prior {
    /// The log density, with its peak at 0.
    #[inline]
    pub fn ln_shape(self, a: f64) -> f64 {
        match self {
            Self::Normal { variance } => -a * a * (0.5 / variance),
            Self::Exponential => a - a.exp_m1(),
        }
    }

    /// Its square root scales the density, for priors of one kind.
    pub fn variance(self) -> f64 {
        match self {
            Self::Normal { variance } => variance,
            Self::Exponential => std::f64::consts::PI.powi(2) / 6.0,
        }
    }

    /// Outside these ends, [`Self::ln_shape`] is below `height`.
    #[inline]
    pub fn bracket(self, height: f64) -> (f64, f64) {
        match self {
            Self::Normal { variance } => Normal {
                mean: 0.0,
                variance,
            }
            .bracket(height),
            // The shape is below both `a + 1` and `1 - exp(a) / 2`.
            Self::Exponential => (height - 1.0, (2.0 - 2.0 * height).ln()),
        }
    }

    /// The quantity whose posterior mean a plug-in estimate uses.
    pub fn estimand(self, a: f64) -> f64 {
        match self {
            Self::Normal { .. } => a,
            Self::Exponential => a.exp(),
        }
    }

    /// The inverse of [`Self::estimand`].
    pub fn a_at(self, estimand: f64) -> f64 {
        match self {
            Self::Normal { .. } => estimand,
            Self::Exponential => estimand.ln(),
        }
    }
}
