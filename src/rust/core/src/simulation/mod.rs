//! Trial simulation.

mod accrual;
mod onset;
mod patients;
mod policy;
mod run;
mod scenario;
mod trial;

pub use accrual::{Accrual, Arrival};
pub use onset::Onset;
pub use policy::{Approach, Policy};
pub use run::{Progress, Study, Totals};
pub use scenario::Scenario;
pub use trial::{Conditions, Ending, Simulator};
