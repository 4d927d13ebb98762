//! `faultlab classes`: why faults are merged or dropped.

use crate::common::Common;
use crate::failure::{Answer, Outcome};
use crate::options::SetupArgs;
use crate::session::Session;
use faultlab::api::ListClasses;
use serde_json::json;

/// Show the classes of equal stuck-at faults, with the reason for each merge
#[derive(clap::Args)]
#[command(after_help = "Example:\n  faultlab classes c17.bench --collapse dominance")]
pub struct Classes {
    #[command(flatten)]
    setup: SetupArgs,
    #[command(flatten)]
    common: Common,
}

impl Classes {
    pub fn run(&self) -> Outcome {
        let mut session = Session::open(&self.common)?;
        let mut request = ListClasses::default();
        request.setup = self.setup.setup(&mut session)?;
        let found = session.run(request)?;
        let mut text = String::from("A star marks the faults of the list.\n");
        for class in &found.classes {
            text.push('\n');
            for member in &class.members {
                let star = if member.is_listed { '*' } else { ' ' };
                let reason = member.reason.as_ref().map(|reason| format!("    {reason}"));
                text += &format!("{star} {}{}\n", member.fault, reason.unwrap_or_default());
            }
            text.extend(class.dropped.iter().map(|reason| format!("  Dropped. {reason}\n")));
        }
        text.push('\n');
        for (kind, size) in &found.sizes {
            text += &format!("{size} faults are in {}.\n", kind.list_name());
        }
        session.finish(Answer::Yes, json!(found), &text)
    }
}
