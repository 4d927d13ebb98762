-- A combination lock. The keys 2, 0, 3, 1 open it; a wrong last key sounds the alarm until a reset.
library ieee;
use ieee.std_logic_1164.all;

entity lock is
  port (
    clk     : in  std_logic;
    reset   : in  std_logic;
    pressed : in  std_logic;                     -- a key is down for this clock
    key     : in  std_logic_vector(1 downto 0);
    bolt    : out std_logic;                     -- 1 while the door is locked
    siren   : out std_logic
  );
end entity;

architecture moore of lock is
  type step is (idle, opened, alarm, one, two, three);
  signal state, following : step;
begin
  process (clk, reset)
  begin
    if reset = '1' then
      state <= idle;
    elsif rising_edge(clk) then
      state <= following;
    end if;
  end process;

  process (state, pressed, key)
  begin
    following <= state;
    case state is
      when idle =>
        if pressed = '1' and key = "10" then following <= one; end if;
      when one =>
        if pressed = '1' then
          if key = "00" then following <= two; else following <= idle; end if;
        end if;
      when two =>
        if pressed = '1' then
          if key = "11" then following <= three; else following <= idle; end if;
        end if;
      when three =>
        if pressed = '1' then
          if key = "01" then following <= opened; else following <= alarm; end if;
        end if;
      when alarm =>
        null;
      when opened =>
        following <= idle;  -- the door locks again after one clock
    end case;
  end process;

  bolt  <= '0' when state = opened else '1';
  siren <= '1' when state = alarm else '0';
end architecture;
