//! A simulator's waveform, read in pieces, since it may be larger than memory.

use crate::failure::Failure;
use crate::outputs::is_standard_stream;
use crate::session::Session;
use faultlab::api::{
    FileKind, Init, Recording, RecordingOptions, RecordingReader, SourceFile, recognise,
};
use flate2::bufread::MultiGzDecoder;
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

const PIECE: usize = 1 << 16;
const GZIP: [u8; 2] = [0x1f, 0x8b];

#[derive(clap::Args)]
#[command(next_help_heading = "A waveform as the patterns")]
pub struct WaveformArgs {
    /// The design's instance in it, such as tb.dut [default: the scope with its ports]
    #[arg(long, value_name = "PATH")]
    scope: Option<String>,
    /// The signal that is the clock [default: the design's clock port]
    #[arg(long, value_name = "NAME")]
    clock: Option<String>,
    /// For a delay model, grade every row with the next, not the rows two at a time
    #[arg(long)]
    pub all_pairs: bool,
}

/// Whether the file that starts with `head` is a waveform.
fn is_waveform(name: &str, head: &[u8]) -> bool {
    let mut unpacked = Vec::new();
    if head.starts_with(&GZIP) {
        // The head ends within the stream, which is an error after the bytes that matter.
        let _ = MultiGzDecoder::new(head).take(PIECE as u64).read_to_end(&mut unpacked);
    }
    let text = String::from_utf8_lossy(if unpacked.is_empty() { head } else { &unpacked });
    recognise(&SourceFile::new(name, text)) == FileKind::Vcd
}

impl WaveformArgs {
    /// Nothing if `path` is not a waveform, or is a pipe that could not be looked at and then read
    /// again.
    pub fn read(
        &self,
        session: &mut Session,
        path: Option<&Path>,
        init: Option<Init>,
    ) -> Result<Option<Recording>, Failure> {
        let recording = match path {
            Some(path) if is_standard_stream(path) => {
                self.stream(session, path, io::stdin().lock(), init)?
            }
            Some(path) if path.is_file() => {
                let file = File::open(path).map_err(|error| Failure::file("read", path, &error))?;
                self.stream(session, path, BufReader::with_capacity(PIECE, file), init)?
            }
            _ => None,
        };
        if recording.is_none() && (self.scope.is_some() || self.clock.is_some() || self.all_pairs) {
            let message = "--scope, --clock and --all-pairs are for a waveform";
            return Err(Failure::usage(message, "give a VCD file after --patterns"));
        }
        Ok(recording)
    }

    fn stream(
        &self,
        session: &mut Session,
        path: &Path,
        mut source: impl BufRead,
        init: Option<Init>,
    ) -> Result<Option<Recording>, Failure> {
        let (name, failed) = (path.to_string_lossy(), |error| Failure::file("read", path, &error));
        let head = source.fill_buf().map_err(failed)?;
        if !is_waveform(&name, head) {
            return Ok(None);
        }
        session.protect(path);
        let mut source: Box<dyn BufRead> = match head.starts_with(&GZIP) {
            true => Box::new(BufReader::with_capacity(PIECE, MultiGzDecoder::new(source))),
            false => Box::new(source),
        };
        let mut options = RecordingOptions::default();
        (options.scope, options.clock, options.init) =
            (self.scope.clone(), self.clock.clone(), init);
        let mut reader = RecordingReader::new(&session.design, &name, options);
        loop {
            let piece = source.fill_buf().map_err(failed)?;
            if piece.is_empty() {
                return Ok(Some(reader.finish()?));
            }
            reader.feed(piece)?;
            let length = piece.len();
            source.consume(length);
        }
    }
}
