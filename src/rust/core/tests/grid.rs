//! The simulator's cheap posterior, against the exact one.

mod common;

use common::Dice;
use dacrm_core::analysis::{Analysis, Decider, Design, Grids};
use dacrm_core::engines::grid::{Care, Grid, Tables, COARSE, FINE};
use dacrm_core::model::Method;
use dacrm_core::trial::evidence::Evidence;
use dacrm_core::trial::records::Records;
use dacrm_core::trial::snapshot::Snapshot;
use dacrm_core::trial::tally::Event;

/// The same patients, entering three times as fast, just after the last has started.
fn crowd(records: &mut Records) {
    for patient in &mut records.patients {
        let sooner = 0.7 * patient.start;
        (patient.start, patient.end) = (patient.start - sooner, patient.end - sooner);
        (patient.response.start, patient.response.end) =
            (patient.start, patient.response.end - sooner);
        records.clock.now = patient.start + 0.03;
    }
}

/// Returns the share of fits that the grids resolved, and the largest error as a
/// share of the one stated.
fn compare(dice: &mut Dice, design: &Design, n_trials: usize) -> (f64, f64) {
    let (protocol, limits) = (&design.protocol, design.protocol.limits());
    let max_n = protocol.max_n.unwrap();
    let dlt = &design.dlt;
    let single = Tables::<f32>::new(dlt, max_n, &limits, COARSE);
    let doubles = [COARSE, FINE].map(|fineness| Tables::<f64>::new(dlt, max_n, &limits, fineness));
    let shared = Grids::new(max_n);
    let mut decider = Decider::new(design, &shared);
    let (mut resolved, mut worst) = (0.0, 0.0_f64);
    for trial in 0..n_trials {
        let mut records = dice.records(design);
        if trial % 2 == 1 {
            crowd(&mut records);
        }
        let snapshot = Snapshot::new(protocol, &records);
        let Analysis {
            dlt: exact,
            decision: slow,
            ..
        } = design.analyse(&snapshot).unwrap();
        let fast = decider.decide(&snapshot).unwrap();
        assert_eq!(
            (
                fast.action,
                fast.grounds.rule,
                fast.next_level,
                fast.mtd_level,
                fast.best_level
            ),
            (
                slow.action,
                slow.grounds.rule,
                slow.next_level,
                slow.mtd_level,
                slow.best_level
            )
        );
        if dlt.method == Method::Em {
            continue;
        }
        let mut check = |grid: &dyn Evidence| {
            resolved += 1.0 / (5 * n_trials) as f64;
            for level in (0..protocol.n_cells()).filter(|_| !grid.model_in_doubt()) {
                let tails = limits.iter();
                let tails = tails.map(|&l| (grid.above(level, l), exact.above(level, l)));
                for (cheap, exact) in tails.chain([(grid.rate(level), exact.rate(level))]) {
                    worst = worst.max((cheap.value - exact.value).abs() / cheap.error);
                }
            }
        };
        let tally = snapshot.tally(Event::Dlt);
        if let Some(mut grid) = single.as_ref().map(|tables| Grid::new(dlt, tables)) {
            for care in [Care::LEAST, Care::SOME] {
                if grid.fit(tally, care).unwrap() {
                    check(&grid);
                }
            }
        }
        for (tables, care) in [(0, Care::LEAST), (1, Care::MORE), (1, Care::MOST)] {
            if let Some(mut grid) = doubles[tables]
                .as_ref()
                .map(|tables| Grid::new(dlt, tables))
            {
                if grid.fit(tally, care).unwrap() {
                    check(&grid);
                }
            }
        }
    }
    (resolved, worst)
}

fn check_grids(seed: u64, n_designs: usize, draw: fn(&mut Dice) -> Design, least: f64) {
    let mut dice = Dice::new(seed);
    let (mut resolved, mut worst) = (0.0, 0.0_f64);
    for _ in 0..n_designs {
        let design = draw(&mut dice);
        let found = compare(&mut dice, &design, 20);
        (resolved, worst) = (resolved + found.0 / n_designs as f64, worst.max(found.1));
    }
    assert!(resolved > least && worst < 0.5, "{resolved} {worst}");
}

#[test]
fn the_grids_keep_within_half_their_stated_error_and_decide_alike() {
    check_grids(1, 500, Dice::design, 0.8);
}

#[test]
fn so_do_those_of_a_two_parameter_model() {
    check_grids(4, 40, Dice::blrm_design, 0.8);
}

#[test]
fn so_do_those_with_a_response_or_groups() {
    check_grids(5, 100, Dice::response_design, 0.8);
    // A fifth of these are fitted by EM, which has no grid.
    check_grids(6, 100, Dice::group_design, 0.6);
}

#[test]
fn so_do_those_of_a_large_trial_with_many_pending() {
    check_grids(7, 8, Dice::large_design, 0.6);
}
