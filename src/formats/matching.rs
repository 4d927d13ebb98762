//! The same pins as different formats and tools spell them.

use rustc_hash::FxHashMap;

const MOST_NAMED: usize = 8;

/// What is left of a name in any format: `\N1[2] ` and `1_2` are both `1.2`.
pub fn essence(name: &str) -> String {
    let name = name.to_lowercase();
    let parts: Vec<&str> =
        name.split(|it: char| !it.is_alphanumeric()).filter(|part| !part.is_empty()).collect();
    let joined = parts.join(".");
    match joined.strip_prefix('n') {
        Some(number) if number.starts_with(|it: char| it.is_ascii_digit()) => number.to_owned(),
        _ => joined,
    }
}

/// The pairs of positions whose names are the same, or failing that alike, and ambiguous in neither
/// list.
pub fn by_name(lists: [Vec<(usize, &str)>; 2]) -> Vec<[usize; 2]> {
    let keys: [fn(&str) -> String; 4] =
        [str::to_owned, str::to_lowercase, essence, |name| essence(name).replace('.', "")];
    let (mut pairs, mut left) =
        (Vec::new(), lists.map(|it| it.into_iter().map(Some).collect::<Vec<_>>()));
    for key in keys {
        let mut groups: FxHashMap<String, [Vec<usize>; 2]> = FxHashMap::default();
        for (side, list) in left.iter().enumerate() {
            for (index, entry) in list.iter().enumerate() {
                if let Some((_, name)) = entry {
                    groups.entry(key(name)).or_default()[side].push(index);
                }
            }
        }
        for group in groups.values().filter(|group| group.iter().all(|it| it.len() == 1)) {
            let [a, b] = [0, 1].map(|side| left[side][group[side][0]].take());
            pairs.extend(a.zip(b).map(|(a, b)| [a.0, b.0]));
        }
    }
    pairs.sort_unstable();
    pairs
}

/// Names as a message lists them.
pub fn listed(names: &[String]) -> String {
    let mut shown: Vec<String> =
        names.iter().take(MOST_NAMED).map(|it| format!("`{it}`")).collect();
    shown.extend((names.len() > MOST_NAMED).then(|| format!("{} more", names.len() - MOST_NAMED)));
    match shown.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => shown.concat(),
    }
}
