-- Counts the cars in a car park with five places.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity car_park is
  port (
    clk, reset     : in  std_logic;
    arrive, depart : in  std_logic;
    full, empty    : out std_logic
  );
end entity;

architecture rtl of car_park is
  signal cars : unsigned(2 downto 0) := "000";
begin
  process (clk)
  begin
    if rising_edge(clk) then
      if reset = '1' then
        cars <= "000";
      elsif arrive = '1' and depart = '0' and cars < 5 then
        cars <= cars + 1;
      elsif depart = '1' and arrive = '0' and cars > 0 then
        cars <= cars - 1;
      end if;
    end if;
  end process;

  full  <= '1' when cars = 5 else '0';
  empty <= '1' when cars = 0 else '0';
end architecture;
