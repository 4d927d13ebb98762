
function to_sfixed (arg : ufixed) return sfixed is
begin return fixed_at(signed(fixed_cut(arg, arg'high + 1, arg'low)), arg'low); end;
function to_ufixed (arg : sfixed) return ufixed is begin return fixed_magnitude(arg); end;
function is_negative (arg : sfixed) return boolean is begin return arg(arg'high) = '1'; end;
function "-" (arg : sfixed) return sfixed is
begin return fixed_at(-fixed_cut(arg, arg'high + 1, arg'low), arg'low); end;
function "abs" (arg : sfixed) return sfixed is begin return to_sfixed(fixed_magnitude(arg)); end;

function modulo (l, r : ufixed; ROUNDING; GUARD) return ufixed is begin return remainder(l, r); end;

function modulo (l, r : sfixed; STYLES; GUARD) return sfixed is
  constant rest : sfixed := to_sfixed(fixed_rest(l, r));
  variable sum : sfixed(r'high + 2 downto rest'low) := resize(rest, r'high + 2, rest'low);
begin
  if is_negative(l) then sum := resize(-sum, sum, fixed_wrap); end if;
  if is_negative(l) /= is_negative(r) and fixed_bits(rest) /= 0 then
    sum := resize(sum + r, sum, fixed_wrap);
  end if;
  return resize(sum, r'high, rest'low, overflow_style, round_style);
end;
