//! `faultlab function`: the delay tests of a typed Boolean function.

use crate::failure::{Answer, Failure, Outcome};
use crate::options::Listing;
use crate::outputs::{self, Outputs};
use faultlab::api::{Design, FindDifferences, Generate, Model, Source, SourceFile};
use std::path::PathBuf;

/// Count and list the delay tests of a Boolean function, with no circuit
#[derive(clap::Args)]
#[command(after_help = "In a test, - is either value, the same in both vectors.\n\nExamples:\n  \
                        faultlab function 'y = a & b | !c'\n  faultlab function \"f(a, b, c) = \
                        ab + a'c\" -o f.pat")]
pub struct Function {
    /// The function, with ! & ^ | or not, and, xor, or; several are separated by ;
    #[arg(value_name = "FUNCTION")]
    function: String,
    /// Write a pattern table with a test for each fault that has one
    #[arg(short, long, value_name = "F")]
    output: Option<PathBuf>,
    /// Write the function as a .bench netlist, for the other commands
    #[arg(long, value_name = "F")]
    bench: Option<PathBuf>,
    #[command(flatten)]
    listing: Listing,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

impl Function {
    pub fn run(&self) -> Outcome {
        let typed = [SourceFile::new("function", &self.function)];
        let source = Source::from_function(&self.function)
            .map_err(|error| Failure::refused(&error, &typed))?;
        let design = Design::load(source.clone())?;
        let mut files = Outputs::default();
        files.check([&self.output, &self.bench].into_iter().filter_map(Option::as_deref))?;
        let (json, text) = self
            .listing
            .list(FindDifferences::default(), &[], |request| Ok(design.run(request)?))?;
        if let Some(path) = &self.output {
            let mut request = Generate::default();
            (request.setup.model, request.setup.delay.node_limit) =
                (Model::IoDelay, self.listing.node_limit);
            files.stage(path, design.run(request)?.table.into());
        }
        if let Some(path) = &self.bench {
            files.stage(path, source.files[0].text.clone().into());
        }
        files.commit()?;
        outputs::print(if self.json { format!("{json}\n") } else { text }.as_bytes())?;
        Ok(Answer::Yes)
    }
}
