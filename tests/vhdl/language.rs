//! Corners of the language and of the IEEE packages, against GHDL.

use super::against_ghdl::assert_agrees;
use super::{entity, support};

const INPUTS: &str = "a, b : in std_logic_vector(5 downto 2); u : in unsigned(5 downto 2); s : in \
                      signed(1 to 4); v : in bit_vector(5 downto 2); p, q : in std_logic; i : in \
                      integer range -20 to 20; n : in natural range 0 to 3";

/// Each expression's bounds, direction and value. `types` names their types.
fn assert_same_arrays(packages: &str, expressions: &[(&str, &str)]) {
    let mut declarations = String::from(
        "type word is array (3 downto 0) of bit; signal nothing : unsigned(0 downto 1);",
    );
    let mut types: Vec<&str> = expressions.iter().map(|it| it.0).collect();
    types.sort_unstable();
    types.dedup();
    for name in types {
        declarations += &format!(
            "function shape_{name}(t : {name}) return integer is begin
               return t'left * 1000 + t'right * 10 + boolean'pos(t'ascending); end;
             function value_{name}(t : {name}) return natural is variable sum : natural := 0; begin
               for k in t'range loop sum := 2 * sum; if t(k) = '1' then sum := sum + 1; end if; \
             end loop; return sum; end;"
        );
    }
    let (mut ports, mut statements) = (INPUTS.to_owned(), String::new());
    for (at, (name, text)) in expressions.iter().enumerate() {
        ports += &format!("; shape{at}, value{at} : out integer");
        statements +=
            &format!("shape{at} <= shape_{name}({text}); value{at} <= value_{name}({text});\n");
    }
    assert_agrees(
        &entity(&ports, &declarations, &statements).replace("use ieee.numeric_std.all;", packages),
        "e",
        "08",
        &[],
    );
}

fn of_type<'a>(name: &'a str, expressions: &'a str) -> Vec<(&'a str, &'a str)> {
    expressions.split(';').map(|text| (name, text.trim())).collect()
}

#[test]
fn results_have_the_ranges_of_their_packages() {
    let logic = "to_x01(a); to_x01z(a); to_ux01(a); to_x01(v); to_01(a); to_01(v); a sll 1; a srl \
                 i; a ror i; a rol n; not a; a and b; a and p; p xor a; a & b; p & a; p & q; a(2 \
                 downto 3) & b; a & b(2 downto 3); to_stdlogicvector(v); std_logic_vector(s); (p, \
                 q, p); (3 => p, 2 downto 1 => q); (4 downto 1 => p); (7 => p, 6 => q); \"0110\"; \
                 a and (3 => '1', 2 downto 0 => '0'); not (3 => p, 2 downto 0 => q); (3 => p, 2 \
                 downto 0 => q) or a; to_01(std_logic_vector'(\"1HZ0\")); \
                 to_x01(std_logic_vector'(\"LH01\"))";
    let unsigned = "to_x01(u); to_01(u); u sll i; u ror n; u sra i; not u; u and u; u and p; p or \
                    u; u + 1; u + p; u * u; u / 3; u mod 20; resize(u, 6); shift_left(u, n); \
                    rotate_right(u, n); maximum(u, 20); minimum(20, u); maximum(u, abs i); \
                    minimum(u, u(3 downto 2)); maximum(\"0101\", u); u & u; unsigned(a); u + \
                    nothing; maximum(u, nothing); u + (3 => '1', 2 downto 0 => '0'); \
                    to_unsigned(n, 3)";
    let signed = "-s; abs s; s sla i; s srl i; s * i; maximum(s, i); minimum(i, s); maximum(s, \
                  9); maximum(s, s(1 to 2)); minimum(\"10\", s); s xor s; to_01(s); resize(s, 2)";
    let bits = "not v; v and \"0110\"; \"0110\" and v; (v(3 downto 2) & v(5 downto 4)) or v; v \
                sll i; v sla i; v ror i; to_bitvector(a); v & v; v and v(2); v(2) and v; \
                to_bitvector(std_logic_vector'(\"HZL0\"), '1')";
    let all = [
        of_type("std_logic_vector", logic),
        of_type("unsigned", unsigned),
        of_type("signed", signed),
        of_type("bit_vector", bits),
    ];
    assert_same_arrays("use ieee.numeric_std.all;", &all.concat());
}

#[test]
fn results_of_the_other_packages_have_their_ranges() {
    let plain = of_type(
        "std_logic_vector",
        "a + 1; i + a; a - p; a + b; a * b; +a; shl(a, b); ext(a, 6); conv_std_logic_vector(i, 3)",
    );
    let numbers = [
        of_type("unsigned", "u + 1; +u; shr(u, u); conv_unsigned(s, 6)"),
        of_type("signed", "-s; s + u; +s"),
    ];
    let arith = "use ieee.std_logic_arith.all;";
    assert_same_arrays(
        &format!("{arith} use ieee.std_logic_unsigned.all;"),
        &[plain, numbers.concat()].concat(),
    );
    let plain = of_type("std_logic_vector", "a + i; -a; abs a; a - b");
    assert_same_arrays(&format!("{arith} use ieee.std_logic_signed.all;"), &plain);
    let plain = of_type(
        "std_logic_vector",
        "a + 1; a sla n; a sra n; a sll n; shift_left(a, n); to_slv(n, 3)",
    );
    assert_same_arrays("use ieee.numeric_std.all; use ieee.numeric_std_unsigned.all;", &plain);
}

#[test]
fn the_cases_agree() {
    for name in [
        "named_operand",
        "result_range",
        "short_circuit",
        "aggregate_swap",
        "wide_maximum",
        "pullup",
    ] {
        let path = support::project(&format!("tests/cases/verdicts/{name}.vhd"));
        assert_agrees(&support::read(&path).text, name, "08", &[]);
    }
}

#[test]
fn variables_change_when_the_language_says() {
    let declarations = "variable x, z : integer range -500 to 500; variable k : natural range 0 \
                        to 3; variable f : boolean;
        type row is array (0 to 3) of integer range -500 to 500; variable t : row; variable w : \
                        std_logic_vector(3 downto 0);
        type colour is (red, green, blue); subtype warm is colour range red to green; variable c : \
                        colour; variable d : warm;
        impure function bump return boolean is begin x := x + 1; return q = '1'; end;
        impure function bump_bit return bit is begin x := x + 1; return v(3); end;
        impure function flip return boolean is begin f := not f; return true; end;
        impure function count return integer is begin x := x + 1; return x; end;
        impure function after_bump(old : integer) return integer is begin x := x + 1; return old; \
                        end;
        procedure twice(l, r : inout integer range -500 to 500) is begin l := l + 1; z := r; r := \
                        l; end;
        procedure peek(o : inout integer range -500 to 500) is begin o := o + 5; z := x; end;
        procedure move(o : out integer range -500 to 500) is begin k := 3 - k; o := 7; end;
        procedure wide(o : inout integer) is begin o := o * 100; o := o / 100; end;
        procedure maybe(o : out integer range -500 to 500) is begin if p = '1' then o := 1; end \
                        if; end;";
    let bodies = [
        "f := p = '1' and bump;",
        "f := p = '1' or bump;",
        "f := p = '1' nand bump;",
        "f := p = '1' nor bump;",
        "f := p = '1' and bump and bump;",
        "if (v(2) and bump_bit) = '1' then z := 1; end if;",
        "if f and flip then z := 1; end if; x := boolean'pos(f);",
        "if p = '1' then z := 1; elsif bump then z := 2; elsif bump then z := 3; end if;",
        "if x > 0 then z := x; elsif bump then z := -x; end if;",
        "for j in 0 to 2 loop exit when p = '1' and bump; end loop;",
        "z := count + count;",
        "z := after_bump(x);",
        "assert bump or true;",
        "twice(x, x);",
        "peek(x);",
        "move(t(k)); z := t(n);",
        "wide(k); z := k;",
        "maybe(x);",
        "(w(0), w(1), w(2), w(3)) := w; z := to_integer(unsigned(w));",
        "w(3 downto 1) := w(2 downto 0); z := to_integer(unsigned(w));",
        "(t(1), t(0), t(3), t(2)) := t; z := t(n);",
        "if p = '1' and k > 1 and w(k + 0) = '1' then z := 1; end if;",
        "c := warm'succ(d); z := warm'pos(c); if d < c then x := 0; end if;",
        "z := natural'pred(k);",
        "if w = (3 => '1', 2 downto 0 => '0') then z := 1; end if;",
    ];
    let (mut ports, mut statements) = (INPUTS.to_owned(), String::new());
    for (at, body) in bodies.iter().enumerate() {
        ports += &format!("; x{at}, z{at} : out integer");
        statements += &format!(
            "process (all) {declarations} begin x := i; z := 0; k := n; f := p = '1'; t := (i, 1, \
             2, n); w := a;
             d := warm'val(n mod 2); {body} x{at} <= x; z{at} <= z; end process;\n"
        );
    }
    assert_agrees(&entity(&ports, "", &statements), "e", "08", &[]);
}
