-- The next state comes from a function of a package, the process waits for its clock, and `sh` is taken.
library ieee;
use ieee.std_logic_1164.all;

package stepping is
  type place is (north, east, south, west);
  function turn(from : place; left : std_logic) return place;
end package;

package body stepping is
  function turn(from : place; left : std_logic) return place is
  begin
    case from is
      when north => if left = '1' then return west; end if; return east;
      when east => if left = '1' then return north; end if; return south;
      when south => return north;
      when west => return west;
    end case;
  end function;
end package body;

library ieee;
use ieee.std_logic_1164.all;
use work.stepping.all;

entity compass is
  port (clk, sh : in std_logic; home : out std_logic);
end entity;

architecture rtl of compass is
  signal heading : place := east;
begin
  process
  begin
    wait until clk = '1';
    heading <= turn(heading, sh);
  end process;
  home <= '1' when heading = north else '0';
end architecture;
