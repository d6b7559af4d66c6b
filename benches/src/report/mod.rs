//! Turns measurements into tables, verdicts, a chart and the performance page.

mod chart;
mod machine;
mod page;
mod results;
mod tables;
mod targets;
mod text;

pub use page::write_docs;
pub use results::Results;
pub use tables::details;
pub use targets::targets;
pub use text::time;
