{ Functions of reals, and their input and output. Angles are in degrees. }
library mathlib;

const pi = 3.1415927;  e = 2.7182818;

func fabs(x: real): real;
begin
  if x < 0. then fabs := -x else fabs := x
end;

func sqrt(x: real): real;
var m, scale, y, short: real; i: integer;
begin
  sqrt := 0.;
  if x = 0. then exit;
  if x < 0. then y := 1. / 0.;
  m := x;
  scale := 1.;
  while m >= 4. do begin m := m / 4.; scale := scale + scale end;
  while m < 1. do begin m := m * 4.; scale := scale / 2. end;
  y := (m + 2.) / 3.;
  for i := 1 to 4 do y := (y + m / y) / 2.;
  { Truncation must not spoil a root that is exact. }
  short := y + 0.0001 + 2048. - 2048.;
  if short * short = m then y := short;
  sqrt := y * scale
end;

func sin(x: real): real;
var a, step, z: real;
begin
  a := fabs(x);
  while a >= 360. do begin
    step := 360.;
    while step <= a / 2. do step := step + step;
    a := a - step
  end;
  if a > 270. then a := a - 360. else if a > 90. then a := 180. - a;
  if x < 0. then a := -a;
  a := a / 90.;
  z := a * a;
  if z = 1. then sin := a
  else sin := ((((1.5148513e-4 * z - 4.6737668e-3) * z + 7.9689679e-2) * z - 0.64596371) * z + 1.5707963) * a
end;

func cos(x: real): real;
begin
  cos := sin(90. - fabs(x))
end;

func tan(x: real): real;
begin
  tan := sin(x) / cos(x)
end;

func ln(x: real): real;
var m, z: real; n: integer;
begin
  if x <= 0. then z := 1. / 0.;
  m := x;
  n := 0;
  while m > 1.4142 do begin m := m / 2.; n := n + 1 end;
  while m < 0.7071 do begin m := m + m; n := n - 1 end;
  m := (m - 1.) / (m + 1.);
  z := m * m;
  ln := (((0.2987 * z + 0.39976) * z + 0.6666678) * z + 2.) * m + conv(n) * 0.69314718
end;

func log(x: real): real;
begin
  log := ln(x) / 2.3025851
end;

func exp(x: real): real;
var r, y: real; n, i: integer;
begin
  exp := 0.;
  if x < -88. then exit;
  n := trunc(x * 1.442695 + 0.5);
  r := x - conv(n) * 0.6875 - conv(n) * 5.6471806e-3;
  y := 1.;
  for i := 7 downto 1 do y := y * r / conv(i) + 1.;
  for i := 1 to n do y := y + y;
  for i := n to -1 do y := y / 2.;
  exp := y
end;

{ Writes the point and so many digits of a fraction. }
proc writefrac(f: file; places; x: real);
var rest: real; i: integer;
begin
  if places > 0 then write(@f, '.');
  rest := x;
  for i := 1 to places do begin
    rest := (rest - conv(trunc(rest))) * 10.;
    write(@f, trunc(rest))
  end
end;

{ In 11 columns, as in -1.2346e+03. }
proc writeflo(f: file; x: real);
var m: real; power: integer;
begin
  m := fabs(x);
  power := 0;
  while m >= 9.99995 do begin m := m / 10.; power := power + 1 end;
  while (m < 0.999995) and (m > 0.) do begin m := m * 10.; power := power - 1 end;
  m := m + 0.00005;
  if x < 0. then write(@f, '-') else write(@f, ' ');
  write(@f, trunc(m));
  writefrac(f, 4, m);
  if power < 0 then begin write(@f, 'e-'); power := -power end else write(@f, 'e+');
  write(@f, power div 10, power - power div 10 * 10)
end;

{ In 11 columns, with up to three places. What does not fit is written as by writeflo. }
proc writefix(f: file; places; x: real);
var m: real; kept, whole, width, i: integer; minus: boolean;
begin
  if places < 0 then kept := 0 else if places > 3 then kept := 3 else kept := places;
  m := 0.5;
  for i := 1 to kept do m := m / 10.;
  minus := x <= -m;
  m := fabs(x) + m;
  if m >= 32767. then begin writeflo(f, x); exit end;
  whole := trunc(m);
  width := 1 + (whole > 9) + (whole > 99) + (whole > 999) + (whole > 9999) + minus + (kept > 0) + kept;
  for i := width to 10 do write(@f, ' ');
  if minus then write(@f, '-');
  write(@f, whole);
  writefrac(f, kept, m)
end;

{ Takes the first character after the number too. }
func readflo(f: file): real;
var ch: char; x: real; power, i: integer; minus, fraction: boolean;
begin
  repeat read(@f, ch) until ch <> ' ';
  minus := ch = '-';
  if minus or (ch = '+') then read(@f, ch);
  x := 0.;
  power := 0;
  fraction := false;
  while (ch >= '0') and (ch <= '9') or (ch = '.') and not fraction do begin
    if ch = '.' then fraction := true
    else begin
      x := x * 10. + conv(ord(ch) - ord('0'));
      power := power - fraction
    end;
    read(@f, ch)
  end;
  if (ch = 'e') or (ch = 'E') then begin read(@f, i); power := power + i end;
  for i := 1 to power do x := x * 10.;
  for i := power to -1 do x := x / 10.;
  if minus then readflo := -x else readflo := x
end;

begin
end.
