//! No rule is ever broken, whatever the other rules and the data.

mod common;

use std::collections::HashSet;

use common::Dice;
use dacrm_core::analysis::{Analysis, Design};
use dacrm_core::engines::Summarise;
use dacrm_core::model::Method;
use dacrm_core::rules::{Action, Decision};
use dacrm_core::trial::snapshot::Snapshot;

/// Pr(p > limit) under a uniform prior, by the midpoint rule.
fn beta_tail(limit: f64, dlts: u32, n: u32) -> f64 {
    let density = |p: f64| p.powi(dlts as i32) * (1.0 - p).powi((n - dlts) as i32);
    let area = |from: f64| {
        let step = (1.0 - from) / 400.0;
        let midpoints = (0..400).map(|i| from + step * (f64::from(i) + 0.5));
        step * midpoints.map(density).sum::<f64>()
    };
    area(limit) / area(0.0)
}

fn check_levels(design: &Design, data: &Snapshot, exact: &dyn Summarise, decision: &Decision) {
    for level in [decision.next_level, decision.mtd_level]
        .into_iter()
        .flatten()
        .chain(decision.backfill_open.iter())
    {
        assert!(!data.closed_levels.contains(level));
        for lower in (0..=level).filter(|&lower| !design.protocol.ladder.raises(level, lower)) {
            let (dlts, known) = (data.dlt.events[lower], data.known(lower));
            let too_high = f64::from(dlts) > design.protocol.target * f64::from(known);
            assert!(!(too_high && data.closed_levels.contains(lower)));
            let n = known + data.dlt.pending[lower];
            if let (Some(bound), 3..) = (design.protocol.rules.eliminate_prob, n) {
                assert!(beta_tail(design.protocol.target, dlts, n) <= bound + 1e-4);
            }
        }
        if let (Some(control), 1..) = (design.protocol.rules.overdose, data.n_treated) {
            assert!(exact.above(level, control.limit).value <= control.max_probability);
        }
    }
    if decision.action == Action::Complete {
        assert_eq!(data.n_pending, 0);
        assert!(data.known(decision.mtd_level.unwrap()) >= design.protocol.rules.min_at_mtd);
    }
    if decision.action == Action::Stop {
        assert_eq!((decision.next_level, decision.mtd_level), (None, None));
    }
}

fn check_move(
    design: &Design,
    data: &Snapshot,
    exact: &dyn Summarise,
    current: usize,
    next: usize,
) {
    let rules = &design.protocol.rules;
    assert!(data.n_counted < design.protocol.max_n.unwrap());
    if data.n_treated >= design.protocol.first_cohort_size() {
        let pending = data.n_pending - data.backfill_pending;
        let treated = data.n_treated as u32 - data.n_backfill();
        assert!(data.dlt.pending[next] < rules.max_pending.unwrap_or(u32::MAX));
        assert!(design.dlt.method != Method::Complete || pending == 0);
        assert!(pending as f64 <= rules.max_pending_share.unwrap_or(1.0) * f64::from(treated));
    }
    assert!(
        data.closed_levels.contains(0)
            || exact.above(0, design.protocol.stop_limit()).value <= rules.stop_prob
    );
    assert!(design
        .protocol
        .ladder
        .reaches(current, next, rules.max_escalation, usize::MAX));
    let unforbidden =
        data.closed_levels.is_empty() && rules.overdose.is_none() && rules.eliminate_prob.is_none();
    if unforbidden && design.response.is_none() {
        assert!(design
            .protocol
            .ladder
            .reaches(current, next, usize::MAX, rules.max_deescalation));
    }
    if !design.protocol.ladder.raises(current, next) {
        return;
    }
    let amounts = design.protocol.ladder.amounts();
    let after_dlt = rules
        .max_increase_after_dlt
        .filter(|_| !data.dlt.event_times.is_empty());
    if let (Some(increase), Some(dose)) = (after_dlt.or(rules.max_increase), amounts.get(next)) {
        let highest = data.treated.iter().rposition(|&n| n > 0).unwrap();
        assert!(*dose <= (1.0 + increase) * amounts[highest]);
    }
    let followed = data.dlt.partial.iter().filter(|patient| {
        patient.level == current && patient.followup >= rules.min_followup.unwrap_or(2.0) - 1e-8
    });
    assert!(data.known(current) + followed.count() as u32 >= rules.min_complete);
    if rules.coherent {
        assert!(!data.recent_dlt);
        assert!(
            f64::from(data.dlt.events[current])
                <= design.protocol.target * f64::from(data.known(current))
        );
    }
}

fn check_backfill(design: &Design, data: &Snapshot, decision: &Decision) {
    let (ladder, rules) = (&design.protocol.ladder, &design.protocol.rules);
    for level in decision.backfill_open.iter() {
        let highest = decision.backfill_level.unwrap();
        assert!(rules.backfills() && !matches!(decision.action, Action::Stop | Action::Complete));
        assert!(ladder.is_below(level, data.current_level.unwrap()));
        assert!(!ladder.is_below(highest, level));
        assert!(!decision
            .next_level
            .is_some_and(|next| ladder.raises(next, level)));
        assert!(data.treated[level] > data.backfill[level]);
        assert!(data.treated[level] < rules.backfill_per_level.unwrap_or(u32::MAX));
        assert!(data.n_backfill() < rules.backfill_total.unwrap_or(u32::MAX));
    }
}

#[test]
fn no_decision_breaks_a_rule() {
    let mut dice = Dice::new(3);
    let mut rules_seen = HashSet::new();
    for _ in 0..10_000 {
        let design = dice.design();
        let data = Snapshot::new(&design.protocol, &dice.records(&design));
        let Analysis {
            dlt: exact,
            decision,
            ..
        } = design.analyse(&data).unwrap();
        rules_seen.insert(decision.grounds.rule.name());
        check_levels(&design, &data, &*exact, &decision);
        check_backfill(&design, &data, &decision);
        if let (Some(current), Some(next)) = (data.current_level, decision.next_level) {
            check_move(&design, &data, &*exact, current, next);
        }
    }
    // All that a design without a response, groups or EM can give.
    assert_eq!(rules_seen.len(), 22, "{rules_seen:?}");
}

#[test]
fn the_best_dose_obeys_every_rule_of_safety() {
    let mut dice = Dice::new(7);
    let mut rules_seen = HashSet::new();
    for _ in 0..4000 {
        let design = dice.response_design();
        let data = Snapshot::new(&design.protocol, &dice.records(&design));
        let Analysis { dlt, decision, .. } = design.analyse(&data).unwrap();
        rules_seen.insert(decision.grounds.rule.name());
        check_backfill(&design, &data, &decision);
        let drawn = (0..decision.chances.len()).filter(|&level| decision.chances[level] > 0.0);
        let given: Vec<usize> = drawn.chain(decision.next_level).collect();
        assert!(
            decision.chances.is_empty()
                || (decision.chances.iter().sum::<f64>() - 1.0).abs() < 1e-12
        );
        for &level in given.iter().chain(&decision.best_level) {
            let as_given = Decision::new(Action::Stay, decision.grounds).treating(level);
            check_levels(&design, &data, &*dlt, &as_given);
            let lowest = (0..level).all(|lower| decision.forbidden.contains(lower));
            let first = data.n_treated < design.protocol.first_cohort_size();
            assert!(lowest || first || dlt.rate(level).value <= design.protocol.target + 1e-9);
        }
        let Some(current) = data.current_level.filter(|_| data.n_treated > 0) else {
            continue;
        };
        for next in given {
            assert!((current + 1..next).all(|passed| data.treated[passed] > 0));
            check_move(&design, &data, &*dlt, current, next);
        }
        assert!(decision.action != Action::Complete || data.n_awaited == 0);
    }
    let own = [
        "n_randomise",
        "untried",
        "futility_prob",
        "binomial_futility",
        "binomial_safety",
    ];
    assert!(
        own.iter().all(|rule| rules_seen.contains(rule)),
        "{rules_seen:?}"
    );
}

#[test]
fn no_group_goes_above_a_more_tolerant_one() {
    let mut dice = Dice::new(8);
    let mut held = 0;
    for _ in 0..3000 {
        let design = dice.group_design();
        let mut records = dice.records(&design);
        let decide = |group| {
            records.group = group;
            let data = Snapshot::new(&design.protocol, &records);
            let analysis = design.analyse(&data).unwrap();
            analysis.decision
        };
        let decisions: Vec<Decision> = (0..design.protocol.n_groups).map(decide).collect();
        for (later, frail) in decisions.iter().enumerate() {
            held += usize::from(frail.grounds.rule.name() == "group_order");
            for fit in &decisions[..later] {
                let reversed =
                    |of: fn(&Decision) -> Option<usize>| of(fit).is_some() && of(frail) > of(fit);
                assert!(
                    !reversed(|d| d.next_level) && !reversed(|d| d.mtd_level),
                    "{fit:?} {frail:?}"
                );
                let stopped = fit.action == Action::Stop && fit.grounds.rule.name() != "min_at_mtd";
                assert!(!stopped || frail.action == Action::Stop);
            }
        }
    }
    assert!(held > 100, "{held}");
}
