-- The steps are counted, and the reset shares its branch with a command.
library ieee;
use ieee.std_logic_1164.all;

entity sequencer is
  port (clk, rst, abort, ready : in std_logic; strobe : out std_logic);
end entity;

architecture rtl of sequencer is
  signal step : integer range 0 to 7;
begin
  process (clk)
  begin
    if rising_edge(clk) then
      if rst = '1' or abort = '1' then
        step <= 0;
      else
        step <= step + 1;
        case step is
          when 1 => if ready = '0' then step <= step; end if;
          when 4 => step <= 0;
          when others => null;
        end case;
      end if;
    end if;
  end process;
  strobe <= '1' when step = 3 else '0';
end architecture;
