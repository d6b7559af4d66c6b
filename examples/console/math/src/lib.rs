//! An add-on with a new command. Nothing in it is public: the annotations are enough.

use std::sync::Arc;

use console_kit::{About, Command};
use container::{BoxError, Injectable};

#[derive(Injectable)]
#[injectable(singleton)]
struct Precision {
    #[inject(default = 2)]
    decimals: usize,
}

#[derive(Injectable)]
#[injectable(kind = dyn Command, name = "sum", meta = About::new("adds numbers"))]
struct Sum {
    precision: Arc<Precision>,
}

impl Command for Sum {
    fn run(&self, arguments: &[String]) -> Result<String, BoxError> {
        let mut total = 0.0;
        for argument in arguments {
            total += argument.parse::<f64>().map_err(|_| format!("{argument:?} is not a number"))?;
        }
        Ok(format!("{total:.*}", self.precision.decimals))
    }
}
