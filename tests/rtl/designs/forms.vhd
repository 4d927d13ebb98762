-- The forms of text in which a fault is hard to place: copies that differ, folded variables, ranges with gaps.
library ieee;
use ieee.std_logic_1164.all;

entity gate_row is
  generic (WIDTH : positive);
  port (a : in std_logic_vector(WIDTH - 1 downto 0); pass : in std_logic; y : out std_logic_vector(WIDTH - 1 downto 0));
end entity;

architecture rtl of gate_row is
begin
  y <= not a when pass = '1' else  -- a comment within the statement
       (others => '0');
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity forms is
  port (
    clk, reset : in  std_logic;
    a          : in  std_logic_vector(3 downto 0);
    b          : in  integer range -3 to 4;
    wide       : out std_logic_vector(3 downto 0);
    narrow     : out std_logic_vector(1 downto 0);
    mixed      : out std_logic_vector(0 to 3);
    digit      : out integer range 0 to 9;
    picked     : out std_logic_vector(1 downto 0);
    pin        : out std_logic;
    odd, big   : out std_logic;
    was_busy   : out boolean
  );
end entity;

architecture rtl of forms is
  type mode_type is (idle, busy, done);
  type report_type is record
    mode : mode_type;
    flag : std_logic;
  end record;
  type memory_type is array (0 to 1) of std_logic_vector(1 downto 0);

  function twice(value : integer) return integer is
    variable sum : integer;
  begin
    sum := value + value;  -- computed
    return sum;
  end function;

  function both(x, y : std_logic) return std_logic is
  begin
    return x and y;
  end function;

  signal mode       : mode_type;
  signal seen, late : report_type := (idle, '0');
  signal memory     : memory_type := (others => "00");
  signal count      : integer range 0 to 9;
begin
  first : entity work.gate_row generic map (4) port map (a => a, pass => a(0), y => wide);
  second : entity work.gate_row generic map (2) port map (a => a(3 downto 2), pass => a(1), y => narrow);

  halves : for i in 0 to 1 generate
    mixed(2 * i to 2 * i + 1) <= a(i) & (a(0) xor a(i + 1) xor a(3));
  end generate;

  with a(1 downto 0) select
    pin <= both(a(2), a(3)) when b"00", '1' when "01" | "10", 'Z' when others;

  big <= '1' when twice(b) > twice(1) or count * 2 - 5 < b else '0';

  process (a)
    variable i      : integer;
    variable parity : std_logic;
  begin
    parity := '0';
    i := 0;  -- computed
    while i < 4 loop  -- computed
      parity := parity xor a(i);
      i := i + 1;  -- computed
    end loop;
    odd <= parity;
  end process;

  process (clk, reset)
  begin
    if reset = '1' then
      count <= 0; mode <= idle;
    elsif rising_edge(clk) then
      count <= (count + 3) mod 10;
      case mode is
        when idle => if(a(0) = '1')then mode <= busy; end if;
        when busy => if a(2) = '0'then mode <= done; end if;
        when done => mode <= idle;
      end case;
    end if;
  end process;

  process
  begin
    wait until rising_edge(clk);
    seen.mode <= mode;
    seen.flag <= a(1);
    late <= seen;
    memory(to_integer(unsigned(a(0 downto 0)))) <= a(3 downto 2);
  end process;

  digit    <= count;
  picked   <= memory(0) xor memory(1);
  was_busy <= late.mode = busy and late.flag = '1';
end architecture;
