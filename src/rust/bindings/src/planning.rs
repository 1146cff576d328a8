//! Calls made before a trial opens: skeletons, priors and scenarios.

use dacrm_core::analysis::Design;
use dacrm_core::comparators::boin::Boin;
use dacrm_core::error::Result;
use dacrm_core::lookahead::early_cautions::{early_cautions, EarlyCohort};
use dacrm_core::model::Outcome;
use dacrm_core::planning::{prior, scenarios, skeleton::skeleton};

use crate::fields::{Fields, CURVES, LEVELS, PATIENTS};
use crate::value::{doubles, integers, levels, list, unnamed_list, Value};
use crate::{input, output};

pub fn make_skeleton(fields: &Fields) -> Result<Value> {
    Ok(skeleton(
        input::link(fields)?,
        fields.number("target")?,
        fields.number("halfwidth")?,
        fields.size("n_levels", LEVELS)?,
        fields.count("prior_mtd")?.saturating_sub(1),
    )
    .into())
}

pub fn mtd_distribution(fields: &Fields) -> Result<Value> {
    let Design { protocol, dlt, .. } = input::design(fields)?;
    Ok(prior::mtd_distribution(&dlt, &protocol)?.into())
}

pub fn least_informative_variance(fields: &Fields) -> Result<Value> {
    let Design { protocol, dlt, .. } = input::design(fields)?;
    Ok(
        prior::least_informative_variance(protocol.n_levels(), |variance| {
            let models = input::models(fields, &protocol.ladder, variance)?;
            let outcome = Outcome {
                models,
                ..dlt.clone()
            };
            prior::mtd_distribution(&outcome, &protocol)
        })
        .into(),
    )
}

/// The prior's quantiles of each level's rate, one level after another.
pub fn prior_quantiles(fields: &Fields) -> Result<Value> {
    let Design { protocol, dlt, .. } = input::design(fields)?;
    let probabilities = fields.numbers("probabilities")?;
    Ok(prior::rate_quantiles(&dlt, protocol.n_cells(), &probabilities)?.into())
}

pub fn make_curves(fields: &Fields) -> Result<Value> {
    let (target, odds_ratio) = (fields.number("target")?, fields.number("odds_ratio")?);
    let (n_levels, seed) = (fields.size("n_levels", LEVELS)?, fields.seed()?);
    let placed = fields.numbers("positions")?.into_iter();
    let placed = placed.map(|at| scenarios::curve_through(target, n_levels, at - 1.0, odds_ratio));
    let random = (0..fields.size("n_random", CURVES)? as u64)
        .map(|index| scenarios::random_curve(target, n_levels, odds_ratio, seed, index));
    Ok(unnamed_list(placed.chain(random)))
}

pub fn boin_boundaries(fields: &Fields) -> Result<Value> {
    let boin = Boin::new(fields.number("target")?, fields.size("max_n", PATIENTS)?);
    Ok(list!(
        escalate_up_to = boin.escalate_up_to,
        deescalate_from = boin.deescalate_from,
        eliminate_from = doubles(&boin.eliminate_from[1..], |&dlts| dlts.into())
    ))
}

pub fn flag_early_pathways(fields: &Fields) -> Result<Value> {
    let design = input::design(fields)?;
    let flagged = early_cautions(&design)?;
    let decided: Vec<_> = flagged
        .iter()
        .map(|row| (&row.decision, &row.known))
        .collect();
    let numbered = flagged.iter().enumerate();
    let cohorts: Vec<(usize, &EarlyCohort)> = numbered
        .flat_map(|(row, path)| path.cohorts.iter().map(move |cohort| (row, cohort)))
        .collect();
    Ok(list!(
        cohorts = list!(
            row = levels(&cohorts, |cohort| Some(cohort.0)),
            level = levels(&cohorts, |cohort| Some(cohort.1.level)),
            clear = integers(&cohorts, |cohort| cohort.1.clear as u32),
            dlts = integers(&cohorts, |cohort| cohort.1.dlts as u32),
            pending = integers(&cohorts, |cohort| cohort.1.pending as u32)
        ),
        decision = output::decisions(&design, &decided),
        cautions = output::cautions(&design, &decided)
    ))
}
