//! Trial simulation.

mod accrual;
mod conditions;
mod ending;
mod lane;
mod onset;
mod patients;
mod policy;
mod run;
mod scenario;
mod trial;

pub use accrual::{Accrual, Arrival};
pub use conditions::Conditions;
pub use ending::Ending;
pub use onset::Onset;
pub use policy::{Approach, Policy};
pub use run::{Study, Totals};
pub use scenario::{Scenario, Truth};
pub use trial::Simulator;
