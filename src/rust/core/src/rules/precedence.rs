//! The rules in their one order of precedence, safety first:
//!
//! 1. safety stops;
//! 2. forbidden levels, which bind every later step;
//! 3. the sample size;
//! 4. filling the first cohort;
//! 5. waiting for pending patients;
//! 6. the move toward the target, and what blocks an escalation;
//! 7. finishing early.

use super::counts::chance_above;
use super::decision::{Action, Decision, Grounds, Rule};
use super::escalation;
use super::judge::Judge;
use crate::design::{Design, Method};
use crate::posterior::{Evidence, TIE};
use crate::snapshot::Snapshot;

/// Whether nobody can be treated until no patient is pending, whatever the
/// posterior says.
pub fn awaits_all_outcomes(design: &Design, snapshot: &Snapshot) -> bool {
    snapshot.n_pending > 0
        && (design.method == Method::Complete || design.room(snapshot.n_counted) == 0)
}

pub fn decide(design: &Design, snapshot: &Snapshot, evidence: &impl Evidence) -> Decision {
    let judge = Judge::new(&design.ladder, design.target, evidence);
    let model_level = judge.closest(|_| true).unwrap_or(0);
    let mut case = Case {
        design,
        snapshot,
        judge,
        model_level,
        overdosing: 0,
    };
    let current = snapshot.current_level.filter(|_| snapshot.n_treated > 0);
    let mut decision = match current {
        None => case.start(),
        Some(current) => {
            case.find_overdosing();
            let model_step = case.step(current, 1);
            Decision {
                model_step: Some(model_step),
                ..case.carry_on(current, model_step)
            }
        }
    };
    decision.model_level = Some(model_level);
    decision.close_call = case.judge.had_close_call();
    decision
}

struct Case<'a, E> {
    design: &'a Design,
    snapshot: &'a Snapshot,
    judge: Judge<'a, E>,
    model_level: usize,
    /// One bit for each level that overdose control forbids.
    overdosing: u128,
}

impl<E: Evidence> Case<'_, E> {
    /// The protocol chooses the first dose, so the posterior has no say.
    fn start(&self) -> Decision {
        let (ladder, planned) = (&self.design.ladder, self.design.start_level);
        let usable = |&level: &usize| self.is_open(level) && !ladder.raises(planned, level);
        let Some(level) = ladder.levels().rev().find(usable) else {
            return Decision::on(self.prohibition(planned), Action::Stop);
        };
        let grounds = if level == planned {
            Rule::StartLevel.into()
        } else {
            self.prohibition(planned)
        };
        Decision::on(grounds, Action::Start)
            .treating(level)
            .selecting(self.mtd())
    }

    fn carry_on(&self, current: usize, model_step: usize) -> Decision {
        let (design, snapshot, rules) = (self.design, self.snapshot, &self.design.rules);
        let any_pending = snapshot.n_pending > 0;
        let mtd = self.mtd();
        let wait = |grounds: Grounds| Decision::on(grounds, Action::Wait).selecting(mtd);

        if let Some(grounds) = self.safety_stop() {
            // The complete-data method never acts on partial data.
            let patient = rules.wait_to_stop || design.method == Method::Complete;
            if patient && any_pending {
                return wait(grounds);
            }
            return Decision::on(grounds, Action::Stop);
        }
        let Some(best) = mtd else {
            let lowest = design.ladder.levels().find(|&level| self.is_open(level));
            return self.nowhere_to_go(self.prohibition(lowest.unwrap_or(current)), None);
        };
        if design.room(snapshot.n_counted) == 0 {
            return self.finish(Rule::MaxN.into(), best);
        }
        let uneventful = snapshot.dlts[current] == 0 && self.is_allowed(current);
        if uneventful && escalation::in_first_cohort(design, snapshot, current) {
            let grounds = Grounds::new(Rule::FirstCohort, current, snapshot.n_treated as f64);
            return Decision::on(grounds, Action::Stay)
                .treating(current)
                .selecting(mtd);
        }
        if awaits_all_outcomes(design, snapshot) {
            return wait(Rule::AllOutcomes.into());
        }
        let share = snapshot.n_pending as f64 / snapshot.n_treated as f64;
        if rules.max_pending_share.is_some_and(|max| share > max + TIE) {
            return wait(Grounds::new(Rule::PendingShare, current, share));
        }
        let wanted = match rules.max_deescalation {
            1 => model_step,
            max_down => self.step(current, max_down),
        };
        let decision = self.choose_move(current, wanted, mtd);
        let treated = snapshot.treated[best];
        let enough = |stop_n: u32| treated >= stop_n.max(rules.min_at_mtd);
        if decision.next_level == mtd && rules.stop_n.is_some_and(enough) {
            return self.finish(Grounds::new(Rule::StopN, best, treated.into()), best);
        }
        decision
    }

    /// The level within one move that is closest to the target.
    fn step(&self, current: usize, max_down: usize) -> usize {
        let reaches = |level: usize| self.design.ladder.reaches(current, level, max_down);
        if reaches(self.model_level) {
            return self.model_level;
        }
        self.judge.closest(reaches).unwrap_or(current)
    }

    fn choose_move(&self, current: usize, wanted: usize, mtd: Option<usize>) -> Decision {
        let (ladder, judge) = (&self.design.ladder, &self.judge);
        let block = escalation::block(self.design, self.snapshot, current);
        let blocked = |level: usize| block.is_some() && ladder.raises(current, level);
        let grounds = match &block {
            _ if !self.is_allowed(wanted) => self.prohibition(wanted),
            Some(block) if blocked(wanted) && block.wait => {
                return Decision::on(block.grounds, Action::Wait).selecting(mtd);
            }
            Some(block) if blocked(wanted) => block.grounds,
            _ => Rule::Model.into(),
        };
        let max_down = self.design.rules.max_deescalation;
        let usable = |level: usize| self.is_allowed(level) && !blocked(level);
        let near = |level: usize| usable(level) && ladder.reaches(current, level, max_down);
        let below = |level: usize| usable(level) && ladder.is_below(level, current);
        // Past a forbidden level, safety outranks the limit on de-escalation.
        let next = judge
            .closest_up_to(wanted, near)
            .or_else(|| judge.closest_up_to(wanted, below))
            .or_else(|| judge.closest(near));
        let Some(next) = next else {
            return self.nowhere_to_go(grounds, mtd);
        };
        let action = if next == current {
            Action::Stay
        } else if judge.is_more_toxic(current, next) {
            Action::Deescalate
        } else {
            Action::Escalate
        };
        Decision::on(grounds, action).treating(next).selecting(mtd)
    }

    /// Pending outcomes may yet make a level usable, unless all are closed.
    fn nowhere_to_go(&self, grounds: Grounds, mtd: Option<usize>) -> Decision {
        let any_open = self.design.ladder.levels().any(|level| self.is_open(level));
        if self.snapshot.n_pending > 0 && any_open {
            return Decision::on(grounds, Action::Wait).selecting(mtd);
        }
        Decision::on(grounds, Action::Stop)
    }

    fn finish(&self, grounds: Grounds, best: usize) -> Decision {
        if self.snapshot.n_pending > 0 {
            return Decision::on(grounds, Action::Wait).selecting(Some(best));
        }
        let treated = &self.snapshot.treated;
        let tried = |level: usize| treated[level] >= self.design.rules.min_at_mtd;
        let too_few = Grounds::new(Rule::MinAtMtd, best, treated[best].into());
        let eligible = |level: usize| self.is_allowed(level) && tried(level);
        match self.judge.closest_up_to(best, eligible) {
            Some(mtd) if mtd == best => {
                Decision::on(grounds, Action::Complete).selecting(Some(mtd))
            }
            Some(mtd) => Decision::on(too_few, Action::Complete).selecting(Some(mtd)),
            None => Decision::on(too_few, Action::Stop),
        }
    }

    /// The model's choice, or else the best allowed level, looking down first.
    fn mtd(&self) -> Option<usize> {
        let allowed = |level: usize| self.is_allowed(level);
        let lower = self.judge.closest_up_to(self.model_level, allowed);
        lower.or_else(|| self.judge.closest(allowed))
    }

    fn safety_stop(&self) -> Option<Grounds> {
        let (design, snapshot) = (self.design, self.snapshot);
        let by_model = |level| {
            self.judge
                .excess(level, design.target, design.rules.stop_prob)
        };
        let by_counts = |level: usize| {
            let bound = design.rules.count_stop_prob?;
            chance_above(design.target, snapshot.dlts[level], snapshot.known(level))
                .filter(|&chance| chance > bound)
        };
        self.at_every_lowest_level(Rule::StopProb, by_model)
            .or_else(|| self.at_every_lowest_level(Rule::CountStop, by_counts))
    }

    /// Closing levels can leave a grid with several that have no open one below.
    fn at_every_lowest_level(
        &self,
        rule: Rule,
        too_toxic: impl Fn(usize) -> Option<f64>,
    ) -> Option<Grounds> {
        let ladder = &self.design.ladder;
        let mut first = None;
        for level in ladder.levels().filter(|&level| self.is_open(level)) {
            if !(0..level).any(|lower| self.is_open(lower) && ladder.is_below(lower, level)) {
                let chance = too_toxic(level)?;
                first.get_or_insert(Grounds::new(rule, level, chance));
            }
        }
        first
    }

    fn overdose_chance(&self, level: usize) -> Option<f64> {
        let control = self.design.rules.overdose?;
        self.judge
            .excess(level, control.limit, control.max_probability)
    }

    fn find_overdosing(&mut self) {
        for level in self.design.ladder.levels() {
            self.overdosing |= u128::from(self.overdose_chance(level).is_some()) << level;
        }
    }

    fn is_open(&self, level: usize) -> bool {
        !self.snapshot.closed_levels.contains(&level)
    }

    fn is_allowed(&self, level: usize) -> bool {
        self.overdosing >> level & 1 == 0 && self.is_open(level)
    }

    /// Why a level is not allowed.
    fn prohibition(&self, level: usize) -> Grounds {
        let chance = self.is_open(level).then(|| self.overdose_chance(level));
        Grounds {
            rule: chance.map_or(Rule::Closed, |_| Rule::Overdose),
            level: Some(level),
            figure: chance.flatten(),
        }
    }
}
