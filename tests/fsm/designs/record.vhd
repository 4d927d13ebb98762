-- The state is an element of a record, and the reset is in the combinational process.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity sender is
  port (
    clk, reset, start : in  std_logic;
    busy              : out std_logic
  );
end entity;

architecture rtl of sender is
  type mode is (idle, lead, data, tail);
  type registers is record
    count : unsigned(3 downto 0);
    state : mode;
  end record;
  signal r, rin : registers;
begin
  process (r, reset, start)
    variable v : registers;
  begin
    v := r;
    case r.state is
      when idle => if start = '1' then v.state := lead; end if;
      when lead => v.state := data; v.count := (others => '0');
      when data =>
        v.count := r.count + 1;
        if r.count = 9 then v.state := tail; end if;
      when tail => if start = '1' then v.state := lead; else v.state := idle; end if;
    end case;
    if reset = '1' then v := (count => (others => '0'), state => idle); end if;
    rin <= v;
  end process;

  r    <= rin when rising_edge(clk);
  busy <= '0' when r.state = idle else '1';
end architecture;
