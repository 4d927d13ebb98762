library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use ieee.math_real.floor;
use work.fixed_float_types.all;

package fixed_generic_pkg is
generic (
  fixed_round_style : fixed_round_style_type := fixed_round;
  fixed_overflow_style : fixed_overflow_style_type := fixed_saturate;
  fixed_guard_bits : natural := 3;
  no_warning : boolean := false);

type ufixed is array (integer range <>) of std_logic;
type sfixed is array (integer range <>) of std_logic;
subtype unresolved_ufixed is ufixed;
subtype unresolved_sfixed is sfixed;
subtype u_ufixed is ufixed;
subtype u_sfixed is sfixed;
