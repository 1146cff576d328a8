//! A snapshot that advances with a trial, against one read afresh.

mod common;

use common::Dice;
use dacrm_core::trial::records::Records;
use dacrm_core::trial::snapshot::Snapshot;
use dacrm_core::trial::tally::{Event, Tally};

fn comparable(snapshot: &Snapshot) -> impl PartialEq + std::fmt::Debug {
    let sorted = |tally: &Tally| {
        let mut tally = tally.clone();
        tally.event_times.sort_by(f64::total_cmp);
        tally
    };
    let tallies = [
        &snapshot.dlt,
        &snapshot.response,
        snapshot.tally(Event::Dlt),
    ]
    .map(sorted);
    let counts = [
        snapshot.n_treated,
        snapshot.n_pending,
        snapshot.n_awaited,
        snapshot.n_counted,
        snapshot.backfill_pending,
    ];
    let by_level = [snapshot.treated.clone(), snapshot.backfill.clone()];
    let current = (
        snapshot.current_level,
        snapshot.rival_levels,
        snapshot.recent_dlt,
    );
    (tallies, counts, by_level, current, snapshot.cohorts_pending)
}

#[test]
fn advancing_equals_reading_afresh() {
    let mut dice = Dice::new(2);
    for turn in 0..900 {
        let design = [Dice::design, Dice::response_design, Dice::group_design][turn % 3](&mut dice);
        let all = dice.records(&design);
        let mut advanced = Snapshot::default();
        advanced.reset(&design.protocol, all.group);
        for step in 0..40 {
            let clock = all.clock.at(all.clock.now * f64::from(step) / 30.0);
            let started = all
                .patients
                .partition_point(|patient| patient.start <= clock.now);
            advanced.advance(&design.protocol, &all.patients[..started], clock);
            let so_far = Records {
                group: all.group,
                ..Records::new(all.patients[..started].to_vec(), clock)
            };
            assert_eq!(
                comparable(&advanced),
                comparable(&Snapshot::new(&design.protocol, &so_far))
            );
        }
    }
}
