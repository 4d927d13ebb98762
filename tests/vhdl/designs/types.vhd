-- Ports and signals of every kind of type, memories, attributes, aliases and aggregates.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

package shapes is
  type colour is (red, green, blue);
  type small is range -3 to 9;
  type pixel is record
    hue   : colour;
    level : integer range 0 to 9;
    bits  : std_logic_vector(0 to 2);
  end record;
  type row is array (natural range <>) of pixel;
  type grid is array (0 to 1, 2 downto 0) of bit;
  type by_colour is array (colour) of small;
  constant weights : by_colour;
end package;

package body shapes is
  constant weights : by_colour := (red => -3, blue => 9, others => 4);
end package body;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use ieee.math_real.all;
use work.shapes.all;

entity types is
  generic (depth : positive := 6; period : time := 20 ns);
  port (clk : in std_logic; write : in boolean; p : in pixel; g : in grid; at : in integer range 0 to depth - 1;
        pair : out row(0 to 1); weight : out small; next_hue : out colour; cell : out bit; nibble : out unsigned(3 downto 0);
        size : out unsigned(integer(ceil(log2(real(depth)))) + 4 downto 0); letter : out character);
end entity;

architecture rtl of types is
  signal memory : row(0 to depth - 1) := (others => (blue, 7, "101"));
  signal word   : unsigned(27 downto 0) := x"1234567";
  alias top     : unsigned(0 to 3) is word(27 downto 24);
  constant text : string := "FaultLab";
begin
  process (clk) begin
    if rising_edge(clk) then
      if write then
        memory(at) <= p;
        word(4 * at + 3 downto 4 * at) <= to_unsigned(p.level, 4);
      else
        memory(at).bits(at mod 3) <= top(1);
      end if;
    end if;
  end process;
  pair     <= memory(at) & memory(memory'high - at);
  weight   <= weights(p.hue);
  next_hue <= colour'left when p.hue = colour'right else colour'succ(p.hue);
  cell     <= g(at / 3, colour'pos(p.hue));
  nibble   <= word(at * 4 + 5 downto at * 4 + 2);
  size     <= to_unsigned(1 us / period, size'length);
  letter   <= text(at + 1);
end architecture;
