//! The simulator's cheap posterior, against the exact one.

mod common;

use common::Dice;
use dacrm_core::posterior::decider::Decider;
use dacrm_core::posterior::exact::Exact;
use dacrm_core::posterior::grid::{Grid, Tables, RATE_ERROR, TAIL_ERROR};
use dacrm_core::posterior::Evidence;
use dacrm_core::rules::decide;
use dacrm_core::snapshot::Snapshot;

#[test]
fn the_grid_keeps_within_half_its_stated_error_and_decides_alike() {
    let mut dice = Dice::new(1);
    let (mut resolved, mut rate_error, mut tail_error) = (0, 0.0_f64, 0.0_f64);
    for _ in 0..500 {
        let design = dice.design();
        let tables = Tables::new(&design, design.max_n.unwrap()).unwrap();
        let mut grid = Grid::new(&design, &tables);
        let mut decider = Decider::new(&design, Some(&tables));
        for _ in 0..20 {
            let snapshot = Snapshot::new(&design, &dice.records(&design));
            let exact = Exact::new(&design, &snapshot).unwrap();
            let (fast, slow) = (
                decider.decide(&snapshot).unwrap(),
                decide(&design, &snapshot, &exact),
            );
            assert_eq!(
                (
                    fast.action,
                    fast.grounds.rule,
                    fast.next_level,
                    fast.mtd_level
                ),
                (
                    slow.action,
                    slow.grounds.rule,
                    slow.next_level,
                    slow.mtd_level
                )
            );
            if !grid.fit(&snapshot).unwrap() || grid.model_in_doubt() {
                continue;
            }
            resolved += 1;
            for level in design.ladder.levels() {
                let tails = [
                    grid.above(level, design.stop_limit()),
                    exact.above(level, design.stop_limit()),
                ];
                rate_error =
                    rate_error.max((grid.rate(level).value - exact.rate(level).value).abs());
                tail_error = tail_error.max((tails[0].value - tails[1].value).abs());
            }
        }
    }
    assert!(resolved > 9000, "{resolved}");
    assert!(rate_error < 0.5 * RATE_ERROR, "{rate_error}");
    assert!(tail_error < 0.5 * TAIL_ERROR, "{tail_error}");
}
