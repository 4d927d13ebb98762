// A design of four files, each of which the top needs.
const HEAD = "library ieee;\nuse ieee.std_logic_1164.all;\nuse work.sizes.all;\n";

export const COUNTER = {
  sizes: {
    name: "sizes.vhd",
    content: "package sizes is\n  constant WIDTH : natural := 3;\nend package;\n",
  },
  step: {
    name: "step.vhd",
    content: `${HEAD}use ieee.numeric_std.all;
entity step is
  port (now : in std_logic_vector(WIDTH - 1 downto 0); later : out std_logic_vector(WIDTH - 1 downto 0));
end entity;
architecture rtl of step is
begin
  later <= std_logic_vector(unsigned(now) + 1);
end architecture;
`,
  },
  store: {
    name: "store.vhd",
    content: `${HEAD}entity store is
  port (clk, en : in std_logic; d : in std_logic_vector(WIDTH - 1 downto 0); q : out std_logic_vector(WIDTH - 1 downto 0));
end entity;
architecture rtl of store is
begin
  q <= d when rising_edge(clk) and en = '1';
end architecture;
`,
  },
  top: {
    name: "tally.vhd",
    content: `${HEAD}entity tally is
  generic (INVERTED : boolean := false);
  port (clk, en : in std_logic; total : out std_logic_vector(WIDTH - 1 downto 0));
end entity;
architecture rtl of tally is
  signal now, later : std_logic_vector(WIDTH - 1 downto 0);
begin
  adding : entity work.step port map (now, later);
  holding : entity work.store port map (clk, en, later, now);
  total <= not now when INVERTED else now;
end architecture;
`,
  },
};
