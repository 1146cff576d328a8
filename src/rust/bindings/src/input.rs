//! Designs and records, from the lists that R builds.

use std::sync::Arc;

use dacrm_core::analysis::Design;
use dacrm_core::error::{Error, Result};
use dacrm_core::model::blrm::Blrm;
use dacrm_core::model::curve::{Curve, Link};
use dacrm_core::model::hazard::{prior_from_shares, Gamma};
use dacrm_core::model::prior::Prior;
use dacrm_core::model::{Family, Method, ModelChoice, Outcome, WorkingModel};
use dacrm_core::trial::ladder::{Ladder, Lead};
use dacrm_core::trial::protocol::Protocol;
use dacrm_core::trial::records::{Clock, Patient, Records, Status};
use dacrm_core::trial::settings::{OverdoseControl, Rules, Select};
use dacrm_core::trial::tally::Event;

use crate::fields::Fields;

pub const STATUSES: [(&str, Status); 5] = [
    ("", Status::FromTimes),
    ("complete", Status::Complete),
    ("withdrawn", Status::Withdrawn),
    ("replaced", Status::Replaced),
    ("excluded", Status::Excluded),
];

pub fn method(name: &str) -> Result<Method> {
    match name {
        "da" => Ok(Method::Da),
        "tite" => Ok(Method::Tite),
        "tite_linear" => Ok(Method::TiteLinear),
        "observed" => Ok(Method::Observed),
        "complete" => Ok(Method::Complete),
        _ => Err(Error::Invalid("method")),
    }
}

pub fn link(fields: &Fields) -> Result<Link> {
    Ok(match fields.text("model")? {
        "logistic" => Link::Logistic {
            intercept: fields.number("intercept")?,
        },
        _ => Link::Power,
    })
}

pub fn design(fields: &Fields) -> Result<Design> {
    let (method, window) = (method(fields.text("method")?)?, fields.number("window")?);
    let protocol = Protocol {
        ladder: ladder(fields)?,
        target: fields.number("target")?,
        window,
        start_level: fields.count("start_level")?.wrapping_sub(1),
        cohort_sizes: fields.counts("cohort_size")?,
        run_in_size: fields.optional("run_in_size", Fields::count)?,
        max_n: fields.optional("max_n", Fields::count)?,
        awaits_outcomes: method == Method::Complete,
        rules: rules(&fields.record("rules")?, window)?,
        as_first_release: fields.optional("as_first_release", Fields::flag)? == Some(true),
    };
    let dlt = Outcome {
        event: Event::Dlt,
        window,
        models: models(fields, &protocol.ladder, fields.number("prior_var")?)?,
        model_choice: match fields.text("model_choice")? {
            // Orderings often tie, and which is first depends on the agents' order.
            "best" if protocol.treats_agents_alike() => ModelChoice::AllBest,
            "best" => ModelChoice::FirstBest,
            _ => ModelChoice::Average,
        },
        plug_in: fields.text("estimate")? == "plugin",
        hazard_prior: hazard_prior(fields)?,
        method,
        weights: weights(fields, window)?,
    };
    Design { protocol, dlt }.checked()
}

fn ladder(fields: &Fields) -> Result<Ladder> {
    if let Some(ranks) = fields.optional("ranks", Fields::numbers)? {
        let orderings: Vec<&[f64]> = ranks.chunks(fields.count("first_agent")?.max(1)).collect();
        return Ok(Ladder::from_ranks(&orderings));
    }
    let unlisted = fields
        .optional("unlisted", Fields::numbers)?
        .unwrap_or_default();
    Ok(match fields.optional("amounts", Fields::numbers)? {
        Some(listed) => Ladder::with_amounts(&listed, &unlisted),
        None => Ladder::new(fields.count("first_agent")?, fields.count("second_agent")?),
    })
}

pub fn models(fields: &Fields, ladder: &Ladder, prior_var: f64) -> Result<Vec<WorkingModel>> {
    let prior = match fields.optional("prior", |fields, name| {
        Ok(fields.text(name)? == "exponential")
    })? {
        Some(true) => Prior::Exponential,
        _ => Prior::Normal {
            variance: prior_var,
        },
    };
    let families = fields.each("working_models", |model| -> Result<Arc<dyn Family>> {
        Ok(match model.optional("skeleton", Fields::numbers)? {
            Some(skeleton) => Arc::new(Curve::from_skeleton(link(fields)?, &skeleton, prior)?),
            None => Arc::new(Blrm::new(
                ladder.amounts(),
                model.number("ref_dose")?,
                model.pair("mean")?,
                model.pair("sd")?,
                model.number("corr")?,
            )?),
        })
    })?;
    let weighted = families.into_iter().zip(fields.numbers("model_prior")?);
    Ok(weighted
        .map(|(family, prior_weight)| WorkingModel {
            family,
            prior_weight,
        })
        .collect())
}

fn weights(fields: &Fields, window: f64) -> Result<Vec<(f64, f64)>> {
    let Some(points) = fields.optional("tite_weights", Fields::record)? else {
        return Ok(Vec::new());
    };
    let shares = points
        .numbers("time")?
        .into_iter()
        .map(|time| time / window);
    Ok(shares.zip(points.numbers("weight")?).collect())
}

/// R states the prior per `hazard_unit`, and the core per window.
fn hazard_prior(fields: &Fields) -> Result<Vec<Gamma>> {
    let window = fields.number("window_in_hazard_unit")?;
    let Some(shapes) = fields.optional("hazard_shape", Fields::numbers)? else {
        let shares = fields.optional("onset_shares", Fields::numbers)?;
        return Ok(prior_from_shares(
            &shares.unwrap_or(vec![1.0]),
            fields.count("n_intervals")?,
            fields.number("hazard_c")? * window,
        ));
    };
    let pairs = shapes.into_iter().zip(fields.numbers("hazard_rate")?);
    let gamma = |(shape, rate): (f64, f64)| Gamma {
        shape,
        rate: rate / window,
    };
    Ok(pairs.map(gamma).collect())
}

fn rules(fields: &Fields, window: f64) -> Result<Rules> {
    let number = |name| fields.optional(name, Fields::number);
    let overdose = number("overdose_limit")?.zip(number("overdose_prob")?);
    Ok(Rules {
        stop_prob: fields.number("stop_prob")?,
        count_stop_prob: number("count_stop_prob")?,
        stop_limit: number("stop_limit")?,
        eliminate_prob: number("eliminate_prob")?,
        wait_to_stop: fields.flag("wait_to_stop")?,
        overdose: overdose.map(|(limit, max_probability)| OverdoseControl {
            limit,
            max_probability,
        }),
        target_interval: fields.optional("target_interval", Fields::pair)?,
        select: match fields.text("select")? {
            "interval" => Select::Interval,
            "highest" => Select::Highest,
            _ => Select::Closest,
        },
        stop_target_prob: number("stop_target_prob")?,
        min_n: fields.count("min_n")?,
        max_escalation: fields.count("max_escalation")?,
        max_increase: number("max_increase")?,
        max_increase_after_dlt: number("max_increase_after_dlt")?,
        backfill_per_level: number("backfill_per_level")?.map(|n| n as u32),
        backfill_total: number("backfill_total")?.map(|n| n as u32),
        stop_n: number("stop_n")?.map(|n| n as u32),
        min_at_mtd: fields.count("min_at_mtd")? as u32,
        max_pending_share: number("max_pending_share")?,
        max_pending: number("max_pending")?.map(|n| n as u32),
        min_complete: fields.count("min_complete")? as u32,
        min_followup: number("min_followup")?.map(|time| time / window),
        wait_if_blocked: fields.text("if_blocked")? == "wait",
        coherent: fields.flag("coherent")?,
        max_deescalation: fields.count("max_deescalation")?,
    })
}

pub fn records(fields: &Fields, design: &Design) -> Result<Records> {
    let levels = |name| fields.levels(name, design.protocol.n_levels());
    let times = fields.numbers("start")?.into_iter();
    let times = times.zip(fields.numbers("end")?);
    let outcomes = fields.numbers("dlt")?.into_iter();
    let outcomes = outcomes.zip(fields.texts("status")?);
    let doses = fields.levels("level", design.protocol.ladder.doses().len())?;
    let rows = doses.into_iter().zip(times).zip(outcomes);
    let rows = rows.zip(fields.numbers("backfill")?);
    let patients = rows.map(|(((level, (start, end)), (dlt, status)), backfill)| {
        let status = STATUSES.iter().find(|known| known.0 == status);
        Ok(Patient {
            level,
            start,
            end,
            dlt: dlt > 0.0,
            backfill: backfill > 0.0,
            status: status.ok_or(Error::Invalid("status"))?.1,
        })
    });
    Ok(Records {
        patients: patients.collect::<Result<_>>()?,
        clock: Clock {
            now: fields.number("now")?,
            lag: fields.number("report_lag")?,
            dated: fields.flag("dated")?,
        },
        current_level: levels("current_level")?.first().copied(),
        closed_levels: levels("closed_levels")?.into_iter().collect(),
        lead: match fields.optional("second_agent_leads", Fields::flag)? {
            Some(true) => Lead::SecondAgent,
            _ => Lead::FirstAgent,
        },
    })
}

/// The design and the records of a call that has both.
pub fn trial(fields: &Fields) -> Result<(Design, Records)> {
    let design = design(&fields.record("design")?)?;
    let records = records(&fields.record("records")?, &design)?;
    Ok((design, records))
}
