-- A fault that drives a bit drives it strongly, also where the design leaves it floating or weak.
library ieee;
use ieee.std_logic_1164.all;

entity strengths is
  port (a, b : in std_logic; y, z : out std_logic);
end entity;

architecture rtl of strengths is
  signal drain, high, low : std_logic;
begin
  drain <= '0' when a = '1' else 'Z';
  high <= 'H';
  high <= drain;
  y <= to_x01(high);
  low <= 'L' when b = '1' else '1';
  z <= to_x01(low);
end architecture;
