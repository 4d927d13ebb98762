-- Synchronous and asynchronous set and reset, a load without a clock, and a counter that clears itself.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity resets is
  port (clk, rst_n, set, clear, load : in std_logic; d : in unsigned(3 downto 0);
        a, b : out std_logic; loaded, decade : out unsigned(3 downto 0));
end entity;

architecture rtl of resets is
  signal count, held : unsigned(3 downto 0);
begin
  process (clk, rst_n, set) begin
    if rst_n = '0' then a <= '0';
    elsif set = '1' then a <= '1';
    elsif rising_edge(clk) then a <= d(0);
    end if;
  end process;

  process (clk) begin
    if rising_edge(clk) then
      b <= d(1);
      if clear = '1' then b <= '0'; end if;
    end if;
  end process;

  held   <= d when load = '1' else held - 1 when rising_edge(clk);
  loaded <= held;
  count  <= x"0" when rst_n = '0' or count = 10 else count + 1 when rising_edge(clk);
  decade <= count;
end architecture;
