//! Names as people type and mistype them.

use super::Diagnostic;

/// The `count` candidates that are closest to a mistyped name, best first. Letter case is ignored.
pub fn nearest<S: AsRef<str>>(
    typed: &str,
    candidates: impl IntoIterator<Item = S>,
    count: usize,
) -> Vec<S> {
    // Edit distance is quadratic, and the start of a name says enough.
    let folded = |name: &str| name.chars().take(80).collect::<String>().to_lowercase();
    let typed = folded(typed);
    let mut ranked: Vec<_> = candidates
        .into_iter()
        .map(|name| (strsim::osa_distance(&typed, &folded(name.as_ref())), name))
        .collect();
    ranked.sort_by_key(|(distance, _)| *distance);
    ranked.into_iter().take(count).map(|(_, name)| name).collect()
}

/// A refusal that suggests the nearest of `candidates`.
pub fn unknown_name<S: AsRef<str>>(
    code: &'static str,
    kind: &str,
    name: &str,
    candidates: impl IntoIterator<Item = S>,
) -> Diagnostic {
    let near: Vec<String> =
        nearest(name, candidates, 3).iter().map(|name| format!("`{}`", name.as_ref())).collect();
    let help = if near.is_empty() {
        format!("this design has no {kind} at all")
    } else {
        format!("did you mean {}?", near.join(" or "))
    };
    Diagnostic::error(code, format!("there is no {kind} `{name}`")).help(help)
}

/// Names match whatever their blanks and letter case.
pub fn is_same_name(a: &str, b: &str) -> bool {
    let letters = |name: &str| {
        name.chars()
            .filter(|it| !it.is_whitespace())
            .flat_map(char::to_lowercase)
            .collect::<String>()
    };
    a == b || letters(a) == letters(b)
}
