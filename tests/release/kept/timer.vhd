-- A timer is loaded with a number of ticks,
-- and rings when they are up.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity timer is
  generic (WIDTH : positive := 3);
  port (
    clk, reset : in  std_logic;
    load, tick : in  std_logic;
    ticks      : in  unsigned(WIDTH - 1 downto 0);
    ring       : out std_logic
  );
end entity;

architecture rtl of timer is
  signal left : unsigned(WIDTH - 1 downto 0);
begin
  process (clk)
  begin
    if rising_edge(clk) then
      if reset = '1' then
        left <= (others => '0');
      elsif load = '1' then
        left <= ticks;
      elsif tick = '1' and left /= 0 then
        left <= left - 1;
      end if;
    end if;
  end process;

  ring <= tick when left = 1 else '0';
end architecture;
