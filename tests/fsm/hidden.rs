//! The new input goes where synthesis sees it, and the result is still right for a simulator.

use super::{only_inserts, request, shifted, styles};
use crate::support::{self, load_text};

const MACHINE: &str = "library ieee; use ieee.std_logic_1164.all;
entity inner is port (clk, rst, a : in std_logic;
  y : out std_logic [:= '0'] [; debug : out integer]); end;
architecture r of inner is type t is (s0, s1, s2); signal st, nx : t; [signal Sh : bit;] begin
  process (clk) begin if rising_edge(clk) then if rst = '1' then st <= s0; else st <= nx; end if; \
                       end if; end process;
  process (st, a [, Sh]) begin
    nx <= st;
    case st is
      when s0 => if a = '1' then nx <= s1; end if; [assert character'('\"') /= '-';]
      when s1 => nx <= s2; [null;]
      when s2 => nx <= s0; [when others => null;]
    end case; [null;]
  end process;
  y <= '1' when st = s2 else '0';
end;
library ieee; use ieee.std_logic_1164.all;
entity outer is port (clk, rst, a : in std_logic;
  y : out std_logic [; debug : out integer]); end;
architecture r of outer is
  component inner port (clk, rst, a : in std_logic; y : out std_logic [; debug : out integer]); \
                       end component;
begin
  u : inner port map (MAP);
end;";

#[test]
fn a_hidden_port_stays_last() {
    let design = support::load(&support::project("tests/cases/verdicts/hidden_port.vhd"));
    let result = shifted(&design, request(None, "", "source"));
    let text = &result.files[0].text;
    assert!(
        text.find("Sh : in").unwrap() < text.find("-- pragma translate_off").unwrap(),
        "{text}"
    );
    styles::confirm(&design, &result, "s", "if rst = '1' then");
}

#[test]
fn hidden_text_may_stand_in_and_around_every_edit() {
    for map in
        ["clk, rst, a, y [, debug]", "clk => clk, rst => rst, a => a, y => y [, debug => debug]"]
    {
        for [off, on] in [
            ["-- pragma translate_off\n", "\n-- pragma translate_on\n"],
            ["--rtl_synthesis off\n", " --rtl_synthesis on\n"],
        ] {
            let text = MACHINE.replace("MAP", map).replace('[', off).replace(']', on);
            let design = load_text("e.vhd", &text);
            let result = shifted(&design, request(None, "s2 s1 s0", "source"));
            assert!(result.input == "Sh_1" && only_inserts(&text, &result.files[0].text));
            styles::confirm(&design, &result, "st", "nx <= st;");
        }
    }
}
