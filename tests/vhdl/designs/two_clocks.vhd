-- Several clocks, one of them a bit of a vector, and every way to spell an edge.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity two_clocks is
  port (fast : in std_logic; key : in std_logic_vector(1 downto 0); d : in bit; a, b, c, e, f : buffer bit);
end entity;

architecture rtl of two_clocks is
begin
  process begin
    wait until fast = '1';
    a <= d xor b;
  end process;

  process (key) begin
    if key(1) = '1' then
      if rising_edge(key(0)) then b <= not a; end if;
    end if;
  end process;

  process (fast) begin
    if fast = '1' then c <= d; end if;
  end process;

  guarded_block : block (fast = '1' and not fast'stable) begin
    e <= guarded d;
  end block;

  process (fast) begin
    if fast'event and d = '1' and fast = '1' then f <= not f; end if;
  end process;
end architecture;
