//! Our `fixed_pkg` against the IEEE's, as GHDL has it.

use super::against_ghdl::assert_agrees;
use super::{entity, problems, support};

const USES: &str = "use ieee.fixed_float_types.all; use ieee.fixed_pkg.all; entity e";

/// `@` is `u` or `s`. Each has `a` and `b` of that type.
const NUMBERS: &str = "a + b; a - b; a * b; a / b; a rem b; a mod b; reciprocal(a); \
    divide(a, b, fixed_truncate, 1); minimum(a, b); maximum(a, b); scalb(a, -2); not a; a and a; \
    resize(a, b); resize(a, b, fixed_wrap); resize(a, b, round_style => fixed_truncate); \
    resize(arg => a, left_index => 1, right_index => -1); resize(a, 0, 0, fixed_wrap); \
    resize(a, 7, 4); resize(a, -3, -6); a sll 1; a sra n; a srl n; a sla -1; a rol n; \
    shift_left(a, n); shift_right(a, n); a + 1; 5 - a; a * 3; a / 2; a rem 3; a + n; a * 0.7; \
    1.3 + a; a / 1.5; maximum(a, 1); to_@fixed(n, b); to_@fixed(n, 1, -1, fixed_wrap); \
    to_@fixed(2.69, b); to_@fixed(-1.3, 3, -3); to_@fixed(13.97, 2, -2, fixed_wrap); \
    to_@fixed(0.375, 1, -2); to_@fixed(-9.1, 2, -2, fixed_wrap, fixed_truncate); \
    to_@fixed(to_real(to_@fixed(1.25, 3, -3)), 2, -4); to_@fixed(to_slv(a), a); \
    to_@fixed(to_integer(a), 8, 0); to_@fixed(to_integer(a, round_style => fixed_truncate), 8); \
    to_@fixed(to_#(a, 2)); to_@fixed(to_#(a, 5), b); \
    resize(a, @fixed_high(a, '/', b), @fixed_low(a, '/', b)); a(a'high downto a'low + 1); sum(a, b)";
const SIGNED: &str = "-a; abs a; a + (-2); a * (-0.3)";
const TRUTHS: &str = "a = b; a /= b; a < b; a >= b; a > 1; 2 <= a; a < 0.6; a = 0; (a ?< b) = '1'; \
    find_leftmost(a, '1') > 0; find_rightmost(a, '1') > 0; to_integer(w & '1') > 4; (w & w) > 9";

const HELPERS: &str = "
function shown (x : @fixed) return std_logic_vector is begin
  return std_logic_vector(to_signed(x'high, 6) & to_signed(x'low, 6))
    & std_logic_vector(resize(unsigned(to_slv(x)), 16));
end;
function sum (x, z : @fixed) return @fixed is
  variable result : @fixed(maximum(x'high, z'high) downto minimum(x'low, z'low));
  variable carry : std_ulogic;
begin
  add_carry(x, z, x(x'low), result, carry);
  result(result'low) := result(result'low) xor carry;
  return result;
end;";

#[test]
fn every_operation_agrees_with_ghdl() {
    for (sign, number, more) in [("u", "unsigned", "a"), ("s", "signed", SIGNED)] {
        for [a, b] in [
            ["2 downto -3", "1 downto -1"],
            ["1 downto -1", "3 downto -2"],
            ["4 downto 0", "0 downto -4"],
        ] {
            let numbers: Vec<&str> = NUMBERS.split(';').chain(more.split(';')).collect();
            let truths: Vec<&str> = TRUTHS.split(';').collect();
            let outputs: String = (0..numbers.len())
                .map(|at| format!("y{at} : out std_logic_vector(27 downto 0); "))
                .collect();
            let ports = format!(
                "a : in @fixed({a}); b : in @fixed({b}); n : in natural range 0 to 7; w : in \
                 unsigned(1 downto 0); {outputs} z : out @fixed({b}); t : out boolean_vector(0 to {})",
                truths.len() - 1
            );
            let numbers =
                numbers.iter().enumerate().map(|(at, it)| format!("y{at} <= shown({it});\n"));
            let truths = truths.iter().enumerate().map(|(at, it)| format!("t({at}) <= {it};\n"));
            let statements = numbers.chain(truths).collect::<String>() + "z <= resize(a * b, z);";
            let text = entity(&ports, HELPERS, &statements).replace("entity e", USES);
            assert_agrees(&text.replace('@', sign).replace('#', number), "e", "08", &[]);
        }
    }
}

#[test]
fn faults_and_errors_are_in_the_user_s_text() {
    let design = |statement: &str| {
        entity("a, b : in sfixed(1 downto -1); y : out sfixed(1 downto -1)", "", statement)
            .replace("entity e", USES)
    };
    let errors = problems(&design("y <= to_sfixed(std_logic_vector'(\"01\"), 1, -1);"));
    assert_eq!(errors[0].location.as_ref().unwrap().line, 3);
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("e.vhd"), design("y <= resize(a + b, y);")).unwrap();
    for model in ["stuck-at", "rtl-bit", "mutation"] {
        let command = ["atpg", "e.vhd", "--model", model, "--report", "r.json"];
        let output = support::faultlab(folder.path(), command);
        assert!(output.status.success(), "{}", support::printed(&output));
        let report = std::fs::read_to_string(folder.path().join("r.json")).unwrap();
        let report: serde_json::Value = serde_json::from_str(&report).unwrap();
        let faults = report["faults"].as_array().unwrap();
        let is_port = |name: &str| name.contains(" stuck at ") || name.starts_with(['a', 'b', 'y']);
        assert!(!faults.is_empty());
        for fault in faults {
            assert!(fault["line"] == 3 || is_port(fault["fault"].as_str().unwrap()), "{fault}");
        }
    }
}
