//! The likelihood along one curve, with the onset of DLTs maximised out by EM.
//!
//! Given a DLT, onset has a discrete hazard at each time at which one was seen.

use crate::model::curve::Curve;
use crate::trial::records::TIME_TOLERANCE;
use crate::trial::tally::Tally;

/// The steps end once no imputed DLT moves by this much.
const SETTLED: f64 = 1e-10;
const MAX_STEPS: usize = 20_000;
/// With outcomes of one kind only, the maximum lies at no finite `a`. Every rate
/// has reached its limit by here.
pub const FURTHEST: f64 = 32.0;

/// The distinct DLT times with their counts, and how many of those times each
/// partly followed patient has passed.
pub struct Onsets {
    pub times: Vec<(f64, f64)>,
    passed: Vec<usize>,
}

impl Onsets {
    pub fn new(tally: &Tally) -> Self {
        let mut times: Vec<(f64, f64)> = tally.event_times.iter().map(|&t| (t, 1.0)).collect();
        times.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        times.dedup_by(|next, kept| {
            let tied = next.0 - kept.0 <= TIME_TOLERANCE;
            kept.1 += f64::from(tied);
            tied
        });
        let passed = |followup: f64| times.partition_point(|t| t.0 <= followup + TIME_TOLERANCE);
        Self {
            passed: tally.partial.iter().map(|p| passed(p.followup)).collect(),
            times,
        }
    }
}

/// The best onset at one value of `a`.
#[derive(Clone)]
pub struct Point {
    pub a: f64,
    pub ln_likelihood: f64,
    score: f64,
    /// For each partly followed patient: the chance that a DLT to come is still
    /// unseen, and the chance of a DLT.
    pub survival: Vec<f64>,
    pub imputed: Vec<f64>,
}

pub struct Profile<'a> {
    pub curve: &'a Curve,
    pub tally: &'a Tally,
    pub onsets: &'a Onsets,
}

impl Profile<'_> {
    /// For a fixed `a` the likelihood is concave in the onset's probabilities, so
    /// EM finds its one maximum.
    pub fn at(&self, a: f64) -> Point {
        let (curve, tally, onsets) = (self.curve, self.tally, self.onsets);
        let z = curve.at(a);
        let chances = tally.partial.iter().map(|patient| {
            let (ln_dlt, ln_clear) = curve.link.ln_probabilities(z(patient.level));
            (ln_dlt.exp(), ln_clear.exp())
        });
        let chances: Vec<(f64, f64)> = chances.collect();
        let mut imputed: Vec<f64> = chances.iter().map(|chance| chance.0).collect();
        let mut survival = vec![1.0; onsets.times.len() + 1];
        let mut at_risk = survival.clone();
        for _ in 0..MAX_STEPS {
            self.maximise(&imputed, &mut at_risk, &mut survival);
            let mut moved: f64 = 0.0;
            let patients = imputed.iter_mut().zip(&chances).zip(&onsets.passed);
            for ((imputed, &(dlt, clear)), &passed) in patients {
                let unseen = dlt * survival[passed];
                let expected = unseen / (unseen + clear);
                moved = moved.max((std::mem::replace(imputed, expected) - expected).abs());
            }
            if moved < SETTLED {
                break;
            }
        }

        let mut ln_likelihood = curve.ln_likelihood(a, &tally.events, &tally.clear);
        for (time, ends) in onsets.times.iter().zip(survival.windows(2)) {
            ln_likelihood += time.1 * (ends[0] - ends[1]).ln();
        }
        let mut score = 0.0;
        for level in (0..tally.events.len()).filter(|&level| tally.known(level) > 0) {
            let (ln_dlt, ln_clear) = curve.link.ln_probabilities(z(level));
            let surplus = f64::from(tally.events[level]) * ln_clear.exp()
                - f64::from(tally.clear[level]) * ln_dlt.exp();
            score += surplus * curve.link.logit_slope(z(level));
        }
        let survival: Vec<f64> = onsets.passed.iter().map(|&k| survival[k]).collect();
        for ((patient, &(dlt, clear)), unseen) in tally.partial.iter().zip(&chances).zip(&survival)
        {
            let chance = clear + dlt * unseen;
            ln_likelihood += chance.ln();
            score -=
                dlt * clear * (1.0 - unseen) / chance * curve.link.logit_slope(z(patient.level));
        }
        Point {
            a,
            ln_likelihood,
            score,
            survival,
            imputed,
        }
    }

    /// Each hazard becomes its DLTs over the expected number at risk.
    #[inline]
    fn maximise(&self, imputed: &[f64], at_risk: &mut [f64], survival: &mut [f64]) {
        let Onsets { times, passed } = self.onsets;
        at_risk.fill(0.0);
        for (&passed, imputed) in passed.iter().zip(imputed) {
            at_risk[passed] += imputed;
        }
        let mut later = 0.0;
        for (k, time) in times.iter().enumerate().rev() {
            later += time.1 + at_risk[k + 1];
            at_risk[k + 1] = later;
        }
        for (k, time) in times.iter().enumerate() {
            survival[k + 1] = survival[k] * (1.0 - time.1 / at_risk[k + 1]);
        }
    }

    /// Where the score is 0: bracketed by doubling, then by false position.
    pub fn maximum(&self) -> Point {
        if self.tally.event_times.is_empty() {
            return self.at(FURTHEST);
        }
        let mut near = self.at(0.0);
        let mut far = self.at(0.5_f64.copysign(near.score));
        while near.score * far.score > 0.0 {
            if far.a.abs() >= FURTHEST {
                return far;
            }
            let further = self.at(2.0 * far.a);
            near = std::mem::replace(&mut far, further);
        }
        for _ in 0..100 {
            if far.score.abs() < 1e-8 {
                break;
            }
            let next = self.at(far.a - far.score * (far.a - near.a) / (far.score - near.score));
            if next.score * far.score < 0.0 {
                near = far;
            } else {
                // The Illinois step, lest one end stay put.
                near.score *= 0.5;
            }
            far = next;
        }
        far
    }
}
