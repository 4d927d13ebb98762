library ieee;
use ieee.std_logic_1164.all;

entity priority is
  port (
    request : in  std_logic_vector(3 downto 0);
    winner  : out std_logic_vector(1 downto 0);
    busy    : out std_logic
  );
end entity;

architecture rtl of priority is
begin
  winner <= "11" when request(3) = '1' else
            "10" when request(2) = '1' else
            "01" when request(1) = '1' else
            "00";
  busy <= '0' when request = "0000" else '1';
end architecture;
