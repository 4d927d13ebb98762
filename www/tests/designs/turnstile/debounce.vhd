-- The output follows the contact once that has held its value for four cycles.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity debounce is
  port (
    clk, reset, contact : in  std_logic;
    steady              : out std_logic
  );
end entity;

architecture rtl of debounce is
  signal synchronised_sample, accepted_level : std_logic;
  signal cycles_since_change                 : unsigned(1 downto 0);
begin
  process (clk)
  begin
    if rising_edge(clk) then
      synchronised_sample <= contact;
      if reset = '1' then
        accepted_level      <= '0';
        cycles_since_change <= "00";
      elsif synchronised_sample = accepted_level then
        cycles_since_change <= "00";
      else
        cycles_since_change <= cycles_since_change + 1;
        if cycles_since_change = 3 then
          accepted_level <= synchronised_sample;
        end if;
      end if;
    end if;
  end process;

  steady <= accepted_level;
end architecture;
