-- A lock that opens for eight cycles after the keys 2, 0, 3, 1. Three wrong keys sound the alarm until a reset.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity code_lock is
  port (
    clk, reset : in  std_logic;
    cancel     : in  std_logic;  -- forget the keys so far
    press      : in  std_logic;
    key        : in  std_logic_vector(1 downto 0);
    unlocked   : out std_logic;
    alarm      : out std_logic
  );
end entity;

architecture rtl of code_lock is
  signal matched, mistakes : unsigned(1 downto 0);
  signal open_for          : unsigned(3 downto 0);
  signal expected          : std_logic_vector(1 downto 0);
begin
  with matched select expected <=
    "10" when "00",
    "00" when "01",
    "11" when "10",
    "01" when others;

  process (clk)
  begin
    if rising_edge(clk) then
      if reset = '1' then
        matched  <= "00";
        mistakes <= "00";
        open_for <= "0000";
      elsif open_for /= 0 then
        open_for <= open_for - 1;
      elsif cancel = '1' then
        matched <= "00";
      elsif press = '1' and mistakes /= 3 then
        if key /= expected then
          matched  <= "00";
          mistakes <= mistakes + 1;
        elsif matched = 3 then
          matched  <= "00";
          mistakes <= "00";
          open_for <= "1000";
        else
          matched <= matched + 1;
        end if;
      end if;
    end if;
  end process;

  unlocked <= '1' when open_for /= 0 else '0';
  alarm    <= '1' when mistakes = 3 else '0';
end architecture;
