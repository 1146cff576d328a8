//! BOIN12's decisions, against those of Lin et al. (2020) and the authors' app as
//! the escalation package (0.2.3) records them. The desirabilities, in percent,
//! are that package's output. N is neither outcome, E a response, T a DLT, B both.

use dacrm_core::comparators::boin12::{Boin12, ByOutcome};

#[test]
fn all_the_published_decisions_are_matched() {
    let rows: Vec<&str> = include_str!("boin12-decisions.csv")
        .lines()
        .skip(1)
        .collect();
    assert_eq!(rows.len(), 120);
    for row in rows {
        let cells: Vec<&str> = row.split(',').collect();
        let number = |column: usize| cells[column].parse::<f64>().unwrap();
        let mut design = Boin12::new(number(0), number(1));
        design.utilities = [[3, 2], [5, 4]].map(|row| row.map(|column| number(column) / 100.0));
        design.bounds = [number(6), number(7)];
        let (mut counts, mut current) = ([ByOutcome::default(); 5], 0);
        for letter in cells[8].chars().filter(|&letter| letter != ' ') {
            match letter.to_digit(10) {
                Some(level) => current = level as usize - 1,
                None => {
                    counts[current][usize::from("TB".contains(letter))]
                        [usize::from("EB".contains(letter))] += 1.0
                }
            }
        }
        assert_eq!(
            design.table(&counts, current),
            Some(number(9) as usize - 1),
            "{row}"
        );
        let tried = counts
            .iter()
            .zip(cells[10].split(';'))
            .filter(|level| *level.0 != ByOutcome::default());
        for (counts, percent) in tried {
            let gap = 100.0 * design.desirability(counts) - percent.parse::<f64>().unwrap();
            assert!(gap.abs() < 1e-6, "{row}");
        }
    }
}
