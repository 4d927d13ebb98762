-- Three sensors vote, and the majority opens a valve.
library ieee;
use ieee.std_logic_1164.all;

entity voter is
  port (
    a, b, c : in  std_logic;  -- the sensors
    armed   : in  std_logic;
    valve   : out std_logic;
    dissent : out std_logic   -- they disagree
  );
end entity;

architecture gates of voter is
  signal both, either, third : std_logic;
  signal majority, odd       : std_logic;
begin
  both     <= a and b;
  either   <= a or b;
  third    <= either and c;
  majority <= both or third;
  valve    <= majority and armed;

  odd      <= a xor b xor c;
  dissent  <= odd xor majority;
end architecture;
