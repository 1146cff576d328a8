//! The weights of the TITE-CRM (Cheung and Chappell 2000).

use crate::trial::records::TIME_TOLERANCE;

/// `dlt_times` must be sorted, and `followup` short of the window's end.
pub fn adaptive_weight(dlt_times: &[f64], followup: f64) -> f64 {
    let passed = dlt_times.partition_point(|&time| time <= followup + TIME_TOLERANCE);
    let before = passed.checked_sub(1).map_or(0.0, |last| dlt_times[last]);
    let after = dlt_times.get(passed).copied().unwrap_or(1.0);
    let between = if after > before {
        ((followup - before) / (after - before)).clamp(0.0, 1.0)
    } else {
        1.0
    };
    (passed as f64 + between) / (dlt_times.len() + 1) as f64
}

/// The weight on straight lines between points in order of follow-up.
#[inline]
pub fn joined_weight(points: &[(f64, f64)], followup: f64) -> f64 {
    let mut from = (0.0, 0.0);
    for &to in points.iter().chain(&[(1.0, 1.0)]) {
        if followup < to.0 {
            return from.1 + (to.1 - from.1) * (followup - from.0) / (to.0 - from.0);
        }
        from = to;
    }
    1.0
}
