-- VHDL-2008: matching operators, reductions, process (all), generic packages and unconstrained elements.
package sized is
  generic (width : positive);
  constant last : natural := width - 1;
end package;

package nibbles is new work.sized generic map (width => 4);

library ieee;
context ieee.ieee_std_context;
use ieee.numeric_std_unsigned.all;
use work.nibbles.all;

entity modern_2008 is
  port (a, b : in std_logic_vector(last downto 0); en : in std_logic; priority : out natural range 0 to 3;
        carry, any, same : out std_logic; sum, masked, least, picked : out std_logic_vector(last downto 0);
        wide : out std_logic_vector(9 downto 0); top : out integer range -1 to 3);
end entity;

architecture rtl of modern_2008 is
  type words is array (natural range <>) of std_logic_vector;
  signal both : words(0 to 1)(last downto 0);
begin
  process (all) begin
    priority <= 3 when a ?= "1---" else 2 when std_match(a, "01--") else 0;
    masked <= a and en when b(0) else 4d"9";
  end process;
  (carry, sum) <= std_logic_vector'('0' & a) + b + en;
  any    <= (or a) xor (nand b) xor carry;
  same   <= (a ?= "1-0-") or (a ?< b);
  least  <= std_logic_vector(minimum(unsigned(a), unsigned(b)));
  both   <= (a, b);
  picked <= both(to_integer(a(0 downto 0)));
  top    <= find_leftmost(unsigned(b), '1');
  choice : case last generate
    when 3      => wide <= (9 downto 6 => a, 3 downto 0 => b, others => en);
    when others => wide <= 10sx"F";
  end generate;
end architecture;
