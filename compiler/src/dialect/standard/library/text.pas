(* Text. A character is fetched only when it is looked at, so that a prompt comes before the wait. *)

const in_memory = 255;  (* the channel of a file that is a string: `current` is its address, `reached` its end *)

procedure put_code(var f: file_block; code: integer);
begin
  if f.state <> writing then fail(11, 'the file is not open for writing');
  if f.channel <> in_memory then device_put(f, code)
  else if code <> ord(' ') then begin mem[f.current] := mem[f.current] + 1; mem[f.current + mem[f.current]] := code end
end;

(* A last line always has its end. *)
function window(var f: file_block): word;
var code: integer;
begin
  if f.is_pending then begin
    f.is_pending := false;
    if f.channel = in_memory then begin f.current := f.current + 1; f.is_drained := f.current > f.reached; code := mem[f.current] end
    else if not f.is_drained then begin code := device_get(f); f.is_drained := code = end_of_file end;
    f.is_at_end := f.is_drained and f.is_at_line_end;
    f.is_at_line_end := f.is_drained or (code = end_of_line);
    if f.is_at_line_end then f.buffer := ' ' else f.buffer := chr(code)
  end;
  window := addr(f.buffer)
end;

procedure start_reading(var f: file_block);
begin
  f.state := reading; f.is_pending := true; f.is_at_line_end := true; f.is_drained := false
end;

function next_char(var f: file_block): char;
begin
  if f.state <> reading then fail(11, 'the file is not open for reading');
  next_char := chr(mem[window(f)])
end;

function at_end(var f: file_block): boolean;
begin
  if f.state = closed then fail(11, 'the file is not open');
  at_end := (f.state = writing) or (window(f) <> 0) and f.is_at_end
end;

function at_line_end(var f: file_block): boolean;
begin
  at_line_end := (next_char(f) = ' ') and f.is_at_line_end
end;

function read_char(var f: file_block): char;
begin
  read_char := next_char(f);
  if f.is_at_end then fail(12, 'reading past the end of the file');
  f.is_pending := true
end;

procedure get_text(var f: file_block);
var passed: char;
begin
  passed := read_char(f)
end;

procedure put_text(var f: file_block);
begin
  put_code(f, ord(f.buffer))
end;

procedure read_line(var f: file_block);
begin
  while not at_line_end(f) do get_text(f);
  get_text(f)
end;

procedure read_string(var f: file_block; var s: bytes; capacity: integer);
var c: char;
begin
  if at_end(f) then get_text(f);
  s[0] := 0;
  while not at_line_end(f) do begin
    c := read_char(f);
    if s[0] < capacity then begin s[0] := s[0] + 1; s[s[0]] := c end
  end
end;

procedure read_characters(var f: file_block; start, count: word);
var n: word;
begin
  for n := 1 to count do
    if at_line_end(f) then mem[start + n - 1] := ord(' ') else mem[start + n - 1] := ord(read_char(f))
end;

function takes(var f: file_block; c: char): boolean;
begin
  takes := next_char(f) = c;
  if f.buffer = c then get_text(f)
end;

(* The value of the next character, or 16 if it is no digit. *)
function next_digit(var f: file_block): integer;
begin
  case next_char(f) of
    '0'..'9': next_digit := ord(f.buffer) - ord('0');
    'A'..'F', 'a'..'f': next_digit := ord(f.buffer) and 7 + 9
  else next_digit := 16
  end
end;

(* Passes all that may stand before a number's digits, and tells whether it is negative. *)
function read_sign(var f: file_block; base: integer): boolean;
begin
  while (next_char(f) <= ' ') do get_text(f);
  read_sign := not takes(f, '+') and not ((base = 16) and takes(f, '$')) and takes(f, '-');
  if (next_digit(f) >= base) and ((base <> 10) or (f.buffer <> '.')) then fail(13, 'a number was to be read, and there is none')
end;

function read_integer(var f: file_block): word;
var n: word; is_negative: boolean;
begin
  is_negative := read_sign(f, 10); n := 0;
  while next_digit(f) < 10 do begin
    if n > 6553 - ord(next_digit(f) > 5) then fail(13, 'the number that was read is too large');
    n := n * 10 + ord(read_char(f)) - ord('0')
  end;
  if is_negative then read_integer := -n else read_integer := n
end;

procedure take_digit(var f: file_block; base: integer; var n: long);
var part: long;
begin
  long_of_word(base, part); long_multiply(n, part, n);
  long_of_word(next_digit(f), part); long_add(n, part, n);
  get_text(f)
end;

procedure read_digits(var f: file_block; base: integer; var r: long);
var n: long; is_negative: boolean;
begin
  is_negative := read_sign(f, base); long_of_word(0, n);
  while next_digit(f) < base do take_digit(f, base, n);
  if is_negative then long_negate(n);
  r := n
end;

procedure read_long(var f: file_block; var r: long);
begin
  read_digits(f, 10, r)
end;

procedure read_long_hex(var f: file_block; var r: long);
begin
  read_digits(f, 16, r)
end;

function read_hex(var f: file_block): word;
var n: long;
begin
  read_digits(f, 16, n); read_hex := n.low
end;

(* Powers of ten are exact up to the tenth. *)
function read_real(var f: file_block): real;
var n: long; x: real; is_negative, in_fraction: boolean; scale, step: integer;
begin
  is_negative := read_sign(f, 10); long_of_word(0, n); scale := 0; in_fraction := false;
  repeat
    while next_digit(f) < 10 do
      if n.high < 3000 then begin take_digit(f, 10, n); scale := scale - ord(in_fraction) end
      else begin get_text(f); scale := scale + ord(not in_fraction) end;
    in_fraction := not in_fraction and takes(f, '.')
  until not in_fraction;
  if takes(f, 'E') or takes(f, 'e') then scale := scale + read_integer(f);
  if is_negative then long_negate(n);
  real_of_long(n, x);
  while (scale <> 0) and (x <> 0) do begin
    step := abs(scale);
    if (step > 10) or (step < 0) then step := 10;
    if scale > 0 then begin x := x * real_whole_power(10, step); scale := scale - step end
    else begin x := x / real_whole_power(10, step); scale := scale + step end
  end;
  read_real := x
end;

procedure write_line(var f: file_block);
begin
  put_code(f, end_of_line)
end;

procedure blanks(var f: file_block; count: integer);
begin
  while count > 0 do begin put_code(f, ord(' ')); count := count - 1 end
end;

(* The blanks that go before so many characters. With a negative width, `pad(f, count, -width)` gives those after. *)
procedure pad(var f: file_block; count, width: integer);
begin
  if (width > 0) and (width <> natural) then blanks(f, width - count)
end;

procedure write_whole(var f: file_block; start: word; count, width: integer);
var n: integer;
begin
  pad(f, count, width);
  for n := 0 to count - 1 do put_code(f, mem[start + n]);
  pad(f, count, -width)
end;

(* What does not fit is cut off. *)
procedure write_characters(var f: file_block; start: word; count, width: integer);
begin
  if abs(width) < count then count := abs(width);
  write_whole(f, start, count, width)
end;

procedure write_string(var f: file_block; s: word; width: integer);
begin
  write_characters(f, s + 1, mem[s], width)
end;

procedure write_char(var f: file_block; c: char; width: integer);
begin
  if width = natural then put_code(f, ord(c)) else write_characters(f, addr(c), 1, width)
end;

procedure write_boolean(var f: file_block; truth: boolean; width: integer);
var name: string[5];
begin
  if truth then name := 'TRUE' else name := 'FALSE';
  write_string(f, addr(name), width)
end;

procedure write_magnitude(var f: file_block; n: word; is_negative: boolean; width: integer);
var figures: array [1..6] of byte; first: integer; rest: word;
begin
  first := 7;
  repeat
    rest := n div 10; first := first - 1;
    figures[first] := n - rest * 10 + ord('0');
    n := rest
  until n = 0;
  if is_negative then begin first := first - 1; figures[first] := '-' end;
  write_whole(f, addr(figures[first]), 7 - first, width)
end;

procedure write_integer(var f: file_block; n, width: integer);
begin
  write_magnitude(f, abs(n), n < 0, width)
end;

procedure write_word(var f: file_block; n: word; width: integer);
begin
  write_magnitude(f, n, false, width)
end;

(* Four digits, from this address on. *)
procedure spell_hex(n, start: word);
var place, figure: integer;
begin
  for place := 3 downto 0 do begin
    figure := n and 15; n := shr(n, 4);
    mem[start + place] := figure + ord('0') + 7 * ord(figure > 9)
  end
end;

procedure write_hex(var f: file_block; n: word; width: integer);
var figures: array [1..4] of byte;
begin
  spell_hex(n, addr(figures)); write_characters(f, addr(figures), 4, width)
end;

procedure write_long_hex(var f: file_block; var n: long; width: integer);
var figures: array [1..8] of byte;
begin
  spell_hex(n.high, addr(figures)); spell_hex(n.low, addr(figures[5])); write_characters(f, addr(figures), 8, width)
end;

(* The exact digits of a number, the lowest first. The last `places` of them are its fraction. *)
type decimal = record count, places: integer; figures: array [0..127] of byte end;

procedure scale_decimal(var d: decimal; factor, carry: word);
var n: integer; total: word;
begin
  n := 0;
  while (n < d.count) or (carry > 0) do begin
    total := carry;
    if n < d.count then total := total + d.figures[n] * factor;
    carry := total div 10;
    d.figures[n] := total - carry * 10;
    n := n + 1
  end;
  d.count := n
end;

(* m times two to the power `twos`. *)
procedure make_decimal(m: long; twos: integer; var d: decimal);
var step: integer;
begin
  d.count := 0; d.places := 0;
  if m.high or m.low = 0 then exit;
  while (twos < 0) and not odd(m.low) do begin long_halve(m); twos := twos + 1 end;
  scale_decimal(d, 1, m.high);
  scale_decimal(d, 256, shr(m.low, 8));
  scale_decimal(d, 256, m.low and 255);
  while twos <> 0 do begin
    step := abs(twos);
    if step > 5 then step := 5;
    if twos > 0 then begin scale_decimal(d, shl(1, step), 0); twos := twos - step end
    else begin scale_decimal(d, power(5, step), 0); twos := twos + step; d.places := d.places + step end
  end
end;

function figure_at(var d: decimal; n: integer): integer;
begin
  if (n >= 0) and (n < d.count) then figure_at := d.figures[n] else figure_at := 0
end;

(* So that figure `last` is the lowest that counts. A half goes up. *)
procedure round_decimal(var d: decimal; last: integer);
begin
  if figure_at(d, last - 1) < 5 then exit;
  while figure_at(d, last) = 9 do begin d.figures[last] := 0; last := last + 1 end;
  d.figures[last] := figure_at(d, last) + 1;
  if last = d.count then d.count := last + 1
end;

(* With a point after figure `units`, unless that is the last. *)
procedure write_figures(var f: file_block; var d: decimal; first, units, last: integer);
var n: integer;
begin
  for n := first downto last do begin
    put_code(f, ord('0') + figure_at(d, n));
    if (n = units) and (n > last) then put_code(f, ord('.'))
  end
end;

procedure write_fixed(var f: file_block; var d: decimal; is_negative: boolean; width, places: integer);
var first, count: integer;
begin
  round_decimal(d, d.places - places);
  if d.count > d.places then first := d.count - 1 else first := d.places;
  count := ord(is_negative) + first - d.places + 1 + ord(places > 0) + places;
  pad(f, count, width);
  if is_negative then put_code(f, ord('-'));
  write_figures(f, d, first, d.places, d.places - places);
  pad(f, count, -width)
end;

procedure write_long(var f: file_block; var n: long; width: integer);
var d: decimal; magnitude: long;
begin
  long_absolute(n, magnitude); make_decimal(magnitude, 0, d); write_fixed(f, d, n.high >= $8000, width, 0)
end;

procedure write_real(var f: file_block; var x: real; width, places: integer);
var a: number; d: decimal; tens: integer;
begin
  decode(x, a); make_decimal(a.m, a.exponent - 32, d);
  if (places <> natural) and (places >= 0) then begin write_fixed(f, d, a.is_negative, width, places); exit end;
  if width = natural then places := 7 else places := abs(width) - 7;
  if places < 1 then places := 1;
  round_decimal(d, d.count - 1 - places);
  if a.is_negative then put_code(f, ord('-')) else put_code(f, ord(' '));
  write_figures(f, d, d.count - 1, d.count - 1, d.count - 1 - places);
  tens := d.count - ord(d.count > 0) - d.places;
  put_code(f, ord('E'));
  if tens < 0 then put_code(f, ord('-')) else put_code(f, ord('+'));
  put_code(f, ord('0') + abs(tens) div 10);
  put_code(f, ord('0') + abs(tens) mod 10)
end;

