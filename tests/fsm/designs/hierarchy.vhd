-- Two instances of one machine, two levels down, through a component and a positional port map.
library ieee;
use ieee.std_logic_1164.all;

entity handshake is
  port (clk, rst, request : in std_logic; grant : out std_logic);
end entity;

architecture rtl of handshake is
  type phase is (free, asked, given, spare);
  signal state : phase;
begin
  process (clk, rst)
  begin
    if rst = '1' then
      state <= free;
    elsif rising_edge(clk) then
      case state is
        when free => if request = '1' then state <= asked; end if;
        when asked => if request = '1' then state <= given; else state <= given; end if;
        when given => if request = '0' then state <= free; end if;
        when others => state <= free;
      end case;
    end if;
  end process;
  grant <= '1' when state = given else '0';
end architecture;

library ieee;
use ieee.std_logic_1164.all;

entity pair is
  port (clk, rst : in std_logic; requests : in std_logic_vector(0 to 1); grants : out std_logic_vector(0 to 1));
end entity;

architecture rtl of pair is
  component handshake
    port (clk, rst, request : in std_logic; grant : out std_logic);
  end component handshake;
begin
  first : handshake port map (clk, rst, requests(0), grants(0));
  second : component handshake port map (clk, rst, requests(1), grants(1));
end architecture;

library ieee;
use ieee.std_logic_1164.all;

entity board is
  port (clk, rst_n : in std_logic; requests : in std_logic_vector(0 to 1); grants : out std_logic_vector(0 to 1));
end entity;

architecture rtl of board is
  signal rst : std_logic;
begin
  rst <= not rst_n;
  both : entity work.pair
    port map (
      clk      => clk,
      rst      => rst,
      requests => requests,
      grants   => grants  -- one for each request
    );
end architecture;
