//! `faultlab solve`: the values that the design's equations allow.

use crate::common::{Common, assignment, strategy};
use crate::failure::{Answer, Failure, Outcome};
use crate::session::Session;
use faultlab::api::{self, Assignment, Strategy};
use serde_json::{Map, Value, json};

/// Solve the design's equations for whatever is not given
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  faultlab solve alu.vhd --set A=34 --set B=45\n  faultlab \
                        solve alu.vhd --set F=2132")]
pub struct Solve {
    /// The value of an input, output, signal or variable, or with NAME.next a register's next
    /// value; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<Assignment>,
    /// How the equations are solved; bit-by-bit is Zolotorevich's method
    #[arg(long, default_value = "at-once", value_parser = strategy())]
    strategy: Strategy,
    #[command(flatten)]
    common: Common,
}

impl Solve {
    pub fn run(&self) -> Outcome {
        let session = Session::open(&self.common)?;
        let mut request = api::Solve::default();
        (request.set, request.strategy) = (self.set.clone(), self.strategy);
        let solution = session.run(request)?;
        let Some(satisfiable) = solution.satisfiable else {
            return Err(Failure::usage(
                "the solver reached its work limit",
                "give more values, or make the design smaller",
            ));
        };
        if !satisfiable {
            let text = format!(
                "No solution: the design never has the given {}.\n",
                solution.conflict.join(", ")
            );
            return session.finish(
                Answer::No,
                json!({"satisfiable": false, "values": {}, "conflict": solution.conflict}),
                &text,
            );
        }
        let values: Map<String, Value> =
            solution.values.iter().map(|it| (it.name.clone(), it.value.as_str().into())).collect();
        let found = solution.values.iter().filter(|value| !value.given);
        let mut text: String = found.map(|it| format!("{} = {}\n", it.name, it.shown)).collect();
        text += if solution.unique {
            "This is the only solution.\n"
        } else {
            "This is one solution.\n"
        };
        session.finish(
            Answer::Yes,
            json!({"satisfiable": true, "values": values, "unique": solution.unique}),
            &text,
        )
    }
}
