//! `faultlab paths`: the number of paths, and the longest.

use crate::common::Common;
use crate::failure::{Answer, Outcome};
use crate::options::PathArgs;
use crate::session::Session;
use faultlab::api::ListPaths;
use serde_json::json;

/// Count the paths, and list the longest: ten, unless --longest or --path says otherwise
#[derive(clap::Args)]
#[command(after_help = "Example:\n  faultlab paths c880.bench --longest 5 --delay nand=1.5 \
                        --delay not=0.5")]
pub struct Paths {
    #[command(flatten)]
    paths: PathArgs,
    /// Take only the paths to this output; may be repeated
    #[arg(long, value_name = "PORT")]
    observe: Vec<String>,
    #[command(flatten)]
    common: Common,
}

impl Paths {
    pub fn run(&self) -> Outcome {
        let mut session = Session::open(&self.common)?;
        let mut request = ListPaths::default();
        request.setup.observe = self.observe.clone();
        self.paths.apply(&mut request.setup);
        self.paths.read_delays(&mut session, &mut request.setup)?;
        let list = session.run(request)?;
        let rounded = if list.rounded_count == list.count {
            String::new()
        } else {
            format!(" ({})", list.rounded_count)
        };
        let mut text = format!("Paths: {}{rounded}\n", list.count);
        text.extend((!list.paths.is_empty()).then_some("   Delay  Gates  Path\n"));
        text.extend(
            list.paths.iter().map(|path| {
                format!("{:>8}  {:>5}  {}\n", path.delay, path.nets.len() - 1, path.name)
            }),
        );
        session.finish(Answer::Yes, json!({"count": list.count, "paths": list.paths}), &text)
    }
}
