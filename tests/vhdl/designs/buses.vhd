-- A tristate bus, a registered enable and an inout port that passes through an instance.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity pad is
  port (pin : inout std_logic_vector(1 downto 0); drive : in std_logic; value : in std_logic_vector(1 downto 0));
end entity;

architecture rtl of pad is
begin
  pin <= value when drive = '1' else (others => 'Z');
end architecture;

library ieee;
use ieee.std_logic_1164.all;

entity buses is
  port (clk, drive : in std_logic; sel, a, b : in std_logic_vector(1 downto 0);
        io : inout std_logic_vector(1 downto 0); shared_bus, seen : out std_logic_vector(1 downto 0); late : out std_logic);
end entity;

architecture rtl of buses is
  signal wire : std_logic_vector(1 downto 0);
begin
  wire       <= a when sel = "00" else "ZZ";
  wire       <= b when sel = "01" else "ZZ";
  wire       <= not a when sel(1) = '1' else "ZZ";
  shared_bus <= wire;
  u : entity work.pad port map (io, drive, wire);
  seen <= io when rising_edge(clk);

  process (clk) begin
    if rising_edge(clk) then
      if a(0) = '1' then late <= b(0); else late <= 'Z'; end if;
    end if;
  end process;
end architecture;
