-- Both edges, a divided clock that samples logic of the fast one, a gated clock and a ripple counter.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity clocks is
  port (clk, rst, en : in std_logic; d : in unsigned(3 downto 0);
        early, late, slow, gated : out unsigned(3 downto 0); woken : buffer bit; ripple : out std_logic_vector(2 downto 0));
end entity;

architecture rtl of clocks is
  signal r, next_r        : unsigned(3 downto 0);
  signal half, slow_clk   : std_logic := '0';
  signal gated_clk        : std_logic;
  signal t                : std_logic_vector(2 downto 0);
begin
  r      <= x"0" when rst = '1' else next_r when rising_edge(clk);
  next_r <= r + d;
  early  <= r;
  late   <= next_r when clk'event and clk = '0';

  half      <= not half when rising_edge(clk);
  slow_clk  <= half;
  slow      <= r xor next_r when rising_edge(slow_clk);
  woken     <= not woken when slow_clk'event and slow_clk = '0';
  gated_clk <= clk and en;
  gated     <= r when rising_edge(gated_clk);

  t(0) <= '0' when rst = '1' else not t(0) when falling_edge(clk);
  stages : for i in 1 to 2 generate
    t(i) <= '0' when rst = '1' else not t(i) when falling_edge(t(i - 1));
  end generate;
  ripple <= t;
end architecture;
