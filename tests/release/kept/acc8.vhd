-- An 8-bit accumulator machine with four flags. Program and data share one memory of 4,096 bytes, which answers a
-- clock after it is asked. acc8.toml describes its instructions.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity acc8 is
  port (
    clock, reset : in  std_logic;
    address      : out unsigned(11 downto 0);
    data_in      : in  unsigned(7 downto 0);
    data_out     : out unsigned(7 downto 0);
    write        : out std_logic);
end entity;

architecture rtl of acc8 is
  type state_type is (fetch, decode, operand, execute);

  signal state  : state_type := fetch;
  signal pc     : unsigned(11 downto 0) := (others => '0');
  signal opcode : unsigned(7 downto 0) := (others => '0');
  signal acc    : unsigned(7 downto 0) := (others => '0');
  signal carry, zero, negative, overflow : std_logic := '0';

  signal target    : unsigned(11 downto 0);
  signal operation : unsigned(2 downto 0);
  signal result    : unsigned(8 downto 0);  -- with the new carry on the left
  signal overflows : std_logic;
  signal taken     : std_logic;
begin
  -- The second byte of an instruction arrives in the state `operand`.
  target    <= opcode(3 downto 0) & data_in;
  address   <= target when state = operand else pc;
  data_out  <= acc;
  write     <= '1' when state = operand and opcode(7 downto 4) = "1000" else '0';
  operation <= opcode(6 downto 4) when opcode(7) = '0' else opcode(2 downto 0);

  alu : process (opcode, operation, acc, data_in, carry, zero, negative, overflow)
    variable addend : unsigned(7 downto 0);
    variable sum    : unsigned(8 downto 0);
    variable first  : unsigned(0 downto 0);
  begin
    if operation(1) = '1' then
      addend := not data_in;
    else
      addend := data_in;
    end if;
    if operation(0) = '1' then
      first(0) := carry;
    else
      first(0) := operation(1);
    end if;
    sum := ('0' & acc) + addend + first;

    overflows <= overflow;
    if opcode(7 downto 4) = "1111" then
      case operation is
        when "000"  => result <= acc & '0';                          -- SHL
        when "001"  => result <= acc(0) & '0' & acc(7 downto 1);     -- SHR
        when "010"  => result <= acc & carry;                        -- ROL
        when "011"  => result <= acc(0) & carry & acc(7 downto 1);   -- ROR
        when "100"  => result <= carry & not acc;                    -- NOT
        when "101"  => result <= carry & acc(3 downto 0) & acc(7 downto 4);  -- SWAP
        when "110"  => result <= not carry & acc;                    -- CMC
        when others => result <= carry & "0000" & overflow & negative & zero & carry;  -- LDF
      end case;
    else
      case operation is
        when "100"  => result <= carry & (acc and data_in);
        when "101"  => result <= carry & (acc or data_in);
        when "110"  => result <= carry & (acc xor data_in);
        when "111"  => result <= carry & data_in;                    -- LDA
        when others =>                                               -- ADD, ADC, SUB, SBC
          result    <= sum;
          overflows <= (acc(7) xnor addend(7)) and (acc(7) xor sum(7));
      end case;
    end if;
  end process;

  with opcode(6 downto 4) select taken <=
    '1'      when "001",  -- JMP
    zero     when "010",  -- JZ
    carry    when "011",  -- JC
    negative when "100",  -- JN
    overflow when "101",  -- JV
    '0'      when others;

  control : process (clock)
    variable computes : boolean;
  begin
    if rising_edge(clock) then
      computes := false;
      case state is
        when fetch =>
          pc    <= pc + 1;
          state <= decode;
        when decode =>
          opcode <= data_in;
          if data_in(7 downto 4) = "1111" then  -- one byte
            state <= execute;
          else
            pc    <= pc + 1;
            state <= operand;
          end if;
        when operand =>
          if opcode(7) = '0' then               -- the operand is in memory
            state <= execute;
          else
            computes := opcode(6 downto 4) = "110";
            if taken = '1' then
              pc <= target;
            end if;
            state <= fetch;
          end if;
        when execute =>
          computes := true;
          state    <= fetch;
      end case;

      if computes then
        acc      <= result(7 downto 0);
        carry    <= result(8);
        negative <= result(7);
        overflow <= overflows;
        if result(7 downto 0) = 0 then
          zero <= '1';
        else
          zero <= '0';
        end if;
      end if;

      if reset = '1' then
        state <= fetch;
        pc    <= (others => '0');
      end if;
    end if;
  end process;
end architecture;
