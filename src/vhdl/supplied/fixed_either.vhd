
function fixed_bits (arg : FIXED) return NUMBER is
  subtype result is NUMBER(arg'length - 1 downto 0);
begin return result(arg); end;

function fixed_at (bits : NUMBER; low : integer) return FIXED is
  subtype result is FIXED(low + bits'length - 1 downto low);
begin return result(bits); end;

-- The bits of any range, with zeros below the value and its sign above.
function fixed_cut (arg : FIXED; high, low : integer) return NUMBER is
  constant bottom : integer := minimum(low, arg'low);
  constant length : natural := maximum(high, arg'high) - bottom + 1;
  constant wide : NUMBER(length - 1 downto 0) :=
    shift_left(resize(fixed_bits(arg), length), arg'low - bottom);
  subtype result is NUMBER(high - low downto 0);
begin return result(wide(high - bottom downto low - bottom)); end;

function fixed_beside (arg, other : FIXED; more : natural := 0) return NUMBER is
begin return fixed_cut(arg, maximum(arg'high, other'high) + more, minimum(arg'low, other'low)); end;

function saturate (left_index, right_index : integer) return FIXED is
  variable result : FIXED(left_index downto right_index) := (others => '1');
begin
  if SIGN = 1 then result(left_index) := '0'; end if;
  return result;
end;

function resize (arg : FIXED; left_index, right_index : integer; STYLES) return FIXED is
  constant rounds : boolean :=
    round_style = fixed_round and right_index > arg'low and right_index <= arg'high + 1;
  constant top : integer := maximum(left_index, arg'high + boolean'pos(rounds));
  variable wide : NUMBER(top - right_index downto 0) := fixed_cut(arg, top, right_index);
  variable result : FIXED(left_index downto right_index);
  variable up : std_ulogic;
begin
  if rounds then
    -- A tie goes to the even neighbour.
    up := wide(0);
    for i in right_index - 2 downto arg'low loop up := up or arg(i); end loop;
    wide := wide + (up and arg(right_index - 1));
  end if;
  result := fixed_at(wide(result'length - 1 downto 0), right_index);
  if overflow_style = fixed_saturate and top > left_index then
    if fixed_bits(result) /= wide then
      result := saturate(left_index, right_index);
      if SIGN = 1 and wide(wide'high) = '1' then result := not result; end if;
    end if;
  end if;
  return result;
end;

function to_FIXED (arg : NUMBER) return FIXED is begin return fixed_at(arg, 0); end;

function to_FIXED (arg : NUMBER; left_index : integer; right_index : integer := 0; STYLES) return FIXED is
begin return resize(fixed_at(arg, 0), left_index, right_index, overflow_style, round_style); end;

function to_FIXED (arg : WHOLE; left_index : integer; right_index : integer := 0; STYLES) return FIXED is
begin return to_FIXED(to_NUMBER(arg, 31 + SIGN), left_index, right_index, overflow_style, round_style); end;

function to_FIXED (arg : real; left_index, right_index : integer; STYLES; GUARD) return FIXED is
  constant limit : real := 2.0 ** (left_index + 1 - SIGN);
  variable bits : FIXED(left_index downto right_index - guard_bits) := (others => '0');
begin
  if SIGN = 0 and arg < 0.0 then
    return bits(left_index downto right_index);
  elsif overflow_style = fixed_saturate and arg >= limit then
    return saturate(left_index, right_index);
  elsif overflow_style = fixed_saturate and arg < -limit then
    return not saturate(left_index, right_index);
  end if;
  for i in bits'range loop
    if floor(abs arg / 2.0 ** i) /= 2.0 * floor(abs arg / 2.0 ** (i + 1)) then bits(i) := '1'; end if;
  end loop;
  if arg < 0.0 then bits := fixed_at(0 - fixed_bits(bits), bits'low); end if;
  return resize(bits, left_index, right_index, overflow_style, round_style);
end;

function to_FIXED (arg : std_ulogic_vector; left_index, right_index : integer) return FIXED is
  subtype result is FIXED(left_index downto right_index);
begin return result(arg); end;

function to_XILINX (arg : std_ulogic_vector; width, fraction : natural) return FIXED is
begin return to_FIXED(arg, width - fraction - 1, -fraction); end;

function to_NUMBER (arg : FIXED; size : natural; STYLES) return NUMBER is
begin return fixed_bits(resize(arg, size - 1, 0, overflow_style, round_style)); end;

function to_integer (arg : FIXED; STYLES) return WHOLE is
begin
  if arg'high < -1 then return 0; end if;
  return to_integer(to_NUMBER(arg, arg'high + 2, overflow_style, round_style));
end;

function to_real (arg : FIXED) return real is
  variable sum : real := 0.0;
begin
  for i in arg'range loop
    if arg(i) = '1' then sum := sum + 2.0 ** i; end if;
  end loop;
  if SIGN = 1 and arg(arg'high) = '1' then sum := sum - 2.0 ** (arg'high + 1); end if;
  return sum;
end;

function to_slv (arg : FIXED) return std_logic_vector is
begin return std_logic_vector(fixed_bits(arg)); end;
function to_01 (s : FIXED; xmap : std_ulogic := '0') return FIXED is
begin return fixed_at(to_01(fixed_bits(s), xmap), s'low); end;
function to_x01 (s : FIXED) return FIXED is begin return fixed_at(to_x01(fixed_bits(s)), s'low); end;

function saturate (size_res : FIXED) return FIXED is
begin return saturate(size_res'high, size_res'low); end;
function resize (arg, size_res : FIXED; STYLES) return FIXED is
begin return resize(arg, size_res'high, size_res'low, overflow_style, round_style); end;
function to_FIXED (arg : NUMBER; size_res : FIXED; STYLES) return FIXED is
begin return to_FIXED(arg, size_res'high, size_res'low, overflow_style, round_style); end;
function to_FIXED (arg : WHOLE; size_res : FIXED; STYLES) return FIXED is
begin return to_FIXED(arg, size_res'high, size_res'low, overflow_style, round_style); end;
function to_FIXED (arg : real; size_res : FIXED; STYLES; GUARD) return FIXED is
begin return to_FIXED(arg, size_res'high, size_res'low, overflow_style, round_style, guard_bits); end;
function to_FIXED (arg : std_ulogic_vector; size_res : FIXED) return FIXED is
begin return to_FIXED(arg, size_res'high, size_res'low); end;
function to_NUMBER (arg : FIXED; size_res : NUMBER; STYLES) return NUMBER is
begin return to_NUMBER(arg, size_res'length, overflow_style, round_style); end;

function "+" (l, r : FIXED) return FIXED is
begin return fixed_at(fixed_beside(l, r, 1) + fixed_beside(r, l, 1), minimum(l'low, r'low)); end;
function "-" (l, r : FIXED) return FIXED is
begin return fixed_at(fixed_beside(l, r, 1) - fixed_beside(r, l, 1), minimum(l'low, r'low)); end;
function "*" (l, r : FIXED) return FIXED is
begin return fixed_at(fixed_bits(l) * fixed_bits(r), l'low + r'low); end;
function minimum (l, r : FIXED) return FIXED is
begin return fixed_at(minimum(fixed_beside(l, r), fixed_beside(r, l)), minimum(l'low, r'low)); end;
function maximum (l, r : FIXED) return FIXED is
begin return fixed_at(maximum(fixed_beside(l, r), fixed_beside(r, l)), minimum(l'low, r'low)); end;
function shift_left (arg : FIXED; count : natural) return FIXED is
begin return fixed_at(shift_left(fixed_bits(arg), count), arg'low); end;
function shift_right (arg : FIXED; count : natural) return FIXED is
begin return fixed_at(shift_right(fixed_bits(arg), count), arg'low); end;
function scalb (y : FIXED; n : integer) return FIXED is
begin return fixed_at(fixed_bits(y), y'low + n); end;
function find_leftmost (arg : FIXED; y : std_ulogic) return integer is
begin return find_leftmost(fixed_bits(arg), y) + arg'low; end;
function find_rightmost (arg : FIXED; y : std_ulogic) return integer is
begin
  for i in arg'reverse_range loop
    if arg(i) = y then return i; end if;
  end loop;
  return arg'high + 1;
end;

procedure add_carry (l, r : in FIXED; c_in : in std_ulogic; result : out FIXED; c_out : out std_ulogic) is
  constant sum : NUMBER := fixed_beside(l, r, 1) + fixed_beside(r, l, 1) + c_in;
begin
  result := fixed_at(sum(sum'high - 1 downto 0), minimum(l'low, r'low));
  c_out := sum(sum'high);
end;

function divide (l, r : FIXED; ROUNDING; GUARD) return FIXED is
  constant high : integer := l'high - r'low + SIGN;
  constant low : integer := l'low - r'high - 1 + SIGN;
begin
  if fixed_bits(r) = 0 then return saturate(high, low); end if;
  return resize(
    fixed_at(fixed_cut(l, l'high + SIGN, low + r'low - guard_bits) / fixed_bits(r), low - guard_bits),
    high, low, fixed_wrap, round_style);
end;
function "/" (l, r : FIXED) return FIXED is begin return divide(l, r); end;

function reciprocal (arg : FIXED; ROUNDING; GUARD) return FIXED is
  constant quotient : FIXED := divide(to_FIXED(1, SIGN, 0), arg, round_style, guard_bits);
begin return quotient(quotient'high - SIGN downto quotient'low); end;

function fixed_magnitude (arg : FIXED) return ufixed is
  variable bits : NUMBER(arg'length - 1 downto 0) := fixed_bits(arg);
begin
  if SIGN = 1 and arg(arg'high) = '1' then bits := 0 - bits; end if;
  return fixed_at(unsigned(bits), arg'low);
end;

function fixed_rest (l, r : FIXED) return ufixed is
  constant high : integer := minimum(l'high, r'high);
  constant low : integer := minimum(l'low, r'low);
  constant a : ufixed := fixed_magnitude(l);
  constant b : ufixed := fixed_magnitude(r);
  subtype result is ufixed(high downto low);
begin
  if fixed_bits(r) = 0 then return result'(others => '1'); end if;
  return result(resize(fixed_beside(a, b) rem fixed_beside(b, a), high - low + 1));
end;

function remainder (l, r : FIXED; ROUNDING; GUARD) return FIXED is
  constant bits : NUMBER := NUMBER(fixed_bits(fixed_rest(l, r)));
begin
  if SIGN = 1 and l(l'high) = '1' then return fixed_at(0 - bits, minimum(l'low, r'low)); end if;
  return fixed_at(bits, minimum(l'low, r'low));
end;
function "rem" (l, r : FIXED) return FIXED is begin return remainder(l, r); end;
function "mod" (l, r : FIXED) return FIXED is begin return modulo(l, r); end;

function FIXED_high (left_index, right_index : integer; operation : character := 'X';
  left_index2, right_index2 : integer := 0) return integer is
begin
  case operation is
    when '+' | '-' => return maximum(left_index, left_index2) + 1;
    when '*' => return left_index + left_index2 + 1;
    when '/' => return left_index - right_index2 + SIGN;
    when '1' => return SIGN - right_index;
    when 'R' | 'r' => return minimum(left_index, left_index2);
    when 'M' | 'm' =>
      if SIGN = 1 then return left_index2; end if;
      return minimum(left_index, left_index2);
    when 'A' | 'a' | 'N' | 'n' => return left_index + SIGN;
    when others => return left_index;
  end case;
end;

function FIXED_low (left_index, right_index : integer; operation : character := 'X';
  left_index2, right_index2 : integer := 0) return integer is
begin
  case operation is
    when '+' | '-' | 'R' | 'r' | 'M' | 'm' => return minimum(right_index, right_index2);
    when '*' => return right_index + right_index2;
    when '/' => return right_index - left_index2 - 1 + SIGN;
    when '1' => return SIGN - left_index - 1;
    when others => return right_index;
  end case;
end;

function FIXED_high (size_res : FIXED; operation : character := 'X'; size_res2 : FIXED) return integer is
begin return FIXED_high(size_res'high, size_res'low, operation, size_res2'high, size_res2'low); end;
function FIXED_low (size_res : FIXED; operation : character := 'X'; size_res2 : FIXED) return integer is
begin return FIXED_low(size_res'high, size_res'low, operation, size_res2'high, size_res2'low); end;
