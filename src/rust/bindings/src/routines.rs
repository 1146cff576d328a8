//! Every routine that R may call.

use dacrm_core::error::{Error, Result};

use crate::fields::Fields;
use crate::value::Value;
use crate::{conduct, lookahead, planning, simulation};

pub type Routine = fn(&Fields) -> Result<Value>;

/// A routine, and what to tell the user if it may take long.
pub fn find(name: &str) -> Result<(Routine, Option<&'static str>)> {
    let (fitting, looking) = (Some("Fitting"), Some("Looking ahead"));
    let (weighing, simulating) = (Some("Weighing the prior"), Some("Simulating"));
    Ok(match name {
        "observe" => (conduct::observe, None),
        "weights" => (conduct::weights, None),
        "fit_exact" => (conduct::fit_exact, fitting),
        "partly_followed" => (conduct::partly_followed, fitting),
        "hazards" => (conduct::hazards, fitting),
        "fit_gibbs" => (conduct::fit_gibbs, Some("Sampling")),
        "draws_of_rates" => (conduct::draws_of_rates, Some("Reading the draws")),
        "list_pathways" => (lookahead::list_pathways, looking),
        "follow_path" => (lookahead::follow_path, looking),
        "find_next_change" => (lookahead::find_next_change, looking),
        "early_cautions" => (planning::flag_early_pathways, looking),
        "make_skeleton" => (planning::make_skeleton, None),
        "make_curves" => (planning::make_curves, None),
        "boin_boundaries" => (planning::boin_boundaries, None),
        "mtd_distribution" => (planning::mtd_distribution, weighing),
        "least_informative" => (planning::least_informative_variance, weighing),
        "prior_quantiles" => (planning::prior_quantiles, weighing),
        "run_trials" => (simulation::run_trials, simulating),
        "one_trial" => (simulation::one_trial, simulating),
        "classify_levels" => (simulation::classify_levels, None),
        "usable_cores" => (simulation::usable_cores, None),
        _ => return Err(Error::Invalid("routine")),
    })
}
