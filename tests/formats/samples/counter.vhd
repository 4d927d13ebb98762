library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity counter is
  port (
    tick, reset, enable : in std_logic;
    step : in std_logic_vector(1 downto 0);
    count : out std_logic_vector(2 downto 0);
    marks : out std_logic_vector(1 to 2));
end entity;

architecture rtl of counter is
  signal value : unsigned(2 downto 0) := "101";
begin
  process (tick, reset)
  begin
    if reset = '1' then
      value <= (others => '0');
    elsif rising_edge(tick) then
      if enable = '1' then
        value <= value + unsigned(step);
      end if;
    end if;
  end process;
  count <= std_logic_vector(value);
  marks <= "10";
end architecture;
