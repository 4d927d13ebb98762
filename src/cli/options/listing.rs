//! All single-input-change tests and their number: of a circuit's output, or of a typed function.

use crate::failure::Failure;
use faultlab::api::{Differences, FindDifferences, Verdict};
use serde_json::{Value, json};

#[derive(clap::Args)]
pub struct Listing {
    /// The most rows of tests to list for one fault
    #[arg(long, value_name = "N", default_value_t = FindDifferences::default().tests)]
    tests: usize,
    /// The most BDD nodes for one output, beyond which SAT finds one test for each fault [default:
    /// 100000]
    #[arg(long, value_name = "N")]
    pub node_limit: Option<usize>,
}

impl Listing {
    /// The tests of `outputs`, or of all outputs, as JSON and as text.
    pub fn list(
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
        let one = |found: &Differences| {
            json!({
                "output": found.output,
                "count": found.count,
                "faults": found.faults,
            })
        };
        let json = json!({
            "inputs": found[0].inputs,
            "outputs": found.iter().map(one).collect::<Vec<_>>(),
        });
        Ok((
            json,
            format!("Inputs: {}\n", found[0].inputs.join(" "))
                + &found.iter().map(text).collect::<String>(),
        ))
    }
}

fn text(Differences { output, count, faults, .. }: &Differences) -> String {
    let mut text = match count {
        Some(count) => {
            format!(
                "\n{output}: {count} single-input-change {}\n",
                if count == "1" { "test" } else { "tests" }
            )
        }
        None => {
            format!(
                "\n{output}: the BDD is too large to count all tests (--node-limit), so SAT has \
                 looked for one\n"
            )
        }
    };
    let count = |count: &Option<String>, verdict| match count {
        Some(count) => count.clone(),
        None => if verdict == Verdict::Detected { "1 or more" } else { "undecided" }.to_owned(),
    };
    let name_width = faults.iter().map(|fault| fault.fault.chars().count()).max().unwrap_or(0);
    let count_width =
        faults.iter().map(|fault| count(&fault.count, fault.verdict).len()).max().unwrap_or(0);
    for fault in faults {
        let mut tests: Vec<String> =
            fault.tests.iter().map(|[launch, capture]| format!("{launch} -> {capture}")).collect();
        tests.extend((!fault.is_complete && !tests.is_empty()).then(|| "...".to_owned()));
        let tests = tests.join(&format!("\n{}", " ".repeat(name_width + count_width + 6)));
        text += format!(
            "  {:name_width$}  {:>count_width$}  {tests}",
            fault.fault,
            count(&fault.count, fault.verdict)
        )
        .trim_end();
        text.push('\n');
    }
    text
}
