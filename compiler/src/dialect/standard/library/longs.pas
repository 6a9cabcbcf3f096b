(* Whole numbers. *)

function absolute(n: integer): integer;
begin
  if n < 0 then absolute := -n else absolute := n
end;

function square(n: integer): integer;
begin
  square := n * n
end;

function power(base, count: integer): integer;
var product: integer;
begin
  product := ord((count >= 0) or (base = 1) or (base = -1));
  while count <> 0 do begin
    if odd(count) then product := product * base;
    base := base * base;
    count := shr(count, 1)
  end;
  power := product
end;

function low_byte_signed(n: integer): integer;
begin
  low_byte_signed := (n + 128) and 255 - 128
end;

procedure long_of_word(n: word; var r: long);
begin
  r.high := 0; r.low := n
end;

procedure long_of_integer(n: integer; var r: long);
begin
  r.high := -ord(n < 0); r.low := n
end;

procedure long_add(var a, b, r: long);
var low: word;
begin
  low := a.low + b.low;
  r.high := a.high + b.high + ord(low < b.low);
  r.low := low
end;

procedure long_subtract(var a, b, r: long);
begin
  r.high := a.high - b.high - ord(a.low < b.low);
  r.low := a.low - b.low
end;

procedure long_negate(var a: long);
begin
  a.high := not a.high + ord(a.low = 0);
  a.low := -a.low
end;

procedure long_and(var a, b, r: long);
begin
  r.high := a.high and b.high; r.low := a.low and b.low
end;

procedure long_or(var a, b, r: long);
begin
  r.high := a.high or b.high; r.low := a.low or b.low
end;

procedure long_xor(var a, b, r: long);
begin
  r.high := (a.high or b.high) - (a.high and b.high); r.low := (a.low or b.low) - (a.low and b.low)
end;

function long_compare_unsigned(var a, b: long): integer;
begin
  if a.high <> b.high then long_compare_unsigned := 1 - 2 * ord(a.high < b.high)
  else long_compare_unsigned := ord(a.low > b.low) - ord(a.low < b.low)
end;

function long_compare(var a, b: long): integer;
begin
  if (a.high >= $8000) = (b.high >= $8000) then long_compare := long_compare_unsigned(a, b)
  else long_compare := 1 - 2 * ord(a.high >= $8000)
end;

procedure long_double(var a: long);
begin
  a.high := shl(a.high, 1);
  if a.low >= $8000 then a.high := a.high + 1;
  a.low := shl(a.low, 1)
end;

procedure long_halve(var a: long);
begin
  a.low := shr(a.low, 1);
  if odd(a.high) then a.low := a.low + $8000;
  a.high := shr(a.high, 1)
end;

procedure long_shift_left(a: long; count: word; var r: long);
begin
  while (count > 0) and (a.high or a.low <> 0) do begin long_double(a); count := count - 1 end;
  r := a
end;

procedure long_shift_right(a: long; count: word; var r: long);
begin
  while (count > 0) and (a.high or a.low <> 0) do begin long_halve(a); count := count - 1 end;
  r := a
end;

(* All 32 bits of the product of two words. *)
procedure wide_product(a, b: word; var r: long);
var part: long; first, second: word;
begin
  first := shr(a, 8) * (b and 255);
  second := first + (a and 255) * shr(b, 8);
  part.high := shr(second, 8) + shl(ord(second < first), 8);
  part.low := shl(second, 8);
  r.high := shr(a, 8) * shr(b, 8);
  r.low := (a and 255) * (b and 255);
  long_add(r, part, r)
end;

procedure long_multiply(var a, b, r: long);
var product: long;
begin
  wide_product(a.low, b.low, product);
  product.high := product.high + a.high * b.low + a.low * b.high;
  r := product
end;

procedure long_square(a: long; var r: long);
begin
  long_multiply(a, a, r)
end;

procedure long_power(base: long; count: integer; var r: long);
var product: long;
begin
  long_of_word(ord(count >= 0), product);
  while count > 0 do begin
    if odd(count) then long_multiply(product, base, product);
    long_multiply(base, base, base);
    count := shr(count, 1)
  end;
  r := product
end;

procedure long_absolute(a: long; var r: long);
begin
  if a.high >= $8000 then long_negate(a);
  r := a
end;

(* Leaves the quotient in a. *)
procedure long_division(var a, b, rest: long);
var bit: integer; carries: boolean;
begin
  if b.high or b.low = 0 then trap(1, 0);
  long_of_word(0, rest);
  for bit := 1 to 32 do begin
    carries := rest.high >= $8000;
    long_double(rest);
    if a.high >= $8000 then rest.low := rest.low + 1;
    long_double(a);
    if carries or (long_compare_unsigned(rest, b) >= 0) then begin long_subtract(rest, b, rest); a.low := a.low + 1 end
  end
end;

procedure long_divide_unsigned(a, b: long; var r: long);
var rest: long;
begin
  long_division(a, b, rest); r := a
end;

procedure long_modulo_unsigned(a, b: long; var r: long);
var rest: long;
begin
  long_division(a, b, rest); r := rest
end;

procedure long_divide(a, b: long; var r: long);
var is_negative: boolean;
begin
  is_negative := (a.high >= $8000) <> (b.high >= $8000);
  long_absolute(a, a); long_absolute(b, b);
  long_divide_unsigned(a, b, a);
  if is_negative then long_negate(a);
  r := a
end;

procedure long_modulo(a, b: long; var r: long);
var is_negative: boolean;
begin
  is_negative := a.high >= $8000;
  long_absolute(a, a); long_absolute(b, b);
  long_modulo_unsigned(a, b, a);
  if is_negative then long_negate(a);
  r := a
end;

