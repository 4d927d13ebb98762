library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
package kit is
  type mode is (idle, busy, done);
  type pair is record high : unsigned(1 downto 0); low : integer range -2 to 5; end record;
  type bank is array (0 to 3) of std_logic_vector(1 downto 0);
  constant seed : bank := (0 => "01", 1 => "10", others => "11");
  function ones(v : std_logic_vector) return natural;
end package;
package body kit is
  function ones(v : std_logic_vector) return natural is
    variable n : natural range 0 to 7 := 0;
  begin
    for i in v'range loop
      next when v(i) = '0';
      n := n + 1;
    end loop;
    return n;
  end function;
end package body;

library ieee;
use ieee.std_logic_1164.all;
entity cell is
  generic (n : positive := 2);
  port (a : in std_logic_vector(n - 1 downto 0); y : out std_logic);
end entity;
architecture rtl of cell is
begin
  y <= a(a'high) xor a(0) when n > 1 else 'Z';
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use work.kit.all;
entity features is
  generic (w : natural := 3);
  port (clk, rst : in std_logic; a : in std_logic_vector(w downto 0); k : in integer range 0 to 3;
        y : out std_logic_vector(0 to 1); s : out signed(4 downto 0); m : out std_logic_vector(1 downto 0));
end entity;
architecture rtl of features is
  signal state : mode;
  signal p : pair;
  signal ram : bank := (others => "00");
  alias top : std_logic is a(w);
begin
  g : for i in 0 to 1 generate
    u : entity work.cell generic map (2 ** 1) port map (a(i + 1 downto i), y(i));
  end generate;
  with state select m <= ram(k) when idle, std_logic_vector(p.high) when busy, "1" & top when others;
  s <= resize(shift_left(signed(a), k) / 2, 5) + to_signed(p.low * 2 mod 3, s'length);
  process (clk, rst)
    variable t : integer range 0 to 7;
  begin
    if rst = '1' then
      state <= mode'left;
      p <= (high => "00", low => -1);
    elsif clk'event and clk = '1' then
      t := ones(a);
      case t is
        when 0 | 1 => state <= busy; ram(k) <= a(1 downto 0);
        when 2 to 3 => p.low <= abs (t - 4); p.high <= p.high + 1;
        when others => state <= done;
      end case;
    end if;
  end process;
end architecture;
