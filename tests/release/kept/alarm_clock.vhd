-- A free-running timer. Its lowest bit changes
-- on every clock, so no delay test can hold it.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity alarm_clock is
  port (
    clk   : in  std_logic;
    armed : in  std_logic;
    limit : in  unsigned(2 downto 0);
    alarm : out std_logic
  );
end entity;

architecture rtl of alarm_clock is
  signal count : unsigned(2 downto 0) := "000";
begin
  count <= count + 1 when rising_edge(clk);
  alarm <= armed when count >= limit else '0';
end architecture;
