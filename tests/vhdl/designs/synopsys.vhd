-- The Synopsys packages, and the predefined operators on bit vectors.
library ieee;
use ieee.std_logic_1164.all;
use ieee.std_logic_arith.all;
use ieee.std_logic_unsigned.all;
use ieee.std_logic_misc.all;

entity synopsys is
  port (a : in std_logic_vector(3 downto 0); b : in std_logic_vector(0 to 5); c : in std_logic; n : in integer range -3 to 4;
        sum, moved : out std_logic_vector(5 downto 0); mixed : out std_logic_vector(10 downto 0);
        flags : out std_logic_vector(0 to 4); number : out integer; shifts : out bit_vector(0 to 17));
end entity;

architecture rtl of synopsys is
  signal bits : bit_vector(5 downto 0);
begin
  sum      <= a + b + c - 3 + "01" + (c & c);
  moved    <= shr(b, a(1 downto 0)) xor sxt(a, 6) xor conv_std_logic_vector(n, 6) xor ext(a, 6);
  mixed    <= unsigned(a) * signed(b);
  flags(0) <= '1' when a = b else '0';
  flags(1) <= '1' when a < 40 else '0';
  flags(2) <= '1' when signed(a) >= unsigned(b) else '0';
  flags(3) <= xor_reduce(b) and nand_reduce(a);
  flags(4) <= '1' when bits < to_bitvector(a) else '0';
  number   <= conv_integer(b) * n + conv_integer(signed(a)) + conv_integer(c);
  bits     <= to_bitvector(b);
  shifts   <= (bits sla n) & (bits sra n) & (bits rol n);
end architecture;
