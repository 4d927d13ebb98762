//! A job, run in slices of time. Its checkpoints stay on this side of the boundary.

use super::values::{answer, to_js};
use crate::api::{self, Progress};
use crate::control::{self, Step};
use js_sys::{Reflect, Uint32Array};
use serde::Serialize;
use wasm_bindgen::prelude::*;
use web_sys::{AbortSignal, Performance};

#[wasm_bindgen(typescript_custom_section)]
const SLICE: &str =
    r#"export type Slice = "paused" | { exchange: Uint32Array } | { done: unknown };"#;

/// Why a slice ended.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Slice {
    Paused,
    #[serde(with = "serde_wasm_bindgen::preserve")]
    Exchange(JsValue),
    #[serde(with = "serde_wasm_bindgen::preserve")]
    Done(JsValue),
}

/// A job whose result type has been forgotten.
trait AnyJob {
    fn step(&mut self) -> Step<Result<JsValue, JsValue>>;
    fn deliver(&mut self, messages: Vec<Vec<u32>>);
    fn stop(&mut self);
}

impl<T: Serialize> AnyJob for control::Job<Result<T, api::Error>> {
    fn step(&mut self) -> Step<Result<JsValue, JsValue>> {
        match self.step() {
            Step::Progress(progress) => Step::Progress(progress),
            Step::Exchange(message) => Step::Exchange(message),
            Step::Done(result) => Step::Done(answer(result)),
        }
    }

    fn deliver(&mut self, messages: Vec<Vec<u32>>) {
        self.deliver(messages);
    }

    fn stop(&mut self) {
        self.stop();
    }
}

#[wasm_bindgen]
pub struct Job {
    job: Box<dyn AnyJob>,
    clock: Performance,
    signal: Option<AbortSignal>,
    /// The latest, with every sample since it was last taken.
    progress: Option<Progress>,
}

impl Job {
    pub fn new<T: Serialize + 'static>(
        job: control::Job<Result<T, api::Error>>,
        signal: Option<AbortSignal>,
    ) -> Self {
        // A window, a worker and Node all have this global, but share no interface that declares
        // it.
        let clock =
            Reflect::get(&js_sys::global(), &"performance".into()).unwrap_throw().unchecked_into();
        Self { job: Box::new(job), clock, signal, progress: None }
    }
}

#[wasm_bindgen]
impl Job {
    /// Works until `performance.now()` has passed `deadline`, or the team must exchange messages.
    /// Must not be called again once it has given `done` or thrown.
    #[wasm_bindgen(unchecked_return_type = "Slice")]
    pub fn run(&mut self, deadline: f64) -> Result<JsValue, JsValue> {
        // No other code runs on this thread during a slice, so the signal cannot change within one.
        if self.signal.as_ref().is_some_and(AbortSignal::aborted) {
            self.job.stop();
        }
        let slice = loop {
            match self.job.step() {
                Step::Done(result) => break Slice::Done(result?),
                Step::Exchange(message) => {
                    break Slice::Exchange(Uint32Array::from(&message[..]).into());
                }
                Step::Progress(mut progress) => {
                    let mut samples =
                        self.progress.take().map_or_else(Vec::new, |earlier| earlier.samples);
                    samples.append(&mut progress.samples);
                    self.progress = Some(Progress { samples, ..progress });
                }
            }
            if self.clock.now() > deadline {
                break Slice::Paused;
            }
        };
        Ok(to_js(&slice))
    }

    /// The progress since the last call, if there is any.
    #[wasm_bindgen(unchecked_return_type = "Progress | undefined")]
    pub fn take_progress(&mut self) -> JsValue {
        self.progress.take().map_or(JsValue::UNDEFINED, |progress| to_js(&progress))
    }

    /// Hands over the whole team's `exchange` messages, ordered by rank.
    pub fn deliver(&mut self, messages: Vec<Uint32Array>) {
        self.job.deliver(messages.iter().map(Uint32Array::to_vec).collect());
    }
}
