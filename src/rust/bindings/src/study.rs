//! A simulation study, from the list that R builds.

use dacrm_core::error::Result;
use dacrm_core::simulation::{
    Accrual, Approach, Arrival, Conditions, Onset, Policy, Scenario, Study,
};

use crate::fields::Fields;
use crate::input;

pub fn read(fields: &Fields) -> Result<Study> {
    let design = input::design(&fields.record("design")?)?;
    let methods = fields.texts("methods")?.into_iter();
    let policies = methods.map(|method| Policy::new(&design, approach(method)?));
    Ok(Study {
        policies: policies.collect::<Result<_>>()?,
        scenarios: scenarios(fields)?,
        conditions: conditions(fields)?,
        seed: fields.seed()?,
    })
}

fn approach(method: &str) -> Result<Approach> {
    Ok(match method {
        "3+3" => Approach::ThreePlusThree,
        "boin" => Approach::Boin,
        "tite_boin" => Approach::TiteBoin,
        "benchmark" => Approach::Benchmark,
        method => Approach::Crm(input::method(method)?),
    })
}

pub fn scenarios(fields: &Fields) -> Result<Vec<Scenario>> {
    let late_share = fields.number("late_share")?;
    let onsets = fields.each("onsets", |onset| {
        Ok(match onset.text("family")? {
            "weibull" => Onset::Weibull { late_share },
            "loglogistic" => Onset::LogLogistic { late_share },
            "uniform" => Onset::Uniform,
            _ => Onset::Table(onset.numbers("table")?.into()),
        })
    })?;
    let (target, margin) = (fields.number("target")?, fields.number("margin")?);
    let truths = fields.numbers("truth")?;
    let truths = truths.chunks(onsets.len().max(1));
    truths
        .map(|truth| Scenario::new(truth.to_vec(), &onsets, target, margin))
        .collect()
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
        dropout: fields.number("dropout")?,
        replace_dropouts: fields.flag("replace_dropouts")?,
        report_lag: fields.number("report_lag")?,
        cohort_sizes: fields.each("sizes_by_level", |level| level.counts("sizes"))?,
    })
}
