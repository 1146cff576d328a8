//! A fit and its decision, as the columns that R expects.

use dacrm_core::analysis::Design;
use dacrm_core::engines::Summarise;
use dacrm_core::model::pending::Pending;
use dacrm_core::rules::Decision;
use dacrm_core::trial::snapshot::Snapshot;

use crate::output::{self, decisions};
use crate::value::{doubles, integers, levels, list, Value};

fn summarise_response(
    design: &Design,
    data: &Snapshot,
    posterior: &dyn Summarise,
    decision: &Decision,
    tail: f64,
) -> Value {
    let all: Vec<usize> = design.protocol.ladder.levels().collect();
    let min_rate = design.protocol.efficacy.map_or(0.0, |e| e.min_rate);
    let chance = |&level: &usize| match decision.chances.get(level) {
        Some(&chance) => chance,
        None => f64::from(decision.next_level == Some(level)),
    };
    let b = posterior.parameter(0, tail);
    let weight: Option<f64> = design.response.as_ref().and_then(|outcome| {
        let pending = Pending::new(outcome, &data.response).ok()?;
        let partial = data.response.partial.iter();
        Some(partial.map(|p| pending.weight(outcome, p.followup)).sum())
    });
    list!(
        columns = list!(
            n_evaluable = integers(&all, |&level| {
                let partial = data.response.partial.iter().filter(|p| p.level == level);
                data.response.known(level) + partial.count() as u32
            }),
            n_response = integers(&data.response.events, |&n| n),
            n_response_pending = integers(&data.response.pending, |&n| n),
            e_mean = doubles(&all, |&level| posterior.rate(level).value),
            e_lower = doubles(&all, |&level| posterior.rate_quantile(level, tail)),
            e_upper = doubles(&all, |&level| posterior.rate_quantile(level, 1.0 - tail)),
            p_futile = doubles(&all, |&level| 1.0 - posterior.above(level, min_rate).value),
            admissible = all
                .iter()
                .map(|&l| decision.admissible.contains(l))
                .collect::<Vec<_>>(),
            p_assign = doubles(&all, chance)
        ),
        weight = weight,
        b = list!(mean = b.mean, sd = b.sd, lower = b.lower, upper = b.upper),
        model_probabilities = posterior.model_probabilities().to_vec()
    )
}

/// The fit, as the snapshot's group sees it.
pub fn summarise(
    design: &Design,
    data: &Snapshot,
    (posterior, response): (&dyn Summarise, Option<&dyn Summarise>),
    decision: Decision,
    tail: f64,
) -> Value {
    let doses = design.protocol.ladder.doses();
    let all: Vec<usize> = doses
        .clone()
        .map(|d| design.protocol.cell(data.group, d))
        .collect();
    let names = design.dlt.models[0].family.parameter_names();
    let parameters: Vec<_> = (0..names.len())
        .map(|i| posterior.parameter(i, tail))
        .collect();
    let limit = design
        .protocol
        .rules
        .overdose
        .map_or(design.protocol.target, |rule| rule.limit);
    list!(
        n = integers(&data.treated, |&n| n),
        n_dlt = integers(&data.dlt.events, |&n| n),
        n_pending = integers(&data.dlt.pending, |&n| n),
        p_mean = doubles(&all, |&level| posterior.rate(level).value),
        p_lower = doubles(&all, |&level| posterior.rate_quantile(level, tail)),
        p_upper = doubles(&all, |&level| posterior.rate_quantile(level, 1.0 - tail)),
        p_overdose = doubles(&all, |&level| posterior
            .above(level, design.protocol.target)
            .value),
        p_over_limit = doubles(&all, |&level| posterior.above(level, limit).value),
        interval = design
            .protocol
            .rules
            .target_interval
            .map_or(list!(), |[low, high]| {
                let above = |level: usize, limit: f64| posterior.above(level, limit).value;
                list!(
                    p_under = doubles(&all, |&level| 1.0 - above(level, low)),
                    p_target = doubles(&all, |&level| (above(level, low) - above(level, high))
                        .max(0.0)),
                    p_excess = doubles(&all, |&level| above(level, high))
                )
            }),
        parameters = names.to_vec(),
        a = list!(
            mean = doubles(&parameters, |p| p.mean),
            sd = doubles(&parameters, |p| p.sd),
            lower = doubles(&parameters, |p| p.lower),
            upper = doubles(&parameters, |p| p.upper)
        ),
        model_probabilities = posterior.model_probabilities().to_vec(),
        decision = decisions(design, &[(&decision, data)]),
        cautions = output::cautions(design, &[(&decision, data)]),
        forbidden = levels(&decision.forbidden.iter().collect::<Vec<_>>(), |&l| Some(l)),
        backfill_open = doses
            .map(|l| decision.backfill_open.contains(l))
            .collect::<Vec<_>>(),
        response = response.map_or(list!(), |response| summarise_response(
            design, data, response, &decision, tail
        )),
        close_call = decision.close_call
    )
}
