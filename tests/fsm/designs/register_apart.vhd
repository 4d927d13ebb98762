-- The state's flip-flops are an entity of their own.
library ieee;
use ieee.std_logic_1164.all;

entity two_bits is
  port (clk, rst : in std_logic; d : in std_logic_vector(1 downto 0); q : out std_logic_vector(1 downto 0));
end entity;

architecture rtl of two_bits is
begin
  process (clk, rst)
  begin
    if rst = '1' then q <= "00"; elsif rising_edge(clk) then q <= d; end if;
  end process;
end architecture;

library ieee;
use ieee.std_logic_1164.all;

entity gate is
  port (clk, rst, coin : in std_logic; free : out std_logic);
end entity;

architecture rtl of gate is
  signal q, d : std_logic_vector(1 downto 0);
begin
  store : entity work.two_bits port map (clk => clk, rst => rst, d => d, q => q);
  process (q, coin)
  begin
    case q is
      when "00" => if coin = '1' then d <= "01"; else d <= "00"; end if;
      when "01" => if coin = '1' then d <= "11"; else d <= "01"; end if;
      when others => d <= "00";
    end case;
  end process;
  free <= q(1);
end architecture;
