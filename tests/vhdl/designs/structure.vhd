-- Components, configurations, several architectures, generate, blocks and port map conversions.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity cell is
  generic (invert : boolean := false);
  port (a : in std_logic_vector; b : in std_logic := '1'; y : out std_logic; count : out unsigned(1 downto 0));
end entity;

architecture any_of of cell is
begin
  y     <= b when (unsigned(a) /= 0) xor invert else '0';
  count <= resize(unsigned(a), 2);
end architecture;

architecture all_of of cell is
begin
  y     <= b when (signed(a) = -1) xor invert else '0';
  count <= "11";
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity structure is
  port (x : in std_logic_vector(5 downto 0); y : out std_logic_vector(5 downto 0); n : out std_logic_vector(1 downto 0);
        low, high : out std_logic);
end entity;

architecture rtl of structure is
  component cell is
    generic (invert : boolean := true);
    port (b : in std_logic := '1'; a : in std_logic_vector; count : out unsigned(1 downto 0); y : out std_logic);
  end component;
  for bound : cell use entity work.cell(any_of);
begin
  bound   : cell port map (x(0), x(3 downto 1), open, y(0));
  by_name : cell generic map (false) port map (a => x(1 downto 0), y => y(1));
  direct  : entity work.cell(any_of) port map (a => x, y => y(2), std_logic_vector(count) => n);
  split   : entity work.cell(any_of) port map (a => x(4 downto 2), count(0) => low, count(1) => high);

  copies : for i in 3 to 5 generate
    signal t : std_logic;
  begin
    odd : if i mod 2 = 1 generate t <= not x(i); end generate;
    even : if i mod 2 = 0 generate t <= x(i - 1); end generate;
    inner : block is
      port (p : in std_logic; q : out std_logic);
      port map (t, y(i));
    begin
      q <= p xor x(0);
    end block;
  end generate;
  -- synthesis translate_off
  process begin wait for 1 ns; wait; end process;
  -- synthesis translate_on
end architecture;
