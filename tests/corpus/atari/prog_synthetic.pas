(* retroide: dialect=atari *)
(* A synthetic mix in the manner of Dhrystone: variant records behind pointers, enumerations,
   arrays of characters, two dimensions, and many short calls. *)
program synthetic(output);

const rounds = 60;

type
  grade = (scrap, plain, fine, choice, prize);
  small = 1..40;
  text20 = packed array [1..20] of char;
  row = array [small] of integer;
  grid = array [small] of row;
  link = ^parcel;
  parcel = record
    twin: link;
    case rank: grade of
      scrap: (reason: char);
      plain, fine: (wanted: grade; weight: integer; tag: text20);
      choice, prize: (first, second: char; price: real)
  end;

var
  here, there: link;
  counts: row;
  bins: grid;
  mark, other: char;
  flag: boolean;
  total, round1, a, b, c: integer;
  level: grade;
  north, south: text20;
  seen: set of grade;

function better(g: grade): boolean;
begin
  better := g in [choice, prize]
end;

function alike(x, y: char): grade;
begin
  if x = y then begin mark := x; alike := fine end else alike := scrap
end;

function precedes(var x, y: text20): boolean;
var at: small; letter: char;
begin
  at := 1; letter := 'A';
  while (at < 4) and (alike(x[at], y[at + 1]) = scrap) do begin at := succ(at); letter := succ(letter) end;
  if letter in ['B'..'D'] then total := total + at;
  precedes := x < y
end;

procedure regrade(g: grade; var into: grade);
begin
  into := g;
  if not better(g) then into := succ(g);
  case g of
    scrap: into := scrap;
    plain: if total > 100 then into := prize;
    fine, choice: into := pred(into);
    prize:
  end;
  seen := seen + [into]
end;

procedure blend(x, y: integer; var z: integer);
begin
  z := (x * 3 + y + 2) mod 37
end;

procedure store(var r: row; var g: grid; at: small; n: integer);
var k: small;
begin
  r[at] := n; r[at + 1] := r[at] + 1; r[41 - at] := at;
  for k := at to at + 1 do g[at, k] := g[k][at] + k;
  g[at + 2, at] := r[at];
  total := (total + g[at, at]) mod 1009
end;

procedure hand(var p: link);
begin
  if here <> nil then p := here^.twin;
  blend(10, total, here^.weight)
end;

procedure exchange(p: link);
begin
  p^.twin^ := here^;
  with p^.twin^ do
  begin
    weight := p^.weight + 5; twin := p^.twin;
    hand(twin);
    if rank = plain then begin regrade(p^.wanted, wanted); blend(weight, 7, weight) end
    else p^ := twin^
  end;
  p^.wanted := p^.twin^.wanted
end;

function cost(p: parcel; scale: real): real;
begin
  p.weight := p.weight + 1;
  cost := sqrt(p.weight * scale) + sin(p.weight / 8)
end;

begin
  new(there); new(here);
  with here^ do begin twin := there; rank := plain; wanted := fine; weight := 40; tag := 'A PARCEL OF SOMEWHAT' end;
  for a := 1 to 40 do
  begin
    counts[a] := 0;
    for b := 1 to 40 do bins[a, b] := a - b
  end;
  north := 'THE FIRST OF TWO    '; total := 0; seen := []; mark := '?'; level := plain;
  for round1 := 1 to rounds do
  begin
    south := north; south[1 + round1 mod 20] := chr(ord('A') + round1 mod 26);
    flag := not precedes(north, south);
    a := round1 mod 4; b := 3; c := 1;
    while a < b do begin c := 5 * a + b; blend(a, b, c); a := a + 1 end;
    store(counts, bins, 1 + round1 mod 30, c);
    exchange(here);
    for other := 'A' to south[2] do
      if level = alike(other, 'C') then regrade(plain, level);
    regrade(level, level);
    b := b * a; a := b div (c + 1); b := 7 * (b - c) - a;
    if round1 mod 10 = 0 then
      writeln(round1:3, total:5, a:4, b:5, c:4, ord(flag):2, ord(level):2, mark:2, here^.weight:4,
              ord(there^.wanted):2, ' ', south, cost(there^, 2.5):9:3)
  end;
  for level := scrap to prize do
    if level in seen then write(ord(level):2);
  writeln(counts[8]:5, bins[9, 7]:5, ' ', there^.tag)
end.
