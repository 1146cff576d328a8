//! The order that orderings imply, against ladders whose order is known.

use dacrm_core::trial::ladder::Ladder;

fn assert_alike(found: &Ladder, expected: &Ladder) {
    assert_eq!(found.is_partial(), expected.is_partial());
    for from in expected.levels() {
        for to in expected.levels() {
            assert_eq!(found.raises(from, to), expected.raises(from, to));
            for steps in 1..4 {
                let reaches = |ladder: &Ladder| ladder.reaches(from, to, steps, usize::MAX);
                assert_eq!(reaches(found), reaches(expected), "{from} to {to}");
            }
        }
    }
}

#[test]
fn rows_and_columns_imply_their_grid() {
    for (first, second) in [(1, 1), (5, 1), (2, 2), (3, 2), (3, 4)] {
        let levels = 0..first * second;
        let by_rows: Vec<f64> = levels.clone().map(|level| level as f64).collect();
        let by_columns: Vec<f64> = levels
            .map(|l| (l % first * second + l / first) as f64)
            .collect();
        assert_alike(
            &Ladder::from_ranks(&[&by_rows, &by_columns]),
            &Ladder::new(first, second),
        );
    }
}

#[test]
fn a_move_between_branches_climbs_from_their_fork() {
    // 0 < 1 < 3 < 4, and 0 < 2 < 4.
    let ladder = Ladder::from_ranks(&[&[0.0, 1.0, 3.0, 2.0, 4.0], &[0.0, 2.0, 1.0, 3.0, 4.0]]);
    let in_reach = |from| -> Vec<usize> {
        ladder
            .levels()
            .filter(|&to| ladder.reaches(from, to, 1, 1))
            .collect()
    };
    assert_eq!(in_reach(0), [0, 1, 2]);
    assert_eq!(in_reach(1), [0, 1, 2, 3]);
    assert_eq!(in_reach(2), [0, 1, 2, 4]);
    assert_eq!(in_reach(4), [2, 3, 4]);
}
