//! All single-input-change tests and their number: of a circuit's output, or of a typed function.

use crate::arguments::{Common, assignment};
use crate::failure::{Answer, Failure, Outcome};
use crate::outputs::{self, Outputs};
use crate::session::Session;
use faultlab::api::{Assignment, Design, Differences, FindDifferences, Generate, Model, Source, SourceFile, Verdict};
use serde_json::{Value, json};
use std::path::PathBuf;

#[derive(clap::Args)]
struct Listing {
    /// The most rows of tests to list for one fault
    #[arg(long, value_name = "N", default_value_t = FindDifferences::default().tests)]
    tests: usize,
    /// The most BDD nodes for one output, beyond which SAT finds one test for each fault [default: 100000]
    #[arg(long, value_name = "N")]
    node_limit: Option<usize>,
}

impl Listing {
    /// The tests of `outputs`, or of all outputs, as JSON and as text.
    fn list(
        &self,
        mut request: FindDifferences,
        outputs: &[String],
        run: impl Fn(FindDifferences) -> Result<Differences, Failure>,
    ) -> Result<(Value, String), Failure> {
        (request.tests, request.setup.delay.node_limit) = (self.tests, self.node_limit);
        let mut of = |output: Option<&String>| {
            request.output = output.cloned();
            run(request.clone())
        };
        let mut found = vec![of(outputs.first())?];
        let all = found[0].outputs.clone();
        for output in &if outputs.is_empty() { &all } else { outputs }[1..] {
            found.push(of(Some(output))?);
        }
        let one = |found: &Differences| json!({"output": found.output, "count": found.count, "faults": found.faults});
        let json = json!({"inputs": found[0].inputs, "outputs": found.iter().map(one).collect::<Vec<_>>()});
        Ok((json, format!("Inputs: {}\n", found[0].inputs.join(" ")) + &found.iter().map(text).collect::<String>()))
    }
}

fn text(Differences { output, count, faults, .. }: &Differences) -> String {
    let mut text = match count {
        Some(count) => {
            format!("\n{output}: {count} single-input-change {}\n", if count == "1" { "test" } else { "tests" })
        }
        None => {
            format!("\n{output}: the BDD is too large to count all tests (--node-limit), so SAT has looked for one\n")
        }
    };
    let count = |count: &Option<String>, verdict| match count {
        Some(count) => count.clone(),
        None => if verdict == Verdict::Detected { "1 or more" } else { "undecided" }.to_owned(),
    };
    let name_width = faults.iter().map(|fault| fault.fault.chars().count()).max().unwrap_or(0);
    let count_width = faults.iter().map(|fault| count(&fault.count, fault.verdict).len()).max().unwrap_or(0);
    for fault in faults {
        let mut tests: Vec<String> =
            fault.tests.iter().map(|[launch, capture]| format!("{launch} -> {capture}")).collect();
        tests.extend((!fault.is_complete && !tests.is_empty()).then(|| "...".to_owned()));
        let tests = tests.join(&format!("\n{}", " ".repeat(name_width + count_width + 6)));
        text += format!("  {:name_width$}  {:>count_width$}  {tests}", fault.fault, count(&fault.count, fault.verdict))
            .trim_end();
        text.push('\n');
    }
    text
}

/// Count and list the single-input-change delay tests of each output, from its BDD
#[derive(clap::Args)]
#[command(after_help = "Example:\n  faultlab bdd c17.bench --output 22")]
pub struct Bdd {
    /// An output bit, or a flip-flop for what it captures; may be repeated [default: all]
    #[arg(long = "output", value_name = "NAME")]
    outputs: Vec<String>,
    /// Hold an input at a value; may be repeated
    #[arg(long, value_name = "PORT=VALUE", value_parser = assignment)]
    set: Vec<Assignment>,
    #[command(flatten)]
    listing: Listing,
    #[command(flatten)]
    common: Common,
}

impl Bdd {
    pub fn run(&self) -> Outcome {
        let session = Session::open(&self.common)?;
        let mut request = FindDifferences::default();
        (request.setup.seed, request.setup.set) = (self.common.seed, self.set.clone());
        let (json, text) = self.listing.list(request, &self.outputs, |request| session.run(request))?;
        session.finish(Answer::Yes, json, &text)
    }
}

/// Count and list the delay tests of a Boolean function, with no circuit
#[derive(clap::Args)]
#[command(after_help = "In a test, - is either value, the same in both vectors.\n\nExamples:\n  \
    faultlab function 'y = a & b | !c'\n  faultlab function \"f(a, b, c) = ab + a'c\" -o f.pat")]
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
        let source = Source::from_function(&self.function).map_err(|error| Failure::refused(&error, &typed))?;
        let design = Design::load(source.clone())?;
        let mut files = Outputs::default();
        files.check([&self.output, &self.bench].into_iter().filter_map(Option::as_deref))?;
        let (json, text) = self.listing.list(FindDifferences::default(), &[], |request| Ok(design.run(request)?))?;
        if let Some(path) = &self.output {
            let mut request = Generate::default();
            (request.setup.model, request.setup.delay.node_limit) = (Model::IoDelay, self.listing.node_limit);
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
