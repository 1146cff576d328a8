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
use dacrm_core::trial::records::{Clock, Patient, Records, Response, Status};
use dacrm_core::trial::settings::{Efficacy, OverdoseControl, Rules, Select};
use dacrm_core::trial::tally::Event;

use crate::fields::{Fields, INTERVALS, LEVELS, PATIENTS};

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
        "em" => Ok(Method::Em),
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
    let efficacy = fields.optional("efficacy", Fields::record)?;
    let patients = |name| fields.optional(name, |fields, name| fields.size(name, PATIENTS));
    let protocol = Protocol {
        ladder: ladder(fields)?,
        target: fields.number("target")?,
        window,
        start_level: fields.count("start_level")?.wrapping_sub(1),
        cohort_sizes: fields.sizes("cohort_size", PATIENTS)?,
        run_in_size: patients("run_in_size")?,
        max_n: patients("max_n")?,
        awaits_outcomes: method == Method::Complete,
        has_start_up: method == Method::Em,
        efficacy: efficacy.as_ref().map(settings).transpose()?,
        n_groups: fields.size("n_groups", LEVELS)?,
        rules: rules(&fields.record("rules")?, window)?,
        as_first_release: fields.optional("as_first_release", Fields::flag)? == Some(true),
    };
    let dlt = outcome(fields, Event::Dlt, &protocol, method)?;
    let response = efficacy.map(|own| outcome(&own, Event::Response, &protocol, method));
    Design {
        response: response.transpose()?,
        protocol,
        dlt,
    }
    .checked()
}

fn outcome(fields: &Fields, event: Event, protocol: &Protocol, method: Method) -> Result<Outcome> {
    let window = fields.number("window")?;
    // Orderings often tie, and which is first depends on the agents' order.
    let shares_ties = protocol.treats_agents_alike()
        || (event == Event::Response && protocol.efficacy.is_some_and(|e| e.as_published));
    Ok(Outcome {
        event,
        window,
        models: models(fields, &protocol.ladder, fields.number("prior_var")?)?,
        model_choice: match fields.text("model_choice")? {
            "best" if shares_ties => ModelChoice::AllBest,
            "best" => ModelChoice::FirstBest,
            _ => ModelChoice::Average,
        },
        plug_in: fields.text("estimate")? == "plugin",
        hazard_prior: hazard_prior(fields)?,
        method,
        weights: weights(fields, window)?,
    })
}

fn settings(fields: &Fields) -> Result<Efficacy> {
    Ok(Efficacy {
        window: fields.number("window")?,
        min_rate: fields.number("min_rate")?,
        futility_prob: fields.number("futility_prob")?,
        n_randomise: fields.count("n_randomise")?,
        as_published: fields.flag("as_published")?,
    })
}

fn ladder(fields: &Fields) -> Result<Ladder> {
    let first = fields.size("first_agent", LEVELS)?;
    let second = fields.size("second_agent", LEVELS)?;
    if let Some(ranks) = fields.optional("ranks", Fields::numbers)? {
        if ranks.len() % first != 0 {
            return Err(Error::Invalid("ranks"));
        }
        return Ok(Ladder::from_ranks(&ranks.chunks(first).collect::<Vec<_>>()));
    }
    let unlisted = fields
        .optional("unlisted", Fields::numbers)?
        .unwrap_or_default();
    if !LEVELS.contains(&(first * second + unlisted.len())) {
        return Err(Error::Invalid("`design`"));
    }
    Ok(match fields.optional("amounts", Fields::numbers)? {
        Some(listed) => Ladder::with_amounts(&listed, &unlisted),
        None => Ladder::new(first, second),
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
    fields.check_lengths(&["model_prior"], families.len())?;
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
            fields.size("n_intervals", INTERVALS)?,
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
        backfill_response: fields.flag("backfill_response")?,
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

/// An outcome's columns, row by row, as the records of a response hold them.
fn outcomes(fields: &Fields, n_rows: usize) -> Result<Vec<Response>> {
    fields.check_lengths(&["start", "end", "event", "status"], n_rows)?;
    let times = fields
        .numbers("start")?
        .into_iter()
        .zip(fields.numbers("end")?);
    let rows = times
        .zip(fields.numbers("event")?)
        .zip(fields.texts("status")?);
    rows.map(|(((start, end), event), status)| {
        let status = STATUSES.iter().find(|known| known.0 == status);
        Ok(Response {
            start,
            end,
            seen: event > 0.0,
            status: status.ok_or(Error::Invalid("status"))?.1,
        })
    })
    .collect()
}

pub fn records(fields: &Fields, design: &Design) -> Result<Records> {
    let protocol = &design.protocol;
    let doses = fields.levels("level", protocol.ladder.doses().len())?;
    let n_rows = doses.len();
    fields.check_lengths(&["backfill", "group"], n_rows)?;
    let rows = doses
        .into_iter()
        .zip(outcomes(fields, n_rows)?)
        .zip(fields.numbers("backfill")?);
    let rows = rows.zip(fields.levels("group", protocol.n_groups)?);
    let patients = rows.map(|(((level, dlt), backfill), group)| Patient {
        level,
        start: dlt.start,
        end: dlt.end,
        dlt: dlt.seen,
        status: dlt.status,
        backfill: backfill > 0.0,
        group,
        response: Response::default(),
    });
    let mut patients: Vec<Patient> = patients.collect();
    if protocol.efficacy.is_some() {
        let responses = outcomes(&fields.record("response")?, n_rows)?;
        for (patient, response) in patients.iter_mut().zip(responses) {
            patient.response = response;
        }
    }
    let listed = |level: usize| level.checked_sub(1).filter(|&l| l < protocol.n_levels());
    let advised = fields.levels("advised_group", protocol.n_groups)?;
    Ok(Records {
        patients,
        clock: Clock {
            now: fields.number("now")?,
            lag: fields.number("report_lag")?,
            dated: fields.flag("dated")?,
        },
        current_levels: fields
            .counts("current_level")?
            .into_iter()
            .map(listed)
            .collect(),
        closed_levels: fields
            .levels("closed_levels", protocol.n_levels())?
            .into_iter()
            .collect(),
        group: advised.first().copied().unwrap_or(0),
        seed: fields.optional("seed", |fields, _| fields.seed())?,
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
