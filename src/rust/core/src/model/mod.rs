//! How an outcome depends on dose, and when it shows.

pub mod blrm;
pub mod curve;
pub mod hazard;
pub mod pending;
pub mod prior;

use std::fmt::Debug;
use std::sync::Arc;

use crate::trial::tally::Event;
use curve::Curve;
use hazard::Gamma;

/// How pending patients enter the likelihood.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Da,
    Tite,
    TiteLinear,
    Observed,
    Complete,
    /// By maximum likelihood. Whatever needs a prior, such as the chance of a
    /// pathway, treats it as [`Self::Da`].
    Em,
}

#[derive(Clone, Copy, Debug)]
pub struct Normal {
    pub mean: f64,
    pub variance: f64,
}

impl Normal {
    /// The log density, with its peak at 0.
    #[inline]
    pub fn ln_shape(self, x: f64) -> f64 {
        -0.5 * (x - self.mean).powi(2) / self.variance
    }

    /// The log density, less the constant that all normals share.
    pub fn ln_density(self, x: f64) -> f64 {
        self.ln_shape(x) - 0.5 * self.variance.ln()
    }

    /// Where [`Self::ln_shape`] falls to `height`, on either side.
    #[inline]
    pub fn bracket(self, height: f64) -> (f64, f64) {
        let reach = (-2.0 * self.variance * height).sqrt();
        (self.mean - reach, self.mean + reach)
    }
}

/// A dose-outcome model, as the engines see it: one curve, or a continuum of
/// them. An engine integrates along a curve, and then over the members.
pub trait Family: Debug + Send + Sync {
    /// The prior of the number that picks a member; `None` for a single curve.
    fn members(&self) -> Option<Normal>;
    fn curve(&self, member: f64) -> Curve;
    fn parameter_names(&self) -> &'static [&'static str];
    /// A reported parameter along one member, as `offset + slope * a`.
    fn parameter(&self, index: usize, member: f64) -> (f64, f64);
}

#[derive(Clone, Debug)]
pub struct WorkingModel {
    pub family: Arc<dyn Family>,
    pub prior_weight: f64,
}

/// An event, the window in which it counts, and its model. The working models
/// are all of one kind.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub event: Event,
    pub window: f64,
    pub models: Vec<WorkingModel>,
    pub model_choice: ModelChoice,
    /// Estimate each rate at the parameters' posterior mean, not by its own mean.
    pub plug_in: bool,
    pub hazard_prior: Vec<Gamma>,
    pub method: Method,
    /// The points that [`Method::TiteLinear`] passes between (0, 0) and (1, 1):
    /// follow-up as a share of the window, and weight.
    pub weights: Vec<(f64, f64)>,
}

/// Which working models make the estimates.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModelChoice {
    Average,
    /// The most probable, and the first of those in a tie.
    FirstBest,
    /// The most probable, averaged in a tie.
    AllBest,
}
