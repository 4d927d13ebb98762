-- Keeps a level between 3 and 12, and tells when it had to.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity limiter is
  port (
    level   : in  unsigned(3 downto 0);
    limited : out unsigned(3 downto 0);
    clipped : out std_logic
  );
end entity;

architecture rtl of limiter is
begin
  process (level)
  begin
    if level < 3 then
      limited <= to_unsigned(3, 4);
      clipped <= '1';
    elsif level > 12 then
      limited <= to_unsigned(12, 4);
      clipped <= '1';
    else
      limited <= level;
      clipped <= '0';
    end if;
  end process;
end architecture;
