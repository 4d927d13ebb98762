//! When each row was sampled.

/// Runs of equal steps, so that a steady clock takes no room.
#[derive(Default)]
pub struct Times {
    runs: Vec<Run>,
    len: usize,
    pub(super) timescale: String,
}

struct Run {
    first_row: usize,
    time: u64,
    step: u64,
}

/// Past this many runs, later rows have no time.
const MOST_RUNS: usize = 1 << 18;

impl Times {
    pub(super) fn push(&mut self, time: u64) {
        let (row, is_full) = (self.len, self.runs.len() == MOST_RUNS);
        match self.runs.last_mut() {
            Some(run) if row == run.first_row + 1 => run.step = time.saturating_sub(run.time),
            Some(run) if run.at(row) == time => {}
            _ if is_full => return,
            _ => self.runs.push(Run { first_row: row, time, step: 0 }),
        }
        self.len += 1;
    }

    pub(super) fn get(&self, row: usize) -> Option<u64> {
        let run = self.runs.partition_point(|run| run.first_row <= row).checked_sub(1)?;
        (row < self.len).then(|| self.runs[run].at(row))
    }

    /// As in `115 ns`.
    pub fn text(&self, row: usize) -> Option<String> {
        const UNITS: [&str; 6] = ["fs", "ps", "ns", "us", "ms", "s"];
        let time = u128::from(self.get(row)?);
        let (factor, unit) =
            self.timescale.split_at(self.timescale.find(char::is_alphabetic).unwrap_or(0));
        let Some((factor, mut unit)) =
            factor.parse::<u32>().ok().zip(UNITS.iter().position(|&it| it == unit))
        else {
            return Some(format!("time {time}"));
        };
        let mut time = time * u128::from(factor);
        while time % 1000 == 0 && unit + 1 < UNITS.len() && (time > 0 || UNITS[unit] != "ns") {
            (time, unit) = (time / 1000, unit + 1);
        }
        Some(format!("{time} {}", UNITS[unit]))
    }
}

impl Run {
    fn at(&self, row: usize) -> u64 {
        self.time.saturating_add(self.step.saturating_mul((row - self.first_row) as u64))
    }
}
