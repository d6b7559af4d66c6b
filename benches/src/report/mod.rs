//! Turns measurements into tables, a chart and the performance page.

mod chart;
mod machine;
mod page;
mod ratios;
mod results;
mod tables;
mod text;

pub use page::write_docs;
pub use ratios::ratios;
pub use results::{Measured, Results};
pub use tables::{details, instructions};
pub use text::time;
