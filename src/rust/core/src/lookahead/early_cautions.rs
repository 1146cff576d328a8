//! The first few cohorts' outcomes under which a design raises a caution.
//!
//! Every cohort but the last is fully followed. A DLT falls halfway through the
//! window, and a pending patient has been followed for a quarter of it. All are
//! in the first group, nobody responds, and a draw falls on the highest level.

use crate::analysis::{Decider, Design, Grids};
use crate::error::Result;
use crate::rules::cautions::{of_advice, Caution, Code};
use crate::rules::Decision;
use crate::trial::records::{Clock, Patient, Records, Response, Status};
use crate::trial::snapshot::Snapshot;

/// Pathways go on until they have this many patients, and at least two cohorts.
const EARLY_PATIENTS: usize = 12;
/// They also stop at the last depth that keeps the fits, one for each working
/// model, under this.
const MOST_FITS: usize = 25_000;

#[derive(Clone, Copy, Debug)]
pub struct EarlyCohort {
    pub level: usize,
    pub clear: usize,
    pub dlts: usize,
    pub pending: usize,
}

pub struct Flagged {
    pub cohorts: Vec<EarlyCohort>,
    pub known: Snapshot,
    pub decision: Decision,
}

/// Shortest first. A pathway ends at its first caution, unless that is mild.
pub fn early_cautions(design: &Design) -> Result<Vec<Flagged>> {
    let largest = design.protocol.cohort_sizes.iter().max().unwrap_or(&1);
    let grids = Grids::new(EARLY_PATIENTS + 2 * largest);
    let mut decider = Decider::new(design, &grids);
    let (mut flagged, mut fits) = (Vec::new(), 0);
    let most = MOST_FITS / design.dlt.models.len();
    let mut paths: Vec<Vec<EarlyCohort>> = vec![Vec::new()];
    while !paths.is_empty() {
        fits += paths.len();
        let mut open = Vec::new();
        for cohorts in paths {
            let known = Snapshot::new(&design.protocol, &records(design, &cohorts));
            let decision = decider.decide(&known)?;
            let mut cautions = Vec::new();
            of_advice(&design.protocol, &known, &decision, |caution| {
                cautions.push(caution)
            });
            let early = known.n_treated < EARLY_PATIENTS || cohorts.len() < 2;
            // A protocol may mean to allow these, so they must not hide what follows.
            let mild = |caution: &Caution| {
                matches!(
                    caution.code,
                    Code::Tie | Code::SkipsLevel | Code::RiskyStart
                )
            };
            let sound = cautions.iter().all(mild);
            if let (Some(level), 0, true) =
                (decision.highest_next(), known.n_pending, early && sound)
            {
                open.push((
                    cohorts.clone(),
                    level,
                    known.next_cohort_size(&design.protocol, level),
                ));
            }
            if !cautions.is_empty() {
                flagged.push(Flagged {
                    cohorts,
                    known,
                    decision,
                });
            }
        }
        let longer = open.iter().flat_map(|(cohorts, level, size)| {
            outcomes(*level, *size).map(|last| [&cohorts[..], &[last]].concat())
        });
        paths = longer.take(most).collect();
        if fits + paths.len() > most {
            break;
        }
    }
    Ok(flagged)
}

fn outcomes(level: usize, size: usize) -> impl Iterator<Item = EarlyCohort> {
    (0..=size).flat_map(move |pending| {
        (0..=size - pending).map(move |dlts| EarlyCohort {
            level,
            clear: size - pending - dlts,
            dlts,
            pending,
        })
    })
}

fn records(design: &Design, cohorts: &[EarlyCohort]) -> Records {
    let mut patients = Vec::new();
    for cohort in cohorts {
        let kinds = [
            (cohort.clear, 1.0, false),
            (cohort.dlts, 0.5, true),
            (cohort.pending, 0.25, false),
        ];
        for (count, followed, dlt) in kinds {
            let patient = Patient {
                level: cohort.level,
                start: -followed * design.protocol.window,
                end: 0.0,
                dlt,
                response: Response {
                    status: if followed < 0.5 {
                        Status::FromTimes
                    } else {
                        Status::Complete
                    },
                    ..Response::default()
                },
                ..Patient::default()
            };
            patients.resize(patients.len() + count, patient);
        }
    }
    let clock = Clock {
        now: 0.0,
        lag: 0.0,
        dated: false,
    };
    Records::new(patients, clock)
}
