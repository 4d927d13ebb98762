//! The rows to apply: given or random.

use crate::failure::Failure;
use crate::session::Session;
use faultlab::api::SourceFile;
use std::path::PathBuf;

#[derive(clap::Args)]
#[group(required = true, multiple = false)]
pub struct Stimuli {
    /// A pattern table, also as CSV, a VCD waveform, or a .test file of Atalanta or HOPE
    #[arg(long, value_name = "F")]
    pub patterns: Option<PathBuf>,
    /// Apply N random rows
    #[arg(long, value_name = "N")]
    random: Option<usize>,
}

impl Stimuli {
    pub fn read(&self, session: &mut Session) -> Result<(Option<SourceFile>, usize), Failure> {
        Ok((
            self.patterns.as_deref().map(|path| session.read(path)).transpose()?,
            self.random.unwrap_or(0),
        ))
    }
}
