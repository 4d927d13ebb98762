-- Loops with exit and next, overloaded and recursive functions, procedures and case.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity control is
  port (v : in std_logic_vector(7 downto 0); n : in integer range -4 to 11;
        first, ones, kind, nested, upto : out integer range 0 to 63; parity : out std_logic;
        low, high : out unsigned(3 downto 0); mirrored : out std_logic_vector(0 to 7));
end entity;

architecture rtl of control is
  function find(x : std_logic_vector) return natural is
  begin
    for i in x'range loop
      if x(i) = '1' then return i; end if;
    end loop;
    return 63;
  end function;

  function fold(x : std_logic_vector) return std_logic is
    alias y : std_logic_vector(x'length - 1 downto 0) is x;
  begin
    if y'length = 1 then return y(0); end if;
    return fold(y(y'high downto y'length / 2)) xor fold(y(y'length / 2 - 1 downto 0));
  end function;

  function fold(x : integer; flip : std_logic := '1') return std_logic is
  begin
    case x mod 3 is
      when 0      => return flip;
      when others => return not flip;
    end case;
  end function;

  function "-"(x : std_logic_vector) return std_logic_vector is
    variable y : std_logic_vector(x'reverse_range);
  begin
    for i in x'range loop y(i) := x(i); end loop;
    return y;
  end function;

  procedure sort(a, b : in unsigned; signal lesser, greater : out unsigned) is
  begin
    lesser <= a; greater <= b;
    if a <= b then return; end if;
    lesser <= b; greater <= a;
  end procedure;
begin
  first    <= find(v);
  parity   <= fold(v) xor fold(n);
  mirrored <= -v;
  sort(unsigned(v(7 downto 4)), unsigned(v(3 downto 0)), greater => high, lesser => low);

  with n select kind <= 1 when -4 to -1, 2 when 0 | 5 | 7, 3 when 11 downto 9, 4 when others;

  process (v, n)
    variable count, i : natural range 0 to 63;
  begin
    count := 0;
    i := 0;
    while i < 8 loop
      if v(i) = '1' then count := count + 1; end if;
      i := i + 1;
    end loop;
    ones <= count;

    count := 0;
    outer : for j in 0 to 3 loop
      for k in 0 to 1 loop
        next outer when v(2 * j + k) = '0';
        exit outer when j + k = n;
        count := count + j + 1;
      end loop;
      count := count + 5;
    end loop;
    nested <= count;

    count := 0;
    for j in 2 to n loop count := count + 3; end loop;
    upto <= count;
  end process;
end architecture;
