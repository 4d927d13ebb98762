-- Latches: inferred, fed by state, as master and slave, from gates, and behind a decoded enable.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity latches is
  port (clk, en, d, s : in std_logic; plain, of_state, slave, crossed, decoded : out std_logic);
end entity;

architecture rtl of latches is
  signal state                     : std_logic := '0';
  signal master, q, q_n, late_open : std_logic;
begin
  plain    <= d when en = '1';
  state    <= state xor d when rising_edge(clk);
  of_state <= s when state = '1';
  master   <= d when clk = '0';
  slave    <= master when clk = '1';

  q       <= (en nand s) nand q_n;
  q_n     <= (en nand not s) nand q;
  crossed <= q;

  late_open <= en and s;
  decoded   <= d when late_open = '1';
end architecture;
