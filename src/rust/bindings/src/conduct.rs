//! Calls about one trial's records: fits and look-ahead.

use dacrm_core::analysis::Design;
use dacrm_core::engines::exact::latent::Latent;
use dacrm_core::engines::gibbs::{Draws, N_CHAINS};
use dacrm_core::engines::Summarise;
use dacrm_core::error::Result;
use dacrm_core::lookahead::next_change::next_change;
use dacrm_core::lookahead::pathways::{self, Cohort, Path};
use dacrm_core::model::pending::Pending;
use dacrm_core::rules::cautions::{of_patient, Code};
use dacrm_core::rules::Decision;
use dacrm_core::trial::snapshot::Snapshot;
use extendr_api::prelude::*;

use crate::fields::Fields;
use crate::input;
use crate::output::{self, decisions, doubles, integers, levels, respond, texts};

fn snapshot(fields: &Fields) -> Result<(Design, Snapshot)> {
    let (design, records) = input::trial(fields)?;
    let snapshot = Snapshot::new(&design.protocol, &records);
    Ok((design, snapshot))
}

#[extendr]
fn observe(input: Robj) -> List {
    respond(&input, |fields| {
        let (design, records) = input::trial(fields)?;
        let patients = records.patients.iter();
        let seen: Vec<_> = patients
            .map(|patient| patient.observe(records.clock, design.protocol.window))
            .collect();
        Ok(list!(
            state = texts(&seen, |seen| seen.0.name()),
            followup = doubles(&seen, |seen| seen.1),
            caution = texts(&records.patients, |patient| {
                of_patient(patient, records.clock, design.protocol.window).map_or("", Code::name)
            })
        ))
    })
}

fn summarise(
    design: &Design,
    data: &Snapshot,
    posterior: &impl Summarise,
    decision: Decision,
    tail: f64,
) -> List {
    let all: Vec<usize> = design.protocol.ladder.doses().collect();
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
            .map_or(List::new(0), |[low, high]| {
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
        backfill_open = all
            .iter()
            .map(|&l| decision.backfill_open.contains(l))
            .collect::<Vec<_>>(),
        close_call = decision.close_call
    )
}

#[extendr]
fn fit_exact(input: Robj) -> List {
    respond(&input, |fields| {
        let (design, data) = snapshot(fields)?;
        let (exact, decision) = design.analyse(&data)?;
        Ok(summarise(
            &design,
            &data,
            &exact,
            decision,
            fields.number("tail")?,
        ))
    })
}

#[extendr]
fn fit_gibbs(input: Robj) -> List {
    respond(&input, |fields| {
        let (design, data) = snapshot(fields)?;
        let per_chain = fields.count("n_draws")?.div_ceil(N_CHAINS);
        let (draws, sampled, decision) =
            design.analyse_by_sampling(&data, per_chain, fields.seed()?)?;
        let diagnostics = &sampled.diagnostics;
        let per_unit = |hazards: &Vec<f64>| doubles(hazards, |hazard| hazard / design.dlt.window);
        Ok(list!(
            fit = summarise(&design, &data, &sampled, decision, fields.number("tail")?),
            diagnostics = list!(
                mean = doubles(diagnostics, |row| row.mean),
                sd = doubles(diagnostics, |row| row.sd),
                mcse = doubles(diagnostics, |row| row.mcse),
                ess = doubles(diagnostics, |row| row.ess),
                rhat = doubles(diagnostics, |row| row.rhat)
            ),
            draws = list!(
                n_chains = N_CHAINS as i32,
                a = doubles(&draws.a, |&a| a),
                member = doubles(&draws.member, |&member| member),
                model = levels(&draws.model, |&model| Some(model)),
                hazards = List::from_values(draws.hazards.iter().map(per_unit))
            )
        ))
    })
}

#[extendr]
fn draws_of_rates(input: Robj) -> List {
    respond(&input, |fields| {
        let design = input::design(&fields.record("design")?)?;
        let a = fields.numbers("a")?;
        let draws = Draws {
            // Version 0.1.0 stored none.
            member: fields
                .optional("member", Fields::numbers)?
                .unwrap_or(vec![0.0; a.len()]),
            model: fields.levels("model", design.dlt.models.len())?,
            hazards: Vec::new(),
            a,
        };
        Ok(list!(
            parameters = List::from_values(draws.parameters(&design.dlt)),
            rates = List::from_values(draws.rates(&design.dlt))
        ))
    })
}

#[extendr]
fn partly_followed(input: Robj) -> List {
    respond(&input, |fields| {
        let (design, data) = snapshot(fields)?;
        let pending = Pending::new(&design.dlt, &data.dlt)?;
        Ok(list!(
            row = levels(&data.dlt.partial, |patient| Some(patient.row)),
            weight = doubles(&data.dlt.partial, |p| pending
                .weight(&design.dlt, p.followup)),
            p_dlt = Latent::new(&design.dlt, &data.dlt)?.dlt_probabilities()?
        ))
    })
}

#[extendr]
fn hazards(input: Robj) -> List {
    respond(&input, |fields| {
        let (design, data) = snapshot(fields)?;
        let moments = Latent::new(&design.dlt, &data.dlt)?.hazards()?;
        Ok(list!(
            prior_mean = doubles(&design.dlt.hazard_prior, |prior| prior.mean()
                / design.dlt.window),
            mean = doubles(&moments, |moments| moments.0 / design.dlt.window),
            sd = doubles(&moments, |moments| moments.1 / design.dlt.window)
        ))
    })
}

#[extendr]
fn weights(input: Robj) -> List {
    respond(&input, |fields| {
        let (design, data) = snapshot(fields)?;
        let (pending, shares) = (
            Pending::new(&design.dlt, &data.dlt)?,
            fields.numbers("shares")?,
        );
        Ok(list!(
            onset = doubles(&shares, |&share| pending.onset(share)),
            weight = doubles(&shares, |&share| pending.weight(&design.dlt, share))
        ))
    })
}

#[extendr]
fn list_pathways(input: Robj) -> List {
    respond(&input, |fields| {
        let (design, records) = input::trial(fields)?;
        let (cohorts, limit) = (fields.count("cohorts")?, fields.count("limit")?);
        let rows = pathways::pathways(&design, &records, cohorts, limit)?;
        let last = |row: &pathways::Pathway| row.path.cohorts.last().copied();
        let pending_dlts = rows
            .iter()
            .map(|row| integers(&row.path.pending_dlts, |&n| n));
        let decided: Vec<_> = rows.iter().map(|row| (&row.decision, &row.known)).collect();
        Ok(list!(
            parent = levels(&rows, |row| row.parent),
            cohort = integers(&rows, |row| row.path.cohorts.len() as u32),
            level = levels(&rows, |row| last(row).map(|cohort| cohort.level)),
            size = integers(&rows, |row| last(row)
                .map_or(0, |cohort| cohort.size as u32)),
            dlts = integers(&rows, |row| last(row)
                .map_or(0, |cohort| cohort.dlts as u32)),
            pending_dlts = List::from_values(pending_dlts),
            probability = doubles(&rows, |row| row.probability),
            decision = decisions(&design, &decided)
        ))
    })
}

#[extendr]
fn follow_path(input: Robj) -> List {
    respond(&input, |fields| {
        let (design, records) = input::trial(fields)?;
        let counts = fields
            .counts("size")?
            .into_iter()
            .zip(fields.counts("dlts")?);
        let cohorts = fields
            .levels("level", design.protocol.n_levels())?
            .into_iter();
        let cohorts = cohorts
            .zip(counts)
            .map(|(level, (size, dlts))| Cohort { level, size, dlts });
        let pending_dlts = fields.numbers("pending_dlts")?.into_iter();
        let path = Path {
            pending_dlts: pending_dlts.map(|n| n as u32).collect(),
            cohorts: cohorts.collect(),
        };
        let future = pathways::follow_path(&design, &records, &path);
        let (known, decision) = pathways::decide_after(&design, &records, &path)?;
        Ok(list!(
            patients = output::patients(&future.patients),
            decision = decisions(&design, &[(&decision, &known)])
        ))
    })
}

#[extendr]
fn find_next_change(input: Robj) -> List {
    respond(&input, |fields| {
        let (design, records) = input::trial(fields)?;
        let change = next_change(&design, &records, fields.optional("tick", Fields::number)?)?;
        let decided = change
            .iter()
            .map(|change| (&change.decision, &change.known));
        Ok(list!(
            delay = doubles(change.as_slice(), |change| change.delay),
            decision = decisions(&design, &decided.collect::<Vec<_>>())
        ))
    })
}

extendr_module! {
    mod conduct;
    fn observe;
    fn fit_exact;
    fn fit_gibbs;
    fn draws_of_rates;
    fn partly_followed;
    fn hazards;
    fn weights;
    fn list_pathways;
    fn follow_path;
    fn find_next_change;
}
