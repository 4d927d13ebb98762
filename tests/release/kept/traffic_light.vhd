-- Lights for a road with a pedestrian crossing.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity traffic_light is
  generic (
    GREEN_TICKS : positive := 6;
    WALK_TICKS  : positive := 4
  );
  port (
    clk    : in  std_logic;
    reset  : in  std_logic;
    tick   : in  std_logic;  -- once a second
    button : in  std_logic;
    red    : out std_logic;
    amber  : out std_logic;
    green  : out std_logic;
    walk   : out std_logic;
    queued : out std_logic   -- the button has been pressed
  );
end entity;

architecture rtl of traffic_light is
  type phase_type is (driving, slowing, walking, clearing, starting);

  signal phase   : phase_type;
  signal elapsed : unsigned(2 downto 0);
  signal request : std_logic;
  signal change  : std_logic;
begin
  -- Whether the present phase may end at this tick.
  process (phase, elapsed, request)
  begin
    change <= '0';
    case phase is
      when driving =>
        if elapsed >= GREEN_TICKS and request = '1' then
          change <= '1';
        end if;
      when walking =>
        if elapsed >= WALK_TICKS then
          change <= '1';
        end if;
      when others =>
        change <= '1';
    end case;
  end process;

  sequencer : process (clk)
  begin
    if rising_edge(clk) then
      if reset = '1' then
        phase <= driving;
      elsif tick = '1' and change = '1' then
        case phase is
          when driving  => phase <= slowing;
          when slowing  => phase <= walking;
          when walking  => phase <= clearing;
          when clearing => phase <= starting;
          when starting => phase <= driving;
        end case;
      end if;
    end if;
  end process;

  -- The count stops at its top, so that a long green phase cannot wrap it.
  counter : process (clk)
  begin
    if rising_edge(clk) then
      if reset = '1' then
        elapsed <= (others => '0');
      elsif tick = '1' then
        if change = '1' then
          elapsed <= (others => '0');
        elsif elapsed /= 7 then
          elapsed <= elapsed + 1;
        end if;
      end if;
    end if;
  end process;

  -- A press is remembered until people may walk.
  memory : process (clk)
  begin
    if rising_edge(clk) then
      if reset = '1' or phase = walking then
        request <= '0';
      elsif button = '1' then
        request <= '1';
      end if;
    end if;
  end process;

  green  <= '1' when phase = driving else '0';
  amber  <= '1' when phase = slowing or phase = starting else '0';
  red    <= '0' when phase = driving or phase = slowing else '1';
  walk   <= '1' when phase = walking else '0';
  queued <= request;
end architecture;
