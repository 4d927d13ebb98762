//! The testbench that a user already has: its waveform as rows, their grade, and rows to add.

mod grade;
mod lines;
mod read;
mod reconcile;
mod top_up;

pub use grade::{GradeTestbench, TestbenchReport};
pub use lines::MissedLine;
pub(super) use read::patterns;
pub use read::{Recording, RecordingOptions, RecordingReader};
pub use top_up::TopUp;

operations! {
    "grade-testbench": GradeTestbench => TestbenchReport = grade::grade,
}
