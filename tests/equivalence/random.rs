//! Seeded pairs of small circuits, one of them perhaps altered, and then rewritten by ABC.

use super::{abc, compare, failing_rows};
use crate::support::{self, Random};
use faultlab::api::*;
use std::collections::HashSet;

/// `None` is X.
type Bit = Option<bool>;

/// Nets are numbered inputs first, then flip-flops, then gates.
#[derive(Clone)]
struct Circuit {
    inputs: usize,
    first: Vec<Bit>,
    /// AND, OR, NAND, NOR or XOR, and the operands.
    gates: Vec<(usize, [usize; 2])>,
    next: Vec<usize>,
    outputs: Vec<usize>,
}

impl Circuit {
    fn new(random: &mut Random, flops: usize, firsts: &[Bit]) -> Self {
        let inputs = 2 + random.below(3);
        let sources = inputs + flops;
        let mut gate = |index| (random.below(5), [(); 2].map(|()| random.below(sources + index)));
        let gates: Vec<_> = (0..24).map(&mut gate).collect();
        Self {
            inputs,
            first: (0..flops).map(|_| random.pick(firsts)).collect(),
            next: (0..flops).map(|_| sources + random.below(gates.len())).collect(),
            outputs: (1..=2).map(|back| sources + gates.len() - back).collect(),
            gates,
        }
    }

    fn altered(&self, random: &mut Random) -> Self {
        let mut other = self.clone();
        other.gates[random.below(self.gates.len())].0 = random.below(5);
        if !self.first.is_empty() && random.below(4) == 0 {
            let first = &mut other.first[random.below(self.first.len())];
            *first = first.map(|value| !value);
        }
        other
    }

    /// `prefix` starts the names of the inner nets.
    fn blif(&self, prefix: &str) -> String {
        let name = |net: usize| format!("{}{net}", if net < self.inputs { "i" } else { prefix });
        let inputs: Vec<String> = (0..self.inputs).map(name).collect();
        let mut text = format!(".model m\n.inputs {}\n.outputs y0 y1\n", inputs.join(" "));
        for (flop, (&next, first)) in self.next.iter().zip(&self.first).enumerate() {
            let first = first.map_or(3, u8::from);
            text += &format!(".latch {} {} {first}\n", name(next), name(self.inputs + flop));
        }
        for (&(kind, [a, b]), net) in self.gates.iter().zip(self.inputs + self.first.len()..) {
            let cover = ["11 1", "00 0", "11 0", "00 1", "01 1\n10 1"][kind];
            let (a, b, net) = (name(a), name(b), name(net));
            text += &format!(".names {b} {net}b\n1 1\n.names {a} {net}b {net}\n{cover}\n");
        }
        for (index, &net) in self.outputs.iter().enumerate() {
            text += &format!(".names {} y{index}\n1 1\n", name(net));
        }
        text + ".end\n"
    }

    /// The outputs and the next state.
    fn step(&self, row: usize, state: &[Bit]) -> [Vec<Bit>; 2] {
        let mut nets: Vec<Bit> = (0..self.inputs).map(|bit| Some(row >> bit & 1 == 1)).collect();
        nets.extend(state);
        for &(kind, operands) in &self.gates {
            let [a, b] = operands.map(|net| nets[net]);
            let decisive = Some(kind % 2 == 1);
            nets.push(match kind {
                4 => a.zip(b).map(|(a, b)| a != b),
                _ if a == decisive || b == decisive => decisive.map(|it| it != (kind > 1)),
                _ => a.and(b).map(|it| it != (kind > 1)),
            });
        }
        [&self.outputs, &self.next].map(|list| list.iter().map(|&net| nets[net]).collect())
    }

    /// The fewest rows after which an output has opposite values.
    fn distance(&self, other: &Self) -> Option<usize> {
        let mut frontier = vec![(self.first.clone(), other.first.clone())];
        let mut seen: HashSet<_> = frontier.iter().cloned().collect();
        for rows in 1.. {
            for (ours, theirs) in std::mem::take(&mut frontier) {
                for row in 0..1 << self.inputs {
                    let ([a, ours], [b, theirs]) =
                        (self.step(row, &ours), other.step(row, &theirs));
                    if a.iter().zip(b).any(|(a, b)| a.zip(b).is_some_and(|(a, b)| a != b)) {
                        return Some(rows);
                    }
                    let pair = (ours, theirs);
                    frontier.extend(seen.insert(pair.clone()).then_some(pair));
                }
            }
            if frontier.is_empty() {
                break;
            }
        }
        None
    }

    fn power_ups(&self) -> Vec<Self> {
        let fill = |choice: usize| {
            let value = |(flop, first): (usize, &Bit)| first.or(Some(choice >> flop & 1 == 1));
            Self { first: self.first.iter().enumerate().map(value).collect(), ..self.clone() }
        };
        (0..1 << self.first.len()).map(fill).collect()
    }
}

fn rounds() -> u64 {
    std::env::var("EQUIV_ROUNDS").map_or(120, |rounds| rounds.parse().unwrap())
}

#[test]
fn verdicts_are_those_of_abc_and_lengths_those_of_exhaustive_search() {
    let (folder, mut script, mut distances) =
        (tempfile::tempdir().unwrap(), String::new(), Vec::new());
    for seed in 0..rounds() {
        let random = &mut Random(seed);
        let first =
            Circuit::new(random, [0, 3, 5, 8][seed as usize % 4], &[Some(false), Some(true)]);
        let second = first.altered(random);
        distances.push(first.distance(&second));
        std::fs::write(folder.path().join(format!("a{seed}.blif")), first.blif("p")).unwrap();
        std::fs::write(folder.path().join(format!("b{seed}.blif")), second.blif("q")).unwrap();
        let (rewrite, check) = match seed % 4 {
            0 => ("dc2", "cec"),
            1 => ("dc2", "dsec"),
            _ => ("dc2; dretime; strash; dc2", "dsec"),
        };
        script += &format!("read b{seed}.blif; strash; {rewrite}; write_blif c{seed}.blif\n");
        script += &format!("echo pair; {check} a{seed}.blif b{seed}.blif\n");
    }
    let (printed, mut counts) = (abc(folder.path(), &script), [0; 2]);
    let answers: Vec<&str> = printed.split("pair").skip(1).collect();
    assert_eq!(answers.len(), distances.len(), "{printed}");
    for (seed, (answer, distance)) in answers.into_iter().zip(distances).enumerate() {
        let [first, second] =
            ["a", "c"].map(|it| support::read(&folder.path().join(format!("{it}{seed}.blif"))));
        let result = compare(&first, &second);
        let is_equal = answer.contains("are equivalent");
        assert!(is_equal || answer.to_lowercase().contains("not equivalent"), "{answer}");
        assert_eq!(
            result.verdict == EquivalenceVerdict::Equal,
            is_equal,
            "{seed}: {}",
            result.summary
        );
        assert_eq!(result.difference.as_ref().map(|it| it.row), distance, "{seed}");
        if let Some(found) = result.difference {
            assert!(found.is_shortest && failing_rows(&first, &found.table).is_empty(), "{seed}");
            assert_eq!(failing_rows(&second, &found.table), [found.row], "{seed}");
        }
        counts[usize::from(is_equal)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 15), "{counts:?}");
}

#[test]
fn with_unknown_first_values_every_verdict_holds_for_every_power_up() {
    let mut counts = [0; 3];
    for seed in 0..rounds() {
        let random = &mut Random(seed + 1000);
        let first = Circuit::new(random, 3, &[None, None, Some(false), Some(true)]);
        let second = first.altered(random);
        let files = [first.blif("p"), second.blif(["p", "q"][seed as usize % 2])];
        let [ours, theirs] = files.map(|text| SourceFile::new("m.blif", text));
        let result = compare(&ours, &theirs);
        let opposite = result.difference.as_ref().filter(|it| it.kind == DifferenceKind::Opposite);
        assert_eq!(
            opposite.map(|it| it.row),
            first.distance(&second),
            "{seed}: {}",
            result.summary
        );
        let (firsts, seconds) = (first.power_ups(), second.power_ups());
        let are_alike = firsts.iter().zip(&seconds).all(|(a, b)| a.distance(b).is_none());
        match result.verdict {
            EquivalenceVerdict::Equal => {
                let is_once_known = result.notes.concat().contains("not compared while");
                let holds = is_once_known && seconds.iter().all(|it| first.distance(it).is_none());
                assert!(are_alike || holds, "{seed}: {:?}", result.notes);
                counts[0] += 1;
            }
            EquivalenceVerdict::Different => {
                let found = result.difference.unwrap();
                assert!(failing_rows(&ours, &found.table).is_empty(), "{seed}");
                assert!(failing_rows(&theirs, &found.table).contains(&found.row), "{seed}");
                counts[1] += 1;
            }
            _ => {
                assert!(!are_alike, "{seed}: {}", result.summary);
                counts[2] += 1;
            }
        }
    }
    assert!(counts[0] > 15 && counts[1] > 15 && counts[2] > 0, "{counts:?}");
}
