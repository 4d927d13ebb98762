-- No process holds the state: the register and its next value are conditional assignments.
library ieee;
use ieee.std_logic_1164.all;

entity detector is
  port (clk, reset, x : in std_logic; found : out std_logic);
end entity;

architecture rtl of detector is
  type seen is (nothing, a, ab, aba);
  signal present, coming : seen;
begin
  present <= nothing when reset = '1' else coming when rising_edge(clk);
  coming  <= aba when present = ab and x = '1' else
             a when x = '1' else
             ab when present = a or present = aba else
             nothing;
  process (present)
  begin
    case present is
      when aba => found <= '1';
      when others => found <= '0';
    end case;
  end process;
end architecture;
