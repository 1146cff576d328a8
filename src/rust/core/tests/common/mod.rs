//! Seeded random designs and records.

// Each test uses its own part of this.
#![allow(dead_code)]

use std::sync::Arc;

use dacrm_core::analysis::Design;
use dacrm_core::model::blrm::Blrm;
use dacrm_core::model::curve::{Curve, Link};
use dacrm_core::model::hazard::prior_from_shares;
use dacrm_core::model::prior::Prior;
use dacrm_core::model::{Method, ModelChoice, Outcome, WorkingModel};
use dacrm_core::trial::ladder::{Ladder, Lead};
use dacrm_core::trial::protocol::Protocol;
use dacrm_core::trial::records::{Clock, Patient, Records, Response, Status};
use dacrm_core::trial::settings::{Efficacy, OverdoseControl, Rules, Select};
use dacrm_core::trial::tally::Event;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const LARGE: usize = 240;

pub struct Dice(ChaCha8Rng);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0.random_range(low..high)
    }

    fn below(&mut self, end: usize) -> usize {
        self.0.random_range(0..end)
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.0.random_bool(probability)
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn rules(&mut self) -> Rules {
        Rules {
            stop_prob: self.pick(&[0.8, 0.9, 0.96, 1.0]),
            count_stop_prob: self.chance(0.3).then_some(0.9),
            stop_limit: self.chance(0.2).then_some(0.35),
            eliminate_prob: self.chance(0.3).then_some(0.9),
            max_pending: self.chance(0.3).then_some(2),
            wait_to_stop: self.chance(0.3),
            overdose: self.chance(0.4).then(|| OverdoseControl {
                limit: self.between(0.2, 0.5),
                max_probability: self.between(0.2, 0.7),
            }),
            target_interval: Some([0.16, 0.33]),
            select: self.pick(&[
                Select::Closest,
                Select::Closest,
                Select::Interval,
                Select::Highest,
            ]),
            stop_target_prob: self.chance(0.2).then_some(0.4),
            min_n: self.pick(&[0, 12]),
            max_escalation: self.pick(&[1, 1, 2, 100]),
            max_increase: self.chance(0.3).then_some(1.0),
            max_increase_after_dlt: self.chance(0.2).then_some(0.5),
            backfill_per_level: self.chance(0.3).then_some(6),
            backfill_total: self.chance(0.2).then_some(4),
            backfill_response: false,
            stop_n: self.chance(0.3).then_some(9),
            min_at_mtd: self.pick(&[0, 0, 3, 6]),
            max_pending_share: self.chance(0.2).then_some(0.5),
            min_complete: self.pick(&[0, 0, 1, 3]),
            min_followup: self.chance(0.2).then_some(0.5),
            wait_if_blocked: self.chance(0.5),
            coherent: self.chance(0.3),
            max_deescalation: self.pick(&[1, 1, 2, 100]),
        }
    }

    /// Rates that rise with each agent, in an order that is otherwise random.
    fn skeleton(&mut self, first: usize, second: usize) -> Vec<f64> {
        let (lowest, across, up) = (
            self.between(-4.0, -1.5),
            self.between(0.2, 0.7),
            self.between(0.2, 1.0),
        );
        let logit =
            |level: usize| lowest + across * (level % first) as f64 + up * (level / first) as f64;
        (0..first * second)
            .map(|level| 1.0 / (1.0 + (-logit(level)).exp()))
            .collect()
    }

    pub fn design(&mut self) -> Design {
        let (first, second) = self.pick(&[(1, 1), (3, 1), (4, 1), (6, 1), (6, 1), (3, 2), (3, 3)]);
        let link = self.pick(&[Link::Power, Link::Power, Link::Logistic { intercept: 3.0 }]);
        let variance = self.pick(&[0.05, 0.3, 1.0, 2.0, 2.0, 6.0]);
        let prior = if self.chance(0.2) {
            Prior::Exponential
        } else {
            Prior::Normal { variance }
        };
        let models = (0..self.pick(&[1, 1, 3])).map(|_| WorkingModel {
            family: Arc::new(
                Curve::from_skeleton(link, &self.skeleton(first, second), prior).unwrap(),
            ),
            prior_weight: self.between(0.5, 1.0),
        });
        let models = models.collect();
        let ladder = match second {
            1 => Ladder::with_amounts(&[1.0, 2.0, 3.0, 5.0, 7.0, 12.0][..first], &[]),
            _ => Ladder::new(first, second),
        };
        self.around(ladder, models)
    }

    pub fn large_design(&mut self) -> Design {
        let mut design = self.design();
        design.set_method(Method::Da);
        design.protocol.max_n = Some(LARGE);
        design
    }

    pub fn blrm_design(&mut self) -> Design {
        let mut doses = vec![1.0];
        for _ in 1..self.pick(&[3, 6, 9]) {
            doses.push(doses[doses.len() - 1] * self.between(1.15, 2.5));
        }
        let ref_dose = self.pick(&doses);
        let models = (0..self.pick(&[1, 1, 2])).map(|_| {
            let mean = [self.between(-2.0, 0.0), self.between(-0.3, 1.0)];
            let sd = [self.between(0.7, 2.2), self.between(0.3, 1.1)];
            let blrm = Blrm::new(&doses, ref_dose, mean, sd, self.between(-0.6, 0.4));
            WorkingModel {
                family: Arc::new(blrm.unwrap()),
                prior_weight: self.between(0.5, 1.0),
            }
        });
        let models = models.collect();
        self.around(Ladder::with_amounts(&doses, &[]), models)
    }

    fn around(&mut self, ladder: Ladder, models: Vec<WorkingModel>) -> Design {
        let methods = [
            Method::Tite,
            Method::TiteLinear,
            Method::Observed,
            Method::Complete,
        ];
        let method = if self.chance(0.6) {
            Method::Da
        } else {
            self.pick(&methods)
        };
        let choices = [
            ModelChoice::Average,
            ModelChoice::Average,
            ModelChoice::AllBest,
        ];
        let dlt = Outcome {
            event: Event::Dlt,
            window: 1.0,
            models,
            model_choice: self.pick(&choices),
            plug_in: self.chance(0.2),
            hazard_prior: prior_from_shares(
                &[1.0],
                self.pick(&[1, 3, 9]),
                self.pick(&[0.5, 6.0, 180.0]),
            ),
            method,
            weights: self.pick(&[&[][..], &[(0.2, 0.6), (0.9, 1.0)]]).to_vec(),
        };
        let protocol = Protocol {
            target: self.between(0.1, 0.4),
            window: 1.0,
            start_level: self.below(ladder.n_levels()),
            cohort_sizes: ladder.doses().map(|_| 1 + self.below(3)).collect(),
            run_in_size: self.chance(0.2).then_some(1),
            max_n: Some(10 + self.below(40)),
            awaits_outcomes: method == Method::Complete,
            has_start_up: false,
            efficacy: None,
            n_groups: 1,
            rules: self.rules(),
            as_first_release: false,
            ladder,
        };
        Design {
            protocol,
            dlt,
            response: None,
        }
    }

    /// Five levels under power models, whose skeletons `rates` gives by cell.
    fn power_design(&mut self, skeletons: &[Vec<f64>]) -> Design {
        let prior = Prior::Normal {
            variance: self.pick(&[0.5, 1.34, 2.0]),
        };
        let models = skeletons.iter().map(|rates| WorkingModel {
            family: Arc::new(Curve::from_skeleton(Link::Power, rates, prior).unwrap()),
            prior_weight: 1.0,
        });
        let ladder = Ladder::with_amounts(&[1.0, 2.0, 3.0, 5.0, 7.0], &[]);
        self.around(ladder, models.collect())
    }

    pub fn response_design(&mut self) -> Design {
        let peaks =
            (0..5).map(|k: i32| (0..5).map(move |d: i32| 0.6 - 0.1 * f64::from((d - k).abs())));
        let peaks: Vec<Vec<f64>> = peaks.map(Iterator::collect).collect();
        let skeleton = self.skeleton(5, 1);
        let (mut design, other) = (self.power_design(&[skeleton]), self.power_design(&peaks));
        let (window, rules) = (self.pick(&[0.5, 3.0]), &mut design.protocol.rules);
        rules.stop_target_prob = None;
        rules.backfill_response = self.chance(0.5);
        design.protocol.efficacy = Some(Efficacy {
            window,
            min_rate: self.between(0.1, 0.5),
            futility_prob: self.pick(&[0.7, 0.9]),
            n_randomise: self.pick(&[0, 20]),
            as_published: self.chance(0.2),
        });
        design.response = Some(Outcome {
            event: Event::Response,
            window,
            method: design.dlt.method,
            ..other.dlt
        });
        design
    }

    pub fn group_design(&mut self) -> Design {
        let (n_groups, line) = (self.pick(&[2, 3]), self.skeleton(7, 1));
        let shifted = |shifts: [usize; 3]| {
            shifts[..n_groups]
                .iter()
                .flat_map(|&s| line[s..s + 5].to_vec())
                .collect()
        };
        let mut design =
            self.power_design(&[[0, 0, 0], [0, 1, 1], [0, 1, 2], [0, 2, 2]].map(shifted));
        let rules = &mut design.protocol.rules;
        (rules.backfill_per_level, rules.backfill_total) = (None, None);
        design.protocol.n_groups = n_groups;
        if self.chance(0.2) {
            design.set_method(Method::Em);
        }
        design
    }

    /// Patients in order of entry, who have all started by `now`.
    pub fn records(&mut self, design: &Design) -> Records {
        let (toxicity, pace) = (self.between(0.0, 0.6), self.pick(&[0.1, 0.2, 1.0]));
        let pace = if design.protocol.max_n == Some(LARGE) {
            0.1 * pace
        } else {
            pace
        };
        let statuses = [
            Status::Complete,
            Status::Withdrawn,
            Status::Replaced,
            Status::Excluded,
        ];
        let (mut start, n_groups) = (0.0, design.protocol.n_groups);
        let patients = (0..self.below(design.protocol.max_n.unwrap() + 1)).map(|row| {
            start += self.between(0.0, pace);
            let (dlt, odd) = (self.chance(toxicity), self.chance(0.1));
            Patient {
                level: self.below(design.protocol.n_levels()),
                start,
                end: start
                    + if dlt || odd {
                        self.between(0.0, 1.05)
                    } else {
                        1.0
                    },
                dlt,
                backfill: row > 5 && design.protocol.rules.backfills() && self.chance(0.2),
                status: if odd {
                    self.pick(&statuses)
                } else {
                    Status::FromTimes
                },
                group: if n_groups > 1 {
                    self.below(n_groups)
                } else {
                    0
                },
                response: design
                    .protocol
                    .efficacy
                    .map_or(Response::default(), |efficacy| {
                        let seen = self.chance(0.6 - toxicity);
                        let time = if seen { self.between(0.0, 1.0) } else { 1.0 };
                        Response {
                            start,
                            end: start + time * efficacy.window,
                            seen,
                            status: Status::FromTimes,
                        }
                    }),
            }
        });
        Records {
            patients: patients.collect(),
            clock: Clock {
                now: start + self.pick(&[0.0, 0.1, 0.5, 2.0]),
                lag: self.pick(&[0.0, 0.0, 0.1]),
                dated: true,
            },
            current_levels: Vec::new(),
            group: n_groups - 1,
            seed: Some(1),
            lead: self.pick(&[Lead::FirstAgent, Lead::SecondAgent]),
            closed_levels: design
                .protocol
                .ladder
                .levels()
                .filter(|_| self.chance(0.1))
                .collect(),
        }
    }
}
