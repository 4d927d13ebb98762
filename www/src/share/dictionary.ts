// What the compressor of version 1 links has seen before it starts, the likeliest last.
// Changing a single character would break every such link: a new text needs a new version.
export const DICTIONARY = JSON.stringify({
  files: [
    {
      name: "circuit.bench",
      text: "# \nINPUT(\nOUTPUT()\n = DFF()\n = NAND()\n = NOR()\n = NOT()\n = XOR()\n = BUFF(",
    },
    { name: "netlist.v", text: "module (;\n  input ;\n  output ;\n  wire ;\n  assign endmodule\n" },
    {
      name: "design.vhd",
      text: `----------------------------------------------------------------------------------
-- Company: \n-- Engineer: \n-- Create Date: \n-- Design Name: \n-- Module Name: \n-- Project Name: \n-- Target Devices:
-- Tool versions: \n-- Description: \n-- Dependencies: \n-- Revision: 0.01 - File Created\n-- Additional Comments:
LIBRARY IEEE;\nUSE IEEE.STD_LOGIC_1164.ALL;\nUSE ieee.std_logic_1164.all;\nENTITY IS\n\tPORT (\n\t\t : IN STD_LOGIC;
 : OUT STD_LOGIC_VECTOR(7 DOWNTO 0));\nEND ;\nARCHITECTURE OF IS\n\tSIGNAL BEGIN\n\tPROCESS (\n\t\tIF THEN\n\t\t\tELSIF
CASE WHEN OTHERS => END CASE;\n\t\tELSE END IF;\n\tEND PROCESS; COMPONENT PORT MAP ( AND OR NOT
library IEEE;\nuse IEEE.STD_LOGIC_1164.ALL;\nuse IEEE.STD_LOGIC_ARITH.ALL;\nuse IEEE.STD_LOGIC_UNSIGNED.ALL;
use IEEE.NUMERIC_STD.ALL;\n    Port ( clk : in  STD_LOGIC;\n           : out  STD_LOGIC_VECTOR (3 downto 0));
architecture Behavioral of is\nend Behavioral;\nuse ieee.std_logic_arith.all;\nuse ieee.std_logic_unsigned.all;
use ieee.math_real.all;\nuse work.package body function return is\n\t\tvariable procedure end function; subtype record
 is array (0 to ) of boolean := false true natural positive bit_vector inout buffer attribute 'range 'length 'high
conv_integer(conv_std_logic_vector( resize( shift_left( shift_right( to_signed( falling_edge( mod xnor nand null;
\tend component;\n  generic map ( entity work. port map (\n for i in 0 to - 1 generate end generate; loop end loop;
 with select\n clock'event and clock = '1' if (clk'event and clk='1') then\n\t\t\t\tend if;\n\t\t\tend if;\n\t\tend case;
-- the value of this when is and for with from that each output input signal state machine register counter number bit
address data_in data_out enable write read start done ready valid busy result carry shift load select count overflow
library ieee;\nuse ieee.std_logic_1164.all;\nuse ieee.numeric_std.all;\n\nentity is\n  generic (WIDTH : integer := 8);
  port (\n    clk   : in  std_logic;\n    reset : in  std_logic;\n    rst : in std_logic_vector(7 downto 0);
    : out std_logic_vector(3 downto 0)\n  );\nend entity;\n\narchitecture behavioral architecture rtl of is
  type state_type is (idle, );\n  signal current_state, next_state : state_type;\n  constant : integer range 0 to
  signal : unsigned(15 downto 0) := (others => '0');\nbegin\n  process (clk, reset)\n  begin\n    if reset = '1' then
      <= (others => '0');\n    elsif rising_edge(clk) then\n      case state is\n        when =>\n          if = '0' then
            state <= + 1;\n          else\n                                <= '1';\n          end if;\n        when others =>
      end case;\n    end if;\n  end process;\n\n  <= std_logic_vector(to_unsigned(to_integer(unsigned( xor ) or ( and not
 <= '1' when else '0';\nend architecture;\n`,
    },
  ],
  state: {
    design: { top: "", generics: [{ name: "", value: "" }] },
    setup: {
      model: "transition mutation rtl-bit",
      scan: "none",
      seed: 2,
      effort: "high",
      observe: "",
      set: "",
    },
    editor: { file: 1 },
    run: { generated: true },
    view: { open: "waveform patterns practice cnf" },
    selection: { fault: " /0 /1", spot: { name: null, file: 0, line: 1 } },
  },
});
