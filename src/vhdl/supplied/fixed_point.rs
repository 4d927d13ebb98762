//! The fixed-point packages of VHDL-2008, on top of `numeric_std`.

use std::fmt::Write;

/// Bodies stand in the package's declaration, which our reader allows.
const COMMON: &str = include_str!("fixed_point.vhd");
/// Written once for both types: `FIXED` is `ufixed` or `sfixed`, and so on.
const EITHER: &str = include_str!("fixed_either.vhd");
const SIGNED_ONLY: &str = include_str!("fixed_signed.vhd");

const TYPES: &str = "package fixed_float_types is
  type fixed_round_style_type is (fixed_round, fixed_truncate);
  type fixed_overflow_style_type is (fixed_saturate, fixed_wrap);
  type round_type is (round_nearest, round_inf, round_neginf, round_zero);
end;\n";
const INSTANCE: &str = "package fixed_pkg is new work.fixed_generic_pkg;\n";
const STYLES: &str = "overflow_style : fixed_overflow_style_type := fixed_overflow_style; ROUNDING";
const ROUNDING: &str = "round_style : fixed_round_style_type := fixed_round_style";
const GUARD: &str = "guard_bits : natural := fixed_guard_bits";

pub fn is_named_in(text: &str) -> bool {
    let text = text.to_ascii_lowercase();
    ["fixed_pkg", "fixed_generic_pkg", "fixed_float_types"].iter().any(|name| text.contains(name))
}

/// Each package's name and text.
pub fn packages() -> [(&'static str, String); 3] {
    let either = EITHER.to_owned() + &operators();
    let of_type = |words: [&str; 5]| {
        let blanks = ["FIXED", "NUMBER", "WHOLE", "SIGN", "XILINX"].into_iter().zip(words);
        blanks.fold(either.clone(), |text, (blank, word)| text.replace(blank, word))
    };
    let generic = [
        COMMON,
        &of_type(["ufixed", "unsigned", "natural", "0", "ufix"]),
        &of_type(["sfixed", "signed", "integer", "1", "sfix"]),
        SIGNED_ONLY,
        "end;\n",
    ];
    let generic = generic
        .concat()
        .replace("STYLES", STYLES)
        .replace("ROUNDING", ROUNDING)
        .replace("GUARD", GUARD);
    [
        ("fixed_float_types", TYPES.into()),
        ("fixed_generic_pkg", generic),
        ("fixed_pkg", INSTANCE.into()),
    ]
}

/// Shifts and comparisons, and every operation with an integer or a real on one side.
fn operators() -> String {
    let mut text = String::new();
    let mut define = |name: &str, parameters: &str, result: &str, value: &str| {
        let _ = writeln!(
            text,
            "function {name} ({parameters}) return {result} is begin return {value}; end;"
        );
    };
    for shift in ["sll", "srl", "rol", "ror", "sla", "sra"] {
        let value = format!("fixed_at(fixed_bits(arg) {shift} count, arg'low)");
        define(&format!("\"{shift}\""), "arg : FIXED; count : integer", "FIXED", &value);
    }
    let comparisons = ["=", "/=", "<", "<=", ">", ">="];
    let comparisons = comparisons.into_iter().flat_map(|operator| {
        [(format!("\"{operator}\""), "boolean"), (format!("\"?{operator}\""), "std_ulogic")]
    });
    let comparisons: Vec<(String, &str)> = comparisons.collect();
    for (name, result) in &comparisons {
        let value = format!("fixed_beside(l, r) {} fixed_beside(r, l)", name.trim_matches('"'));
        define(name, "l, r : FIXED", result, &value);
    }
    let arithmetic = ["+", "-", "*", "/", "rem", "mod"].map(|it| (format!("\"{it}\""), "FIXED"));
    let extremes = ["minimum", "maximum"].map(|name| (name.to_owned(), "FIXED"));
    for (name, result) in arithmetic.iter().chain(&comparisons).chain(&extremes) {
        for scalar in ["WHOLE", "real"] {
            // In arithmetic, an integer gets no bits below the point.
            let is_whole = scalar == "WHOLE" && arithmetic.iter().any(|it| it.0 == *name);
            let like = |value: &str, other: &str| {
                let low = if is_whole { "0".to_owned() } else { format!("{other}'low") };
                format!("to_FIXED({value}, {other}'high, {low})")
            };
            let applied = |left: &str, right: &str| match name.strip_prefix('"') {
                Some(operator) => format!("{left} {} {right}", operator.trim_end_matches('"')),
                None => format!("{name}({left}, {right})"),
            };
            define(
                name,
                &format!("l : FIXED; r : {scalar}"),
                result,
                &applied("l", &like("r", "l")),
            );
            define(
                name,
                &format!("l : {scalar}; r : FIXED"),
                result,
                &applied(&like("l", "r"), "r"),
            );
        }
    }
    text
}
