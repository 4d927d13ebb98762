-- A 16-bit machine with eight registers and no flags, which runs an instruction in each clock. Program and data have
-- separate memories, which answer at once. risc16.toml describes its instructions.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity risc16_alu is
  port (
    operation : in  unsigned(2 downto 0);
    a, b      : in  unsigned(15 downto 0);
    result    : out unsigned(15 downto 0));
end entity;

architecture rtl of risc16_alu is
  signal difference : unsigned(16 downto 0);
  signal less       : std_logic;
begin
  difference <= ('0' & a) - b;
  less       <= difference(16) xor a(15) xor b(15);

  with operation select result <=
    a + b                                     when "000",
    difference(15 downto 0)                   when "001",
    a and b                                   when "010",
    a or b                                    when "011",
    a xor b                                   when "100",
    shift_left(a, to_integer(b(3 downto 0)))  when "101",
    shift_right(a, to_integer(b(3 downto 0))) when "110",
    (0 => less, others => '0')                when others;
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity risc16 is
  port (
    clock, reset_n : in  std_logic;
    code_address   : out unsigned(11 downto 0);
    instruction    : in  unsigned(15 downto 0);
    data_address   : out unsigned(11 downto 0);
    data_in        : in  unsigned(15 downto 0);
    data_out       : out unsigned(15 downto 0);
    write          : out std_logic);
end entity;

architecture rtl of risc16 is
  subtype word is unsigned(15 downto 0);
  subtype code is unsigned(3 downto 0);
  type words is array (0 to 7) of word;

  constant op_alu  : code := "0000";
  constant op_addi : code := "0001";
  constant op_li   : code := "0010";
  constant op_lhi  : code := "0011";
  constant op_ld   : code := "0100";
  constant op_st   : code := "0101";
  constant op_beq  : code := "0110";
  constant op_bne  : code := "0111";
  constant op_jmp  : code := "1000";
  constant op_jalr : code := "1001";

  signal registers : words := (others => (others => '0'));
  signal pc        : unsigned(11 downto 0) := (others => '0');

  signal opcode            : code;
  signal operation         : unsigned(2 downto 0);
  signal second            : unsigned(2 downto 0);
  signal offset            : word;
  signal a, b, operand     : word;
  signal result, new_value : word;
  signal following         : unsigned(11 downto 0);
begin
  opcode <= instruction(15 downto 12);
  offset <= unsigned(resize(signed(instruction(5 downto 0)), 16));

  -- Stores, branches and LHI read the register that other instructions write.
  second    <= instruction(5 downto 3) when opcode = op_alu else instruction(11 downto 9);
  a         <= registers(to_integer(instruction(8 downto 6)));
  b         <= registers(to_integer(second));
  operand   <= b when opcode = op_alu else offset;
  operation <= instruction(2 downto 0) when opcode = op_alu else "000";

  alu : entity work.risc16_alu port map (operation => operation, a => a, b => operand, result => result);

  following    <= pc + 1;
  code_address <= pc;
  data_address <= result(11 downto 0);
  data_out     <= b;
  write        <= '1' when opcode = op_st else '0';

  with opcode select new_value <=
    x"00" & instruction(7 downto 0)         when op_li,
    instruction(7 downto 0) & b(7 downto 0) when op_lhi,
    data_in                                 when op_ld,
    "0000" & following                      when op_jalr,
    result                                  when others;

  register_file : process (clock)
  begin
    if rising_edge(clock) then
      if opcode <= op_ld or opcode = op_jalr then
        registers(to_integer(instruction(11 downto 9))) <= new_value;
      end if;
    end if;
  end process;

  program_counter : process (clock, reset_n)
  begin
    if reset_n = '0' then
      pc <= (others => '0');
    elsif rising_edge(clock) then
      if opcode = op_jmp then
        pc <= instruction(11 downto 0);
      elsif opcode = op_jalr then
        pc <= a(11 downto 0);
      elsif (opcode = op_beq and a = b) or (opcode = op_bne and a /= b) then
        pc <= following + offset(11 downto 0);
      else
        pc <= following;
      end if;
    end if;
  end process;
end architecture;
