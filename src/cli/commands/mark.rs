//! `faultlab mark`: a class table from hand-ins.

use crate::failure::{Answer, Failure, Outcome};
use crate::outputs::{self, Outputs};
use crate::project;
use faultlab::api::{self, HandIn, Marked, Marks, SourceFile};
use flate2::bufread::DeflateDecoder;
use rawzip::{CompressionMethod, ZipArchive};
use serde_json::json;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// No project file that the page can hold is larger.
const MOST_BYTES: u64 = 64 << 20;
/// For all files together, since a small archive may unpack to any size.
const MOST_BYTES_IN_ALL: u64 = 1 << 30;
/// Of folders and archives within one another.
const MOST_DEPTH: usize = 8;

/// Mark hand-ins by your own copy of an exercise
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  faultlab mark week1.faultlab.json hand-ins.zip --csv \
                        marks.csv\n  faultlab mark week1.faultlab.json links.txt")]
pub struct Mark {
    /// The exercise that the students were given: its file or its link
    exercise: PathBuf,
    /// Links, project files, texts with links, and folders or zips of them; - is standard input
    #[arg(required = true, value_name = "HAND-IN")]
    hand_ins: Vec<PathBuf>,
    /// Write the class table for a spreadsheet
    #[arg(long, value_name = "F")]
    csv: Option<PathBuf>,
    /// Print the result as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Default)]
struct Pile {
    hand_ins: Vec<HandIn>,
    bytes: u64,
}

/// What an operating system leaves in folders and archives.
fn is_litter(name: &str) -> bool {
    let is_known =
        |part| ["__MACOSX", ".DS_Store", ".git", "Thumbs.db", "desktop.ini"].contains(&part);
    name.split('/').any(|part| is_known(part) || part.starts_with("._"))
}

impl Pile {
    fn push(&mut self, name: &str, text: Result<String, String>) {
        let mut hand_in = HandIn::default();
        hand_in.name = name.to_owned();
        match text {
            Ok(text) => hand_in.text = text,
            Err(cause) => hand_in.unreadable = Some(cause),
        }
        self.hand_ins.push(hand_in);
    }

    fn add_path(&mut self, path: &Path, depth: usize, outputs: &mut Outputs) {
        let name = path.to_string_lossy();
        if !path.is_dir() {
            outputs.protect(path);
            return match File::open(path) {
                Ok(mut file) => self.add(&name, &mut file, depth),
                Err(error) => self.push(&name, Err(error.to_string())),
            };
        }
        let entries = match path.read_dir() {
            Ok(_) if depth > MOST_DEPTH => return self.push(&name, Err("it lies too deep".into())),
            Ok(entries) => {
                entries.flatten().filter(|it| !is_litter(&it.file_name().to_string_lossy()))
            }
            Err(error) => return self.push(&name, Err(error.to_string())),
        };
        let mut entries: Vec<_> = entries.map(|entry| (entry.path(), entry.file_type())).collect();
        entries.sort_by(|a, b| a.0.cmp(&b.0));
        for (path, kind) in entries {
            // A pipe would never end, and a link to a folder may lead in a circle.
            if path.is_file() || kind.is_ok_and(|kind| kind.is_dir()) {
                self.add_path(&path, depth + 1, outputs);
            } else {
                self.push(&path.to_string_lossy(), Err("it is not a plain file".into()));
            }
        }
    }

    fn add(&mut self, name: &str, reader: &mut dyn Read, depth: usize) {
        let (mut bytes, most) = (Vec::new(), MOST_BYTES.min(MOST_BYTES_IN_ALL - self.bytes));
        let read = reader.take(most + 1).read_to_end(&mut bytes);
        self.bytes += most.min(bytes.len() as u64);
        match read {
            Err(error) => self.push(name, Err(error.to_string())),
            Ok(size) if size as u64 > most => self.push(name, Err("it is too large".into())),
            Ok(_) if name.to_lowercase().ends_with(".zip") && depth <= MOST_DEPTH => {
                if self.add_archive(name, &bytes, depth).is_err() {
                    self.push(name, Err("the zip is cut off or damaged".into()));
                }
            }
            Ok(_) => {
                let text = api::decode(name, &bytes).map(|decoded| decoded.file.text);
                self.push(name, text.map_err(|_| "it is not a text file".into()));
            }
        }
    }

    /// Fails where the archive's own directory is damaged.
    fn add_archive(&mut self, name: &str, bytes: &[u8], depth: usize) -> Result<(), rawzip::Error> {
        let archive = ZipArchive::from_slice(bytes)?;
        let mut entries = archive.entries();
        while let Some(entry) = entries.next_entry()? {
            let inner = String::from_utf8_lossy(entry.file_path().as_bytes()).replace('\\', "/");
            if inner.ends_with('/') || is_litter(&inner) {
                continue;
            }
            let path = format!("{name}/{inner}");
            match (archive.get_entry(entry.wayfinder()), entry.compression_method()) {
                (Ok(file), CompressionMethod::STORE) => {
                    self.add(&path, &mut file.verifying_reader(file.data()), depth + 1);
                }
                (Ok(file), CompressionMethod::DEFLATE) => {
                    let mut reader = file.verifying_reader(DeflateDecoder::new(file.data()));
                    self.add(&path, &mut reader, depth + 1);
                }
                _ => self.push(&path, Err("it is damaged, or packed in an unusual way".into())),
            }
        }
        Ok(())
    }
}

fn read_exercise(path: &Path, outputs: &mut Outputs) -> Result<SourceFile, Failure> {
    if let Some(link) = project::link_in(path) {
        return Ok(link);
    }
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(MOST_BYTES).read_to_end(&mut bytes));
    read.map_err(|error| Failure::file("read", path, &error))?;
    outputs.protect(path);
    Ok(api::decode(&path.to_string_lossy(), &bytes)?.file)
}

fn table(Marks { title, rows, .. }: &Marks) -> String {
    let width = rows.iter().map(|row| row.name.chars().count()).max().unwrap_or(0).clamp(4, 40);
    let line = |Marked { name, score, status, remark, .. }: &Marked| {
        let score = score.map_or_else(|| "-".to_owned(), |score| score.to_string());
        format!("{name:width$}  {score:>5}  {:10}  {remark}\n", status.name())
    };
    let full = rows.iter().filter(|row| row.score == Some(100)).count();
    let lines: String = rows.iter().map(line).collect();
    format!(
        "{title}\n{:width$}  score  status      remark\n{lines}{full} of {} have full marks\n",
        "name",
        rows.len()
    )
}

impl Mark {
    pub fn run(&self) -> Outcome {
        let (mut outputs, mut pile) = (Outputs::default(), Pile::default());
        let exercise = read_exercise(&self.exercise, &mut outputs)?;
        for (path, number) in self.hand_ins.iter().zip(1..) {
            if outputs::is_standard_stream(path) {
                pile.add("stdin", &mut io::stdin(), 0);
            } else if project::is_address(path) {
                pile.push(&format!("link {number}"), Ok(path.to_string_lossy().into_owned()));
            } else {
                // A mistyped path is the lecturer's error, not a student's.
                path.metadata().map_err(|error| Failure::file("read", path, &error))?;
                pile.add_path(path, 0, &mut outputs);
            }
        }
        if pile.hand_ins.is_empty() {
            return Err(Failure::usage("there are no hand-ins to mark", "check the folder's name"));
        }
        outputs.check(self.csv.as_deref())?;
        let marks = api::mark(exercise, pile.hand_ins)?;
        if let Some(path) = &self.csv {
            outputs.stage(path, marks.csv.clone().into_bytes());
        }
        outputs.commit()?;
        let row = |row: &Marked| {
            json!({
                "name": row.name,
                "score": row.score,
                "status": row.status,
                "remark": row.remark,
                "hand_in": row.hand_in,
            })
        };
        let rows: Vec<_> = marks.rows.iter().map(row).collect();
        if self.json {
            outputs::print(
                format!("{}\n", json!({"title": marks.title, "rows": rows})).as_bytes(),
            )?;
        } else if !self.csv.as_deref().is_some_and(outputs::is_standard_stream) {
            outputs::print(table(&marks).as_bytes())?;
        }
        Ok(Answer::Yes)
    }
}
