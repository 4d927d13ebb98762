-- A turnstile: a coin frees it for one passage, and a push without one sounds the alarm.
library ieee;
use ieee.std_logic_1164.all;

entity turnstile is
  port (
    clk, reset, coin, push, attendant_key : in  std_logic;
    unlocked, alarm                       : out std_logic
  );
end entity;

architecture rtl of turnstile is
  type step is (closed, paid, turning, forced);
  signal state                        : step;
  signal coin_accepted, barrier_moved : std_logic;
begin
  coin_debounce_instance : entity work.debounce port map (clk, reset, coin, coin_accepted);
  push_debounce_instance : entity work.debounce port map (clk, reset, push, barrier_moved);

  process (clk)
  begin
    if rising_edge(clk) then
      if reset = '1' then
        state <= closed;
      else
        case state is
          when closed =>
            if coin_accepted = '1' or attendant_key = '1' then
              state <= paid;
            elsif barrier_moved = '1' then
              state <= forced;
            end if;
          when paid =>
            if barrier_moved = '1' then
              state <= turning;
            end if;
          when turning =>
            if barrier_moved = '0' then
              state <= closed;
            end if;
          when forced =>
            if attendant_key = '1' and barrier_moved = '0' then
              state <= closed;
            end if;
        end case;
      end if;
    end if;
  end process;

  unlocked <= '1' when state = paid or state = turning else '0';
  alarm    <= '1' when state = forced else '0';
end architecture;
