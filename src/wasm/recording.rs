//! A waveform that the page hands over in pieces.

use super::Design;
use super::values::{answer, from_js, to_js};
use crate::api::{self, Recording};
use serde::Serialize;
use tsify::Tsify;
use wasm_bindgen::prelude::*;

#[derive(Serialize, Tsify)]
struct RecordedTable {
    recording: Recording,
    table: String,
}

#[wasm_bindgen]
pub struct RecordingReader {
    design: api::Design,
    reader: api::RecordingReader,
}

#[wasm_bindgen]
impl RecordingReader {
    #[wasm_bindgen(constructor)]
    pub fn new(
        design: &Design,
        name: &str,
        #[wasm_bindgen(unchecked_param_type = "RecordingOptions")] options: JsValue,
    ) -> Result<Self, JsValue> {
        let reader = api::RecordingReader::new(&design.0, name, from_js(options)?);
        Ok(Self { design: design.0.clone(), reader })
    }

    pub fn feed(&mut self, piece: &[u8]) -> Result<(), JsValue> {
        self.reader.feed(piece).map_err(|error| to_js(&error))
    }

    #[wasm_bindgen(unchecked_return_type = "RecordedTable")]
    pub fn finish(self) -> Result<JsValue, JsValue> {
        let with_table = |recording: Recording| {
            Ok(RecordedTable { table: recording.table(&self.design)?, recording })
        };
        answer(self.reader.finish().and_then(with_table))
    }
}
