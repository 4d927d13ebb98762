-- The price of an order: members have a price of their own, and each item carries postage.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity checkout is
  generic (WIDTH : positive := 8);
  port (
    member       : in  std_logic;
    price, offer : in  unsigned(WIDTH - 1 downto 0);
    postage      : in  unsigned(WIDTH - 1 downto 0);
    count        : in  unsigned(3 downto 0);
    total        : out unsigned(WIDTH + 3 downto 0);
    dearer       : out std_logic  -- an item costs more than in the shop
  );
end entity;

architecture rtl of checkout is
begin
  process (member, price, offer, postage, count)
    variable each, charge : unsigned(WIDTH - 1 downto 0);
  begin
    if member = '1' then
      each := offer;
    else
      each := price;
    end if;
    charge := each + postage;
    total <= charge * count;
    if charge > price then
      dearer <= '1';
    else
      dearer <= '0';
    end if;
  end process;
end architecture;
