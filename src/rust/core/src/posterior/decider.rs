//! The exact engine's decisions, at the grid's speed.

use super::exact::Exact;
use super::grid::{Grid, Tables};
use crate::design::Design;
use crate::error::Result;
use crate::rules::{decide, Decision};
use crate::snapshot::Snapshot;

pub struct Decider<'a> {
    design: &'a Design,
    grid: Option<Grid<'a>>,
    /// By number treated. Until their first DLT, many trials run alike.
    before_any_dlt: Vec<Option<(Snapshot, Decision)>>,
}

impl<'a> Decider<'a> {
    pub fn new(design: &'a Design, tables: Option<&'a Tables>) -> Self {
        let grid = tables.map(|tables| Grid::new(design, tables));
        Self {
            design,
            grid,
            before_any_dlt: Vec::new(),
        }
    }

    pub fn decide(&mut self, snapshot: &Snapshot) -> Result<Decision> {
        if !snapshot.dlt_times.is_empty() {
            return self.work_out(snapshot);
        }
        let slot = snapshot.n_treated;
        if self.before_any_dlt.len() <= slot {
            self.before_any_dlt.resize(slot + 1, None);
        }
        match &self.before_any_dlt[slot] {
            Some((seen, decision)) if seen == snapshot => Ok(*decision),
            Some(_) => self.work_out(snapshot),
            None => {
                let decision = self.work_out(snapshot)?;
                self.before_any_dlt[slot] = Some((snapshot.clone(), decision));
                Ok(decision)
            }
        }
    }

    /// Any call that the grid's error could change goes to the exact engine.
    fn work_out(&mut self, snapshot: &Snapshot) -> Result<Decision> {
        if let Some(grid) = &mut self.grid {
            if grid.fit(snapshot)? {
                let decision = decide(self.design, snapshot, grid);
                if !decision.close_call {
                    return Ok(decision);
                }
            }
        }
        let exact = Exact::new(self.design, snapshot)?;
        Ok(decide(self.design, snapshot, &exact))
    }
}
