//! Converts between R lists and `dacrm-core`. R has checked the input.

mod conduct;
mod fields;
mod input;
mod lookahead;
mod output;
mod planning;
mod simulation;
mod study;
mod summary;

use extendr_api::prelude::*;

extendr_module! {
    mod dacrm;
    use conduct;
    use lookahead;
    use planning;
    use simulation;
}
