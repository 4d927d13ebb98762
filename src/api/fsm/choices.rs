//! The order and the codes as the user writes them.

use crate::fsm::Table;
use crate::fsm::cost::Encoding;
use crate::source::{Diagnostic, nearest};

fn state(table: &Table, name: &str) -> Result<usize, Diagnostic> {
    let names = || table.states.iter().map(|state| state.name.as_str());
    let bare = |name: &'_ str| name.trim().trim_matches(['"', '\'']).to_owned();
    let found = names().position(|known| bare(known) == bare(name));
    found.or_else(|| names().position(|known| known.eq_ignore_ascii_case(&bare(name)))).ok_or_else(
        || {
            let help = match table.states.len() {
                ..=12 => format!("the states are {}", names().collect::<Vec<_>>().join(", ")),
                _ => format!("the nearest names are {}", nearest(name, names(), 4).join(", ")),
            };
            Diagnostic::error(
                "unknown-state",
                format!("the machine has no state `{}`", name.trim()),
            )
            .help(help)
        },
    )
}

/// The states that `names` are, which must be all of them, once each.
fn each_once<'a>(
    table: &Table,
    names: impl Iterator<Item = &'a str>,
    what: &str,
) -> Result<Vec<usize>, Diagnostic> {
    let states = names.map(|name| state(table, name)).collect::<Result<Vec<_>, _>>()?;
    let with_count = |is_meant: fn(usize) -> bool| {
        let meant = (0..table.states.len())
            .filter(|state| is_meant(states.iter().filter(|other| *other == state).count()));
        meant.map(|state| format!("`{}`", table.states[state].name)).collect::<Vec<_>>().join(", ")
    };
    let message = match (with_count(|count| count > 1), with_count(|count| count == 0)) {
        (repeated, _) if !repeated.is_empty() => format!("the {what} repeats {repeated}"),
        (_, missing) if !missing.is_empty() => format!("the {what} leaves out {missing}"),
        _ => return Ok(states),
    };
    let code = if what == "order" { "bad-order" } else { "bad-encoding" };
    Err(Diagnostic::error(code, message).help("name every state once"))
}

/// The first state may be named again at the end, to close the cycle.
pub fn order(table: &Table, names: &[String]) -> Result<Vec<usize>, Diagnostic> {
    let is_closed = names.len() > table.states.len()
        && state(table, &names[0])? == state(table, &names[names.len() - 1])?;
    each_once(
        table,
        names[..names.len() - usize::from(is_closed)].iter().map(String::as_str),
        "order",
    )
}

/// Nothing if the encoding is to be searched.
pub fn encoding(table: &Table, text: &str) -> Result<Option<Encoding>, Diagnostic> {
    let count = table.states.len();
    Ok(Some(match &*text.trim().to_lowercase() {
        "" | "source" => Encoding::declared(table),
        "binary" => Encoding::binary(count),
        "gray" => Encoding::gray(count),
        "one-hot" | "onehot" | "one_hot" => Encoding::one_hot(count),
        "search" => return Ok(None),
        _ => given_codes(table, text)?,
    }))
}

fn given_codes(table: &Table, text: &str) -> Result<Encoding, Diagnostic> {
    let wrong = |message: String| {
        let example = format!("{}=00,{}=01", table.states[0].name, table.states[1].name);
        Diagnostic::error("bad-encoding", message).help(format!(
            "write source, binary, gray, one-hot, search, or bits for every state, as in \
             {example},…"
        ))
    };
    let joined = text.split(['=', ':']).map(str::trim).collect::<Vec<_>>().join("=");
    let items: Vec<&str> =
        joined.split([',', ';', ' ', '\t', '\n', '\r']).filter(|item| !item.is_empty()).collect();
    let bits: Vec<&str> =
        items.iter().map(|item| item.rsplit('=').next().unwrap_or("").trim_matches('"')).collect();
    let code = |bits: &&str| {
        let is_binary =
            bits.len() <= u128::BITS as usize && bits.bytes().all(|bit| b"01".contains(&bit));
        u128::from_str_radix(bits, 2).ok().filter(|_| is_binary).ok_or_else(|| {
            wrong(format!("`{bits}` is neither an encoding nor a code of 0s and 1s"))
        })
    };
    let given = bits.iter().map(code).collect::<Result<Vec<_>, _>>()?;
    let states =
        match items.iter().filter_map(|item| Some(item.split_once('=')?.0)).collect::<Vec<_>>() {
            names if names.is_empty() && items.len() == table.states.len() => {
                (0..items.len()).collect()
            }
            names if names.is_empty() => {
                return Err(wrong(format!(
                    "there are {} codes for {} states",
                    items.len(),
                    table.states.len()
                )));
            }
            names if names.len() == items.len() => each_once(table, names.into_iter(), "encoding")?,
            _ => return Err(wrong("some codes name their state, and some do not".to_owned())),
        };
    let mut codes = vec![0; given.len()];
    for (index, (&state, &code)) in states.iter().zip(&given).enumerate() {
        if bits[index].len() != bits[0].len() {
            return Err(wrong(format!(
                "the codes {} and {} differ in length",
                bits[0], bits[index]
            )));
        }
        if given[..index].contains(&code) {
            return Err(wrong(format!("two states have the code {}", bits[index])));
        }
        codes[state] = code;
    }
    Ok(Encoding { width: bits[0].len() as u32, codes })
}
