//! An experiment of the page, read from a link or a project file. The page writes both, in
//! `www/src/share/`.

mod link;

pub use link::find_links;

use crate::source::SourceFile;
use serde_json::Value;

const VERSION: u64 = 1;
const MOST_FILES: usize = 1000;

pub struct Experiment {
    pub files: Vec<SourceFile>,
    /// Settings by group and name. Whoever reads one validates it.
    state: Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unreadable {
    CutLink,
    CutFile,
    TooNew,
    TooLarge,
    Nothing,
}

impl Unreadable {
    /// What is wrong, and what to do.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::CutLink => {
                ("the link is cut off or damaged", "ask for the whole of it, or for a project file")
            }
            Self::CutFile => ("the project file is cut off or damaged", "ask for a new copy"),
            Self::TooNew => ("it was made by a newer FaultLab", "open it with that version"),
            Self::TooLarge => ("the link unpacks to more than 2 MB", "ask for a project file"),
            Self::Nothing => {
                ("it holds no FaultLab link or project file", "ask for the link or the file")
            }
        }
    }
}

pub fn is_project(text: &str) -> bool {
    let body = text.trim_start_matches('\u{feff}').trim_start().strip_prefix('{');
    body.is_some_and(|body| body.trim_start().starts_with("\"faultlab\""))
}

/// Whether `text` is one link and nothing else.
pub fn is_link(text: &str) -> bool {
    let text = text.trim();
    !text.contains(char::is_whitespace) && !find_links(text).is_empty()
}

impl Experiment {
    /// A project file, or the first link in `text`.
    pub fn read(text: &str) -> Result<Self, Unreadable> {
        if !is_project(text) {
            return Self::from_fragment(find_links(text).first().ok_or(Unreadable::Nothing)?);
        }
        let json: Value = serde_json::from_str(text.trim_start_matches('\u{feff}'))
            .map_err(|_| Unreadable::CutFile)?;
        if json["faultlab"].as_u64() > Some(VERSION) {
            return Err(Unreadable::TooNew);
        }
        Self::from_json(json).ok_or(Unreadable::CutFile)
    }

    /// `fragment` is what follows a link's `#`.
    pub fn from_fragment(fragment: &str) -> Result<Self, Unreadable> {
        let json = serde_json::from_str(&link::unpack(fragment)?).ok();
        json.and_then(Self::from_json).ok_or(Unreadable::CutLink)
    }

    fn from_json(mut json: Value) -> Option<Self> {
        let file = |file: &Value| {
            let name = Some(file["name"].as_str()?).filter(|name| !name.is_empty());
            let text = file["text"].as_str()?.replace("\r\n", "\n").replace('\r', "\n");
            Some(SourceFile::new(name.unwrap_or("design.vhd"), text))
        };
        let files = json["files"].as_array().filter(|it| (1..=MOST_FILES).contains(&it.len()))?;
        let files = files.iter().map(file).collect::<Option<_>>()?;
        let state = json.get_mut("state").filter(|state| state.is_object())?.take();
        Some(Self { files, state })
    }

    /// Null if there is no such setting.
    pub fn setting(&self, group: &str, name: &str) -> &Value {
        &self.state[group][name]
    }

    /// Empty if there is no such text.
    pub fn text(&self, group: &str, name: &str) -> &str {
        self.setting(group, name).as_str().unwrap_or_default()
    }

    /// A setting that lists names with values.
    pub fn pairs(&self, group: &str, name: &str) -> impl Iterator<Item = (&str, &str)> {
        let entries = self.setting(group, name).as_array().into_iter().flatten();
        entries.filter_map(|entry| entry["name"].as_str().zip(entry["value"].as_str()))
    }
}
