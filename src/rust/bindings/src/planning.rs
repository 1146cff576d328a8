//! Calls made before a trial opens: skeletons, priors and scenarios.

use dacrm_core::analysis::Design;
use dacrm_core::comparators::boin::Boin;
use dacrm_core::lookahead::early_cautions::{early_cautions, EarlyCohort};
use dacrm_core::model::Outcome;
use dacrm_core::planning::{prior, scenarios, skeleton::skeleton};
use extendr_api::prelude::*;

use crate::input;
use crate::output::{self, doubles, integers, levels, respond};

#[extendr]
fn make_skeleton(input: Robj) -> List {
    respond(&input, |fields| {
        Ok(skeleton(
            input::link(fields)?,
            fields.number("target")?,
            fields.number("halfwidth")?,
            fields.count("n_levels")?,
            fields.count("prior_mtd")?.saturating_sub(1),
        ))
    })
}

#[extendr]
fn mtd_distribution(input: Robj) -> List {
    respond(&input, |fields| {
        let Design { protocol, dlt, .. } = input::design(fields)?;
        prior::mtd_distribution(&dlt, &protocol)
    })
}

#[extendr]
fn least_informative_variance(input: Robj) -> List {
    respond(&input, |fields| {
        let Design { protocol, dlt, .. } = input::design(fields)?;
        Ok(prior::least_informative_variance(
            protocol.n_levels(),
            |variance| {
                let models = input::models(fields, &protocol.ladder, variance)?;
                let outcome = Outcome {
                    models,
                    ..dlt.clone()
                };
                prior::mtd_distribution(&outcome, &protocol)
            },
        ))
    })
}

/// The prior's quantiles of each level's rate, one level after another.
#[extendr]
fn prior_quantiles(input: Robj) -> List {
    respond(&input, |fields| {
        let Design { protocol, dlt, .. } = input::design(fields)?;
        prior::rate_quantiles(&dlt, protocol.n_cells(), &fields.numbers("probabilities")?)
    })
}

#[extendr]
fn make_curves(input: Robj) -> List {
    respond(&input, |fields| {
        let (target, odds_ratio) = (fields.number("target")?, fields.number("odds_ratio")?);
        let (n_levels, seed) = (fields.count("n_levels")?, fields.seed()?);
        let placed = fields.numbers("positions")?.into_iter();
        let placed =
            placed.map(|at| scenarios::curve_through(target, n_levels, at - 1.0, odds_ratio));
        let random = (0..fields.count("n_random")? as u64)
            .map(|index| scenarios::random_curve(target, n_levels, odds_ratio, seed, index));
        Ok(List::from_values(placed.chain(random).collect::<Vec<_>>()))
    })
}

#[extendr]
fn boin_boundaries(input: Robj) -> List {
    respond(&input, |fields| {
        let boin = Boin::new(fields.number("target")?, fields.count("max_n")?);
        Ok(list!(
            escalate_up_to = boin.escalate_up_to,
            deescalate_from = boin.deescalate_from,
            eliminate_from = doubles(&boin.eliminate_from[1..], |&dlts| dlts.into())
        ))
    })
}

#[extendr]
fn flag_early_pathways(input: Robj) -> List {
    respond(&input, |fields| {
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
    })
}

extendr_module! {
    mod planning;
    fn make_skeleton;
    fn mtd_distribution;
    fn least_informative_variance;
    fn prior_quantiles;
    fn make_curves;
    fn boin_boundaries;
    fn flag_early_pathways;
}
