//! A simulation study, from the list that R builds.

use dacrm_core::error::{Error, Result};
use dacrm_core::simulation::{
    Accrual, Approach, Arrival, Conditions, Onset, Policy, Scenario, Study, Truth,
};

use crate::fields::{Fields, PATIENTS};
use crate::input;

pub fn read(fields: &Fields) -> Result<Study> {
    let design = input::design(&fields.record("design")?)?;
    let methods = fields.texts("methods")?.into_iter();
    let policies = methods.map(|method| Policy::new(&design, approach(method)?));
    let study = Study {
        policies: policies.collect::<Result<_>>()?,
        scenarios: scenarios(fields)?,
        conditions: conditions(fields)?,
        seed: fields.seed()?,
    };
    let n_groups = design.protocol.n_groups;
    let whole =
        study.conditions.group_shares.len() == n_groups && study.scenarios.len() % n_groups == 0;
    whole
        .then_some(study)
        .ok_or(Error::Invalid("`group_shares`"))
}

fn approach(method: &str) -> Result<Approach> {
    Ok(match method {
        "3+3" => Approach::ThreePlusThree,
        "boin" => Approach::Boin,
        "tite_boin" => Approach::TiteBoin,
        "boin12" => Approach::Boin12,
        "benchmark" => Approach::Benchmark,
        method => Approach::Crm(input::method(method)?),
    })
}

/// An outcome's truth in each scenario.
fn truths(fields: &Fields) -> Result<Vec<Truth>> {
    let late_share = fields.number("late_share")?;
    let onsets = fields.each("onsets", |onset| {
        Ok(match onset.text("family")? {
            "weibull" => Onset::Weibull { late_share },
            "loglogistic" => Onset::LogLogistic { late_share },
            "uniform" => Onset::Uniform,
            _ => Onset::Table(onset.numbers("table")?.into()),
        })
    })?;
    let rates = fields.numbers("truth")?;
    let scenarios = rates.chunks(onsets.len().max(1));
    scenarios.map(|rates| Truth::new(rates, &onsets)).collect()
}

pub fn scenarios(fields: &Fields) -> Result<Vec<Scenario>> {
    let (target, margin) = (fields.number("target")?, fields.number("margin")?);
    let dlts = truths(fields)?.into_iter();
    let Some(response) = fields.optional("response", Fields::record)? else {
        return Ok(dlts
            .map(|dlt| Scenario::for_mtd(dlt, target, margin))
            .collect());
    };
    let min_rate = response.number("min_rate")?;
    let seek = |(dlt, response)| Scenario::for_best_dose(dlt, response, target + margin, min_rate);
    Ok(dlts.zip(truths(&response)?).map(seek).collect())
}

fn conditions(fields: &Fields) -> Result<Conditions> {
    let rate = fields.number("accrual_rate")?;
    Ok(Conditions {
        accrual: Accrual {
            arrival: match fields.text("arrival")? {
                "fixed" => Arrival::Fixed,
                "poisson" => Arrival::Poisson,
                _ => Arrival::Cohort,
            },
            rate,
            min_gap: fields.number("min_gap")?,
            turn_away: fields.text("when_suspended")? == "turn_away",
            queue_gap: fields.number("one_day")?.min(1.0 / rate),
        },
        group_shares: fields
            .optional("group_shares", Fields::numbers)?
            .unwrap_or(vec![1.0]),
        association: fields
            .optional("association", Fields::number)?
            .unwrap_or(1.0),
        dropout: fields.number("dropout")?,
        replace_dropouts: fields.flag("replace_dropouts")?,
        report_lag: fields.number("report_lag")?,
        cohort_sizes: fields.each("sizes_by_level", |level| level.sizes("sizes", PATIENTS))?,
    })
}
