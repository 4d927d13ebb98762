-- One-hot constants in a vector, tested bit by bit. The reset is low and stands last, and the enable is beside the edge.
library ieee;
use ieee.std_logic_1164.all;

entity ring is
  port (clk, rst_n, enable, back : in std_logic; lamps : out std_logic_vector(2 downto 0));
end entity;

architecture rtl of ring is
  constant red   : std_logic_vector(2 downto 0) := "001";
  constant amber : std_logic_vector(2 downto 0) := "010";
  constant green : std_logic_vector(2 downto 0) := "100";
  signal colour  : std_logic_vector(2 downto 0);
begin
  process (clk, rst_n)
  begin
    if clk'event and clk = '1' and enable = '1' then
      if colour(0) = '1' then
        colour <= amber;
      elsif colour(1) = '1' and back = '0' then
        colour <= green;
      else
        colour <= red;
      end if;
    end if;
    if rst_n = '0' then
      colour <= red;
    end if;
  end process;
  lamps <= colour;
end architecture;
