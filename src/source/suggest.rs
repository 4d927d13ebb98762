/// The `count` candidates that are closest to a mistyped name, best first. Letter case is ignored.
pub fn nearest<S: AsRef<str>>(typed: &str, candidates: impl IntoIterator<Item = S>, count: usize) -> Vec<S> {
    // Edit distance is quadratic, and the start of a name says enough.
    let folded = |name: &str| name.chars().take(80).collect::<String>().to_lowercase();
    let typed = folded(typed);
    let mut ranked: Vec<_> =
        candidates.into_iter().map(|name| (strsim::osa_distance(&typed, &folded(name.as_ref())), name)).collect();
    ranked.sort_by_key(|(distance, _)| *distance);
    ranked.into_iter().take(count).map(|(_, name)| name).collect()
}
