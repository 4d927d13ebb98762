library ieee;
use ieee.std_logic_1164.all;

entity detector is
  port (
    clk, reset : in  std_logic;
    data       : in  std_logic;
    found      : out std_logic
  );
end entity;

architecture rtl of detector is
  type seen is (none, s1, s11, s110, s1101);
  signal state : seen := none;
begin
  process (clk)
  begin
    if rising_edge(clk) then
      if reset = '1' then
        state <= none;
      elsif data = '1' then
        case state is
          when none  => state <= s1;
          when s1    => state <= s11;
          when s11   => state <= s11;
          when s110  => state <= s1101;
          when s1101 => state <= s11;
        end case;
      elsif state = s11 then
        state <= s110;
      else
        state <= none;
      end if;
    end if;
  end process;

  found <= '1' when state = s1101 else '0';
end architecture;
