//! Input that is too large, too deep or damaged gets a message.

use super::{Random, designs, entity, problems};
use faultlab::api::Severity;

const PORTS: &str = "a : in bit; y : out bit";

fn assert_refused(declarations: &str, statements: &str, code: &str) {
    let found = problems(&entity(PORTS, declarations, statements));
    assert!(
        found.iter().any(|problem| problem.code == code && problem.location.is_some()),
        "{code}: {:?}",
        found.first()
    );
}

#[test]
fn what_is_too_large_is_refused() {
    assert_refused("signal s : bit_vector(999_999_999 downto 0);", "", "too-large");
    assert_refused("type t is array (0 to 99_999, 0 to 99_999) of bit;", "", "too-large");
    assert_refused("", "y <= to_bit(to_unsigned(1, 2_000_000_000)(0));", "too-large");
    assert_refused("", "g : for i in 0 to 1_000_000_000 generate end generate;", "too-large");
    assert_refused(
        "",
        "g : for i in 0 to 99_999 generate h : for j in 0 to 99_999 generate end generate; end \
         generate;",
        "too-large",
    );
    assert_refused(
        "signal s : unsigned(9999 downto 0);",
        "s <= resize(s * s, 10000) when a'event and a = '1'; y <= to_bit(s(9999));",
        "too-large",
    );
}

#[test]
fn what_never_ends_is_refused() {
    assert_refused("", "u : entity work.e port map (a, y);", "too-deep");
    assert_refused(
        "function f(x : bit) return bit is begin return f(x); end;",
        "y <= f(a);",
        "too-deep",
    );
    assert_refused(
        "function f(x : bit) return bit is begin if x = '1' then return f(x); end if; end;",
        "y <= f('1');",
        "too-deep",
    );
    assert_refused("", "process (a) begin loop end loop; end process;", "endless-loop");
    assert_refused(
        "",
        "process (a) begin while a = '1' loop y <= a; end loop; end process;",
        "endless-loop",
    );
}

#[test]
fn what_nests_too_deep_is_refused_before_the_parser_sees_it() {
    let many = |text: &str| text.repeat(100_000);
    for statement in [
        format!("y <= {}a{};", many("("), many(")")),
        format!("y <= {}a;", many("not ")),
        format!("y <= a{};", many(" xor a")),
        format!("y <= a{};", many("(0)")),
        format!("y <= a{};", many(".b")),
        format!("process begin {}", many("if a then ")),
        format!("process begin {}", many("loop ")),
        format!("process {}", many("procedure p is ")),
        many("g : for i in 0 to 0 generate "),
        many("b : block begin "),
    ] {
        assert_refused("", &statement, "too-deep");
    }
}

#[test]
fn what_is_just_within_the_limits_works() {
    for statement in [
        format!("y <= {}a{};", "not (".repeat(60), ")".repeat(60)),
        format!("y <= a{};", " xor a".repeat(990)),
        format!(
            "process (a) begin y <= '0'; {} y <= a; {} end process;",
            "if a = '1' then ".repeat(90),
            "end if; ".repeat(90)
        ),
        format!("y <= {} a;", "'1' when a = '0' else ".repeat(5000)),
    ] {
        assert_eq!(problems(&entity(PORTS, "", &statement)), []);
    }
    let chain = "s(0) <= a; g : for i in 1 to 20_000 generate s(i) <= s(i - 1) nand a; end \
                 generate; y <= s(20_000);";
    assert_eq!(problems(&entity(PORTS, "signal s : bit_vector(0 to 20_000);", chain)), []);
}

/// Set `FUZZ_ROUNDS` for a longer run.
#[test]
fn damaged_designs_never_panic() {
    const ODD: [&str; 12] = [
        "0",
        "-1",
        "1",
        "64",
        "2147483647",
        "9223372036854775807",
        "\"\"",
        "'Z'",
        "(others => '1')",
        "open",
        "1.5",
        "1 to 0",
    ];
    let rounds = std::env::var("FUZZ_ROUNDS").map_or(150, |rounds| rounds.parse().unwrap());
    let mut accepted = 0;
    for (name, text) in designs() {
        let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_';
        let words: Vec<&str> = text
            .as_bytes()
            .chunk_by(|a, b| is_word(a) && is_word(b))
            .map(|word| str::from_utf8(word).unwrap())
            .collect();
        let is_name = |at: &usize| {
            is_word(&words[*at].as_bytes()[0])
                && (words[*at].len() < 2 || words.get(at + 1) != Some(&" "))
        };
        let names: Vec<usize> = (0..words.len()).filter(is_name).collect();
        for seed in 0..rounds {
            let (mut random, mut damaged) = (Random(seed), words.clone());
            for _ in 0..=random.below(2) {
                let (name, any) = (random.pick(&names), random.below(words.len()));
                match random.below(8) {
                    0 => damaged[any] = random.pick(&words),
                    1..=3 => damaged[name] = random.pick(&ODD),
                    _ => damaged[name] = words[random.pick(&names)],
                }
            }
            let found = std::panic::catch_unwind(|| problems(&damaged.concat()))
                .unwrap_or_else(|_| panic!("{name}, seed {seed}"));
            accepted +=
                usize::from(found.iter().all(|problem| problem.severity != Severity::Error));
        }
    }
    assert!(accepted > 20, "only {accepted} damaged designs got as far as the gates");
}
