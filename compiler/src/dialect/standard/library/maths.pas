(* The functions. Each reduces its argument and sums a short series. A constant in several parts has
   first parts so short that their multiples are exact. *)

(* Bit by bit, so that it is rounded rightly. *)
procedure square_root(var x, r: real);
var a: number; root, rest, trial: long; bit: integer;
begin
  decode(x, a);
  if a.is_negative then fail(9, 'the square root of a negative number');
  if odd(a.exponent) then begin long_halve(a.m); a.exponent := a.exponent + 1 end;
  long_of_word(0, root); rest := root;
  for bit := 1 to 27 do begin
    long_double(rest); long_double(rest);
    rest.low := rest.low + shr(a.m.high, 14);
    long_double(a.m); long_double(a.m);
    long_double(root);
    trial := root; long_double(trial); trial.low := trial.low + 1;
    if long_compare_unsigned(rest, trial) >= 0 then begin long_subtract(rest, trial, rest); root.low := root.low + 1 end
  end;
  root.low := root.low or ord(rest.high or rest.low <> 0);
  a.m := root; a.exponent := a.exponent div 2 + 5;
  pack_real(a, r)
end;

(* The sine of x plus so many right angles. *)
function turned_sine(x: real; quarters: integer): real;
var whole: long; turns, z: real;
begin
  z := x * 0.63661977;
  whole_part(z, 1, whole);
  real_of_long(whole, turns);
  x := x - turns * 1.5703125 - turns * 4.8375129699707031E-4 - turns * 7.5497899548918822E-8;
  quarters := quarters + whole.low;
  z := x * x;
  if odd(quarters) then x := 1 - z * (0.5 - z * (4.1666667E-2 - z * (1.3888889E-3 - z * (2.4801587E-5 - z * 2.73E-7))))
  else x := x - x * z * (0.16666667 - z * (8.3333333E-3 - z * (1.9841270E-4 - z * 2.74E-6)));
  if quarters and 2 = 0 then turned_sine := x else turned_sine := -x
end;

function sine(x: real): real;
begin
  sine := turned_sine(x, 0)
end;

function cosine(x: real): real;
begin
  cosine := turned_sine(x, 1)
end;

(* z/3 + z*z/5 + ..., to so many terms. *)
function odd_series(z: real; terms: integer): real;
var total: real; n: integer;
begin
  total := 0;
  for n := terms downto 1 do total := z * (1 / (2 * n + 1) + total);
  odd_series := total
end;

function arctangent(x: real): real;
var y, base: real;
begin
  y := abs(x); base := 0;
  if y > 2.4142135 then begin base := 1.5707963268; y := -1 / y end
  else if y > 0.41421356 then begin base := 0.7853981634; y := (y - 1) / (y + 1) end;
  y := base + (y + y * odd_series(-(y * y), 8));
  if x < 0 then arctangent := -y else arctangent := y
end;

function arcsine(x: real): real;
begin
  arcsine := 2 * arctan(x / (1 + sqrt((1 - x) * (1 + x))))
end;

function arccosine(x: real): real;
begin
  if x = -1 then arccosine := 3.1415926536 else arccosine := 2 * arctan(sqrt((1 - x) / (1 + x)))
end;

function exponential(x: real): real;
var doublings: integer; a: number;
begin
  if x > 200 then trap(8, 0);
  if x < -200 then x := -200;
  doublings := round(x * 1.442695);
  x := x - doublings * 0.693359375 + doublings * 2.1219444E-4;
  x := 1 + (x + x * x * (0.5 + x * (0.16666667 + x * (4.1666667E-2 + x * (8.3333333E-3 + x * (1.3933E-3 + x * 1.99E-4))))));
  decode(x, a);
  a.exponent := a.exponent + doublings;
  pack_real(a, x);
  exponential := x
end;

function logarithm(x: real): real;
var doublings: integer; a: number; s: real;
begin
  if x <= 0 then fail(9, 'the logarithm of a number that is not positive');
  decode(x, a);
  doublings := a.exponent - ord(a.m.high < $B505);
  a.exponent := a.exponent - doublings;
  pack_real(a, x);
  x := x - 1;
  s := x / (x + 2);
  logarithm := doublings * 0.693359375 + (x - (s * (x - 2 * odd_series(s * s, 5)) + doublings * 2.1219444E-4))
end;

function real_whole_power(x: real; count: integer): real;
var product: real; left: word;
begin
  product := 1; left := abs(count);
  while left > 0 do begin
    if odd(left) then product := product * x;
    left := shr(left, 1);
    if left > 0 then x := x * x
  end;
  if count < 0 then real_whole_power := 1 / product else real_whole_power := product
end;

function real_power(x, y: real): real;
begin
  if (abs(y) < 100) and (y = trunc(y)) then real_power := real_whole_power(x, trunc(y))
  else if x = 0 then real_power := 0
  else real_power := exp(y * ln(x))
end;

