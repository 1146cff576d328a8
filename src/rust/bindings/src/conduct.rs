//! Calls about one trial's records: what they show, and the fit.

use dacrm_core::analysis::Design;
use dacrm_core::engines::em::Em;
use dacrm_core::engines::exact::latent::Latent;
use dacrm_core::engines::gibbs::{Draws, N_CHAINS};
use dacrm_core::engines::Summarise;
use dacrm_core::error::{Error, Result};
use dacrm_core::model::pending::Pending;
use dacrm_core::model::Method;
use dacrm_core::rules::cautions::{of_patient, of_response, Code};
use dacrm_core::trial::records::{Clock, Patient};
use dacrm_core::trial::snapshot::Snapshot;
use dacrm_core::trial::tally::Event;

use crate::fields::{Fields, REPEATS};
use crate::input;
use crate::summary::summarise;
use crate::value::{doubles, levels, list, texts, unnamed_list, Value};

fn snapshot(fields: &Fields) -> Result<(Design, Snapshot)> {
    let (design, records) = input::trial(fields)?;
    let snapshot = Snapshot::new(&design.protocol, &records);
    Ok((design, snapshot))
}

pub fn observe(fields: &Fields) -> Result<Value> {
    let (design, records) = input::trial(fields)?;
    let (patients, clock, protocol) = (&records.patients, records.clock, &design.protocol);
    type Judge = fn(&Patient, Clock, f64) -> Option<Code>;
    let columns = |view: fn(&Patient) -> Patient, judge: Judge, window: f64| {
        let seen = patients.iter().map(|p| view(p).observe(clock, window));
        let seen: Vec<_> = seen.collect();
        list!(
            state = texts(&seen, |seen| seen.0.name()),
            followup = doubles(&seen, |seen| seen.1),
            caution = texts(patients, |p| judge(p, clock, window).map_or("", Code::name))
        )
    };
    let response = |window| columns(Patient::for_response, of_response, window);
    Ok(list!(
        dlt = columns(|patient| *patient, of_patient, protocol.window),
        response = protocol.efficacy.map_or(list!(), |e| response(e.window))
    ))
}

pub fn fit_exact(fields: &Fields) -> Result<Value> {
    let (design, data) = snapshot(fields)?;
    let analysis = design.analyse(&data)?;
    let response = analysis.response.as_ref().map(|fit| fit as &dyn Summarise);
    let (fits, tail) = ((&*analysis.dlt, response), fields.number("tail")?);
    Ok(summarise(&design, &data, fits, analysis.decision, tail))
}

pub fn fit_gibbs(fields: &Fields) -> Result<Value> {
    let (design, data) = snapshot(fields)?;
    let per_chain = fields.size("n_draws", REPEATS)?.div_ceil(N_CHAINS);
    let (draws, sampled, decision) =
        design.analyse_by_sampling(&data, per_chain, fields.seed()?)?;
    let diagnostics = &sampled.diagnostics;
    let per_unit = |hazards: &Vec<f64>| doubles(hazards, |hazard| hazard / design.dlt.window);
    Ok(list!(
        fit = summarise(
            &design,
            &data,
            (&sampled, None),
            decision,
            fields.number("tail")?
        ),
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
            hazards = unnamed_list(draws.hazards.iter().map(per_unit))
        )
    ))
}

pub fn draws_of_rates(fields: &Fields) -> Result<Value> {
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
    if [draws.member.len(), draws.model.len()] != [draws.a.len(); 2] {
        return Err(Error::Invalid("draws"));
    }
    Ok(list!(
        parameters = unnamed_list(draws.parameters(&design.dlt)),
        rates = unnamed_list(draws.rates(&design.dlt))
    ))
}

pub fn partly_followed(fields: &Fields) -> Result<Value> {
    let (design, data) = snapshot(fields)?;
    let of_response = fields.optional("of_response", Fields::flag)? == Some(true);
    let outcome = design
        .response
        .as_ref()
        .filter(|_| of_response)
        .unwrap_or(&design.dlt);
    let tally = data.tally(outcome.event);
    let (weight, p_event): (Vec<f64>, Vec<f64>) = if outcome.method == Method::Em {
        let em = Em::new(outcome, tally);
        (0..tally.partial.len())
            .map(|index| em.partly_followed(index))
            .unzip()
    } else {
        let pending = Pending::new(outcome, tally)?;
        let weights = tally
            .partial
            .iter()
            .map(|p| pending.weight(outcome, p.followup));
        (
            weights.collect(),
            Latent::new(outcome, tally)?.dlt_probabilities()?,
        )
    };
    Ok(list!(
        row = levels(&tally.partial, |patient| Some(patient.row)),
        weight = weight,
        p_event = p_event
    ))
}

pub fn hazards(fields: &Fields) -> Result<Value> {
    let (design, data) = snapshot(fields)?;
    let moments = Latent::new(&design.dlt, data.tally(Event::Dlt))?.hazards()?;
    Ok(list!(
        prior_mean = doubles(&design.dlt.hazard_prior, |prior| prior.mean()
            / design.dlt.window),
        mean = doubles(&moments, |moments| moments.0 / design.dlt.window),
        sd = doubles(&moments, |moments| moments.1 / design.dlt.window)
    ))
}

pub fn weights(fields: &Fields) -> Result<Value> {
    let (design, data) = snapshot(fields)?;
    let (pending, shares) = (
        Pending::new(&design.dlt, data.tally(Event::Dlt))?,
        fields.numbers("shares")?,
    );
    Ok(list!(
        onset = doubles(&shares, |&share| pending.onset(share)),
        weight = doubles(&shares, |&share| pending.weight(&design.dlt, share))
    ))
}
