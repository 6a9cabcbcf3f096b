(* Arithmetic on reals, rounded to the nearest and on a tie to even, as the compiler's own is. *)

(* Shifts right. The last bit tells whether anything was lost. *)
procedure shift_out(var m: long; count: integer);
var lost: word;
begin
  lost := 0;
  if count > 32 then count := 32;
  while count >= 8 do begin
    lost := lost or m.low and 255;
    m.low := shr(m.low, 8) + shl(m.high, 8);
    m.high := shr(m.high, 8);
    count := count - 8
  end;
  while count > 0 do begin lost := lost or m.low and 1; long_halve(m); count := count - 1 end;
  if lost <> 0 then m.low := m.low or 1
end;

procedure pack_real(var n: number; var r: real);
var half: long;
begin
  with n, m do
    if high or low = 0 then exponent := least_exponent - 1
    else begin
      while high < 256 do begin high := shl(high, 8) + shr(low, 8); low := shl(low, 8); exponent := exponent - 8 end;
      while high < $8000 do begin long_double(m); exponent := exponent - 1 end;
      half.high := 0; half.low := $7F + shr(low, 8) and 1;
      long_add(m, half, m);
      if high = 0 then begin high := $8000; exponent := exponent + 1 end
    end;
  if n.exponent > greatest_exponent then trap(8, 0);
  if n.exponent < least_exponent then r := 0 else encode(n, r)
end;

procedure sum(var a, b: number; var r: real);
begin
  if a.exponent < b.exponent then shift_out(a.m, b.exponent - a.exponent + 1) else long_halve(a.m);
  if b.exponent < a.exponent then shift_out(b.m, a.exponent - b.exponent + 1) else long_halve(b.m);
  if a.exponent < b.exponent then a.exponent := b.exponent;
  a.exponent := a.exponent + 1;
  if a.is_negative = b.is_negative then long_add(a.m, b.m, a.m)
  else begin
    long_subtract(a.m, b.m, a.m);
    if a.m.high >= $8000 then begin long_negate(a.m); a.is_negative := b.is_negative end
  end;
  pack_real(a, r)
end;

procedure real_add(var x, y, r: real);
var a, b: number;
begin
  decode(x, a); decode(y, b); sum(a, b, r)
end;

procedure real_subtract(var x, y, r: real);
var a, b: number;
begin
  decode(x, a); decode(y, b); b.is_negative := not b.is_negative; sum(a, b, r)
end;

procedure real_multiply(var x, y, r: real);
var a, b: number; middle, part: long; least: word;
begin
  decode(x, a); decode(y, b);
  a.m.low := shr(a.m.low, 8); b.m.low := shr(b.m.low, 8);
  least := a.m.low * b.m.low;
  wide_product(a.m.high, b.m.low, middle);
  wide_product(b.m.high, a.m.low, part);
  long_add(middle, part, middle);
  long_of_word(shr(least, 8), part);
  long_add(middle, part, middle);
  least := (least or middle.low) and 255;
  middle.low := middle.low and $FF00;
  shift_out(middle, 8);
  wide_product(a.m.high, b.m.high, part);
  long_add(part, middle, a.m);
  if least <> 0 then a.m.low := a.m.low or 1;
  a.exponent := a.exponent + b.exponent;
  a.is_negative := a.is_negative <> b.is_negative;
  pack_real(a, r)
end;

procedure real_divide(var x, y, r: real);
var a, b: number; bit: integer; high, low, over, under: word;
begin
  decode(x, a); decode(y, b);
  if b.m.high = 0 then trap(1, 0);
  long_halve(a.m); long_halve(b.m);
  high := a.m.high; low := a.m.low; over := b.m.high; under := b.m.low;
  long_of_word(0, a.m);
  for bit := 1 to 28 do begin
    long_double(a.m);
    if (high > over) or (high = over) and (low >= under) then begin
      high := high - over - ord(low < under); low := low - under;
      a.m.low := a.m.low + 1
    end;
    high := shl(high, 1) + ord(low >= $8000); low := shl(low, 1)
  end;
  if high or low <> 0 then a.m.low := a.m.low or 1;
  a.exponent := a.exponent - b.exponent + 5;
  a.is_negative := a.is_negative <> b.is_negative;
  pack_real(a, r)
end;

function real_compare(var x, y: real): integer;
var a, b: number; order: integer;
begin
  decode(x, a); decode(y, b);
  if a.is_negative <> b.is_negative then order := 1
  else if a.exponent <> b.exponent then order := a.exponent - b.exponent
  else order := long_compare_unsigned(a.m, b.m);
  if a.is_negative then real_compare := -order else real_compare := order
end;

procedure real_negate(var x, r: real);
var a: number;
begin
  decode(x, a); a.is_negative := not a.is_negative; pack_real(a, r)
end;

procedure real_absolute(var x, r: real);
var a: number;
begin
  decode(x, a); a.is_negative := false; pack_real(a, r)
end;

function real_square(x: real): real;
begin
  real_square := x * x
end;

procedure real_of_unsigned(var whole: long; var r: real);
var a: number;
begin
  a.m := whole; a.exponent := 32; a.is_negative := false; pack_real(a, r)
end;

procedure real_of_long(var whole: long; var r: real);
var a: number;
begin
  long_absolute(whole, a.m); a.exponent := 32; a.is_negative := whole.high >= $8000; pack_real(a, r)
end;

procedure real_float(n: integer; var r: real);
var a: number;
begin
  a.m.high := abs(n); a.m.low := 0; a.exponent := 16; a.is_negative := n < 0; pack_real(a, r)
end;

procedure real_of_word(n: word; var r: real);
var whole: long;
begin
  long_of_word(n, whole); real_of_unsigned(whole, r)
end;

(* With `rounds` 1, a half is added to its magnitude first. *)
procedure whole_part(var x: real; rounds: word; var r: long);
var a: number;
begin
  decode(x, a);
  if a.exponent > 31 then fail(9, 'the real is too large for a whole number');
  shift_out(a.m, 30 - a.exponent);
  if a.exponent < 31 then begin long_of_word(shl(rounds, 1), r); long_add(a.m, r, a.m); long_halve(a.m) end;
  long_halve(a.m);
  if a.is_negative then long_negate(a.m);
  r := a.m
end;

function narrowed(var x: real; rounds: word): integer;
var whole: long;
begin
  whole_part(x, rounds, whole);
  if whole.high + ord(whole.low >= $8000) <> 0 then fail(9, 'the real is too large for an integer');
  narrowed := whole.low
end;

procedure real_to_long(var x: real; var r: long);
begin
  whole_part(x, 0, r)
end;

function real_truncate(var x: real): integer;
begin
  real_truncate := narrowed(x, 0)
end;

function real_round(var x: real): integer;
begin
  real_round := narrowed(x, 1)
end;

function real_floor(x: real): integer;
begin
  real_floor := trunc(x) - ord(trunc(x) > x)
end;

