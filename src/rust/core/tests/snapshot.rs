//! A snapshot that advances with a trial, against one read afresh.

mod common;

use common::Dice;
use dacrm_core::trial::records::Records;
use dacrm_core::trial::snapshot::Snapshot;

fn comparable(mut snapshot: Snapshot) -> Snapshot {
    snapshot.dlt.event_times.sort_by(f64::total_cmp);
    snapshot
}

#[test]
fn advancing_equals_reading_afresh() {
    let mut dice = Dice::new(2);
    for _ in 0..500 {
        let design = dice.design();
        let all = dice.records(&design);
        let mut advanced = Snapshot::default();
        advanced.reset(design.protocol.n_levels());
        for step in 0..40 {
            let clock = all.clock.at(all.clock.now * f64::from(step) / 30.0);
            let started = all
                .patients
                .partition_point(|patient| patient.start <= clock.now);
            advanced.advance(&design.protocol, &all.patients[..started], clock);
            let so_far = Records {
                patients: all.patients[..started].to_vec(),
                clock,
                current_level: None,
                closed_levels: Default::default(),
                lead: Default::default(),
            };
            assert_eq!(
                comparable(advanced.clone()),
                comparable(Snapshot::new(&design.protocol, &so_far))
            );
        }
    }
}
