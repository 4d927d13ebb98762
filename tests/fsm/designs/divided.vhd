-- The machine runs on a divided clock, and its reset is synchronised.
library ieee;
use ieee.std_logic_1164.all;

entity blinker is
  port (clk, reset, fast : in std_logic; lamp : out std_logic);
end entity;

architecture rtl of blinker is
  type phase is (dark, dim, bright);
  signal state : phase;
  signal slow  : std_logic := '0';
  signal held  : std_logic := '1';
begin
  process (clk)
  begin
    if rising_edge(clk) then
      slow <= not slow;
      held <= reset;
    end if;
  end process;

  process (slow, held)
  begin
    if held = '1' then
      state <= dark;
    elsif rising_edge(slow) then
      case state is
        when dark => if fast = '1' then state <= bright; else state <= dim; end if;
        when dim => state <= bright;
        when bright => state <= dark;
      end case;
    end if;
  end process;
  lamp <= '1' when state = bright else '0';
end architecture;
