-- An integer in a variable, named by constants, beside a counter. The reset is synchronous, and there is an enable.
library ieee;
use ieee.std_logic_1164.all;

entity pump is
  port (clk, rst, enable, go : in std_logic;
        running              : out std_logic);
end entity;

architecture rtl of pump is
  constant rest  : integer := 4;
  constant fill  : integer := 0;
  constant drain : integer := 2;
begin
  process (clk)
    variable phase : integer range 0 to 5 := rest;  -- two codes are spare
    variable count : integer range 0 to 20;
  begin
    if falling_edge(clk) then
      if rst = '1' then
        phase := rest;
        count := 0;
      elsif enable = '1' then
        case phase is
          when rest => if go = '1' then phase := fill; count := 0; end if;
          when fill =>
            if count >= 17 then phase := drain; else count := count + 1; end if;
          when drain => phase := rest;
          when others => null;
        end case;
      end if;
      if phase = fill then running <= '1'; else running <= '0'; end if;
    end if;
  end process;
end architecture;
