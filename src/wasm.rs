//! The engine as JavaScript sees it: a design, and jobs that the caller steps.
//!
//! Values cross as plain JSON-compatible data, typed by the declarations that `api` generates. A refusal is thrown
//! as an object with `problems`; anything else that is thrown means that this instance is spent.

use crate::api::{self, Decoded, FileKind, Operation, Problem, Progress, Severity, SourceFile, Visitor};
use crate::control::{self, Member};
use js_sys::Uint32Array;
use serde::Serialize;
use serde::de::DeserializeOwned;
use tsify::Tsify;
use wasm_bindgen::prelude::*;

#[wasm_bindgen(start)]
fn report_panics() {
    console_error_panic_hook::set_once();
}

#[wasm_bindgen(typescript_custom_section)]
const STEP: &str = r#"export type Step = { progress: Progress } | { exchange: Uint32Array } | { done: unknown };"#;

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Step {
    Progress(Progress),
    #[serde(with = "serde_wasm_bindgen::preserve")]
    Exchange(JsValue),
    #[serde(with = "serde_wasm_bindgen::preserve")]
    Done(JsValue),
}

fn to_js(value: &impl Serialize) -> JsValue {
    value.serialize(&serde_wasm_bindgen::Serializer::json_compatible()).expect("results are plain data")
}

fn from_js<T: DeserializeOwned>(value: JsValue) -> Result<T, JsValue> {
    serde_wasm_bindgen::from_value(value).map_err(|error| bad_request(error.to_string().trim_start_matches("Error: ")))
}

fn bad_request(reason: &str) -> JsValue {
    let message = format!("the request is malformed: {reason}");
    let problem = Problem { severity: Severity::Error, code: "bad-request", message, help: None, location: None };
    to_js(&api::Error { problems: vec![problem] })
}

fn answer(result: Result<impl Serialize, api::Error>) -> Result<JsValue, JsValue> {
    result.map(|value| to_js(&value)).map_err(|error| to_js(&error))
}

/// A file as text, and what it turns out to be.
#[derive(Serialize, Tsify)]
struct Opened {
    file: SourceFile,
    kind: FileKind,
    warnings: Vec<Problem>,
}

#[wasm_bindgen(unchecked_return_type = "Opened")]
pub fn open_file(name: &str, bytes: &[u8]) -> Result<JsValue, JsValue> {
    let opened = |Decoded { file, warnings, .. }| Opened { kind: api::recognise(&file), file, warnings };
    answer(api::decode(name, bytes).map(opened))
}

/// The VHDL entities that could be the top.
#[wasm_bindgen]
pub fn top_candidates(
    #[wasm_bindgen(unchecked_param_type = "Source")] source: JsValue,
) -> Result<Vec<String>, JsValue> {
    let mut files = from_js::<api::Source>(source)?.files;
    files.retain(|file| api::recognise(file) == FileKind::Vhdl);
    Ok(crate::vhdl::top_candidates(&files))
}

#[wasm_bindgen]
pub struct Design(api::Design);

#[wasm_bindgen]
impl Design {
    #[wasm_bindgen(constructor)]
    pub fn new(#[wasm_bindgen(unchecked_param_type = "Source")] source: JsValue) -> Result<Self, JsValue> {
        api::Design::load(from_js(source)?).map(Self).map_err(|error| to_js(&error))
    }

    #[wasm_bindgen(unchecked_return_type = "Summary")]
    pub fn summary(&self) -> JsValue {
        to_js(&self.0.summary())
    }

    #[wasm_bindgen(unchecked_return_type = "Problem[]")]
    pub fn warnings(&self) -> JsValue {
        to_js(&self.0.warnings())
    }

    /// Starts an operation as member `rank` of a team whose members all start the same one.
    pub fn start(&self, operation: &str, request: JsValue, rank: usize, team_size: usize) -> Result<Job, JsValue> {
        let mut starter = Starter { design: &self.0, request, member: Member { rank, team_size }, job: None };
        api::visit_operation(operation, &mut starter);
        starter.job.unwrap_or_else(|| Err(bad_request(&format!("there is no operation `{operation}`"))))
    }
}

struct Starter<'a> {
    design: &'a api::Design,
    request: JsValue,
    member: Member,
    job: Option<Result<Job, JsValue>>,
}

impl Visitor for Starter<'_> {
    fn visit<O: Operation>(&mut self) {
        let start = |request: O| Job(Box::new(self.design.start(request, self.member)));
        self.job = Some(from_js(self.request.clone()).map(start));
    }
}

/// A job whose result type has been forgotten.
trait AnyJob {
    fn step(&mut self) -> Result<Step, JsValue>;
    fn deliver(&mut self, messages: Vec<Vec<u32>>);
    fn stop(&mut self);
}

impl<T: Serialize> AnyJob for control::Job<Result<T, api::Error>> {
    fn step(&mut self) -> Result<Step, JsValue> {
        Ok(match self.step() {
            control::Step::Progress(progress) => Step::Progress(progress),
            control::Step::Exchange(message) => Step::Exchange(Uint32Array::from(&message[..]).into()),
            control::Step::Done(result) => Step::Done(answer(result)?),
        })
    }

    fn deliver(&mut self, messages: Vec<Vec<u32>>) {
        self.deliver(messages);
    }

    fn stop(&mut self) {
        self.stop();
    }
}

#[wasm_bindgen]
pub struct Job(Box<dyn AnyJob>);

#[wasm_bindgen]
impl Job {
    /// Must not be called again once it has given `done` or thrown.
    #[wasm_bindgen(unchecked_return_type = "Step")]
    pub fn step(&mut self) -> Result<JsValue, JsValue> {
        Ok(to_js(&self.0.step()?))
    }

    /// Hands over the whole team's `exchange` messages, ordered by rank.
    pub fn deliver(&mut self, messages: Vec<Uint32Array>) {
        self.0.deliver(messages.iter().map(Uint32Array::to_vec).collect());
    }

    pub fn stop(&mut self) {
        self.0.stop();
    }
}
