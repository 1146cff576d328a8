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
}

impl<'a> Decider<'a> {
    pub fn new(design: &'a Design, tables: Option<&'a Tables>) -> Self {
        let grid = tables.map(|tables| Grid::new(design, tables));
        Self { design, grid }
    }

    /// Any call that the grid's error could change goes to the exact engine.
    pub fn decide(&mut self, snapshot: &Snapshot) -> Result<Decision> {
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
