//! Values on their way across the boundary.

use crate::api::{self, Problem, Severity};
use serde::Serialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::JsValue;

pub fn to_js(value: &impl Serialize) -> JsValue {
    value
        .serialize(&serde_wasm_bindgen::Serializer::json_compatible())
        .expect("results are plain data")
}

pub fn from_js<T: DeserializeOwned>(value: JsValue) -> Result<T, JsValue> {
    serde_wasm_bindgen::from_value(value)
        .map_err(|error| bad_request(error.to_string().trim_start_matches("Error: ")))
}

pub fn bad_request(reason: &str) -> JsValue {
    let message = format!("the request is malformed: {reason}");
    let problem = Problem {
        severity: Severity::Error,
        code: "bad-request",
        message,
        help: None,
        location: None,
    };
    to_js(&api::Error { problems: vec![problem] })
}

pub fn answer(result: Result<impl Serialize, api::Error>) -> Result<JsValue, JsValue> {
    result.map(|value| to_js(&value)).map_err(|error| to_js(&error))
}
