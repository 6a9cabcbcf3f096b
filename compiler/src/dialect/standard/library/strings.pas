(* Strings. *)

function bytes_compare(a, b, count: word): integer;
begin
  while (count > 0) and (mem[a] = mem[b]) do begin a := a + 1; b := b + 1; count := count - 1 end;
  if count = 0 then bytes_compare := 0 else bytes_compare := mem[a] - mem[b]
end;

function string_compare(a, b: word): integer;
var order: integer;
begin
  if mem[a] < mem[b] then order := mem[a] else order := mem[b];
  order := bytes_compare(a + 1, b + 1, order);
  if order = 0 then string_compare := mem[a] - mem[b] else string_compare := order
end;

procedure string_from(start, count: word; var r: bytes);
begin
  move(start, addr(r) + 1, count);
  r[0] := count
end;

procedure string_left(var s: bytes; count: integer; var r: bytes);
begin
  if s[0] < count then count := s[0];
  string_from(addr(s) + 1, count, r)
end;

procedure string_middle(var s: bytes; start, count: integer; var r: bytes);
begin
  if (start < 1) or (start > s[0]) or (count < 0) then count := 0
  else if count > s[0] - start + 1 then count := s[0] - start + 1;
  string_from(addr(s) + start, count, r)
end;

procedure string_of(code: byte; var r: bytes);
begin
  r[0] := 1; r[1] := code
end;

procedure string_append(var s, r: bytes);
var count: integer;
begin
  count := 255 - r[0];
  if s[0] < count then count := s[0];
  move(addr(s) + 1, addr(r) + 1 + r[0], count);
  r[0] := r[0] + count
end;

function string_position(var pattern, s: bytes): integer;
var place: integer;
begin
  string_position := 0;
  if pattern[0] > 0 then
    for place := s[0] - pattern[0] + 1 downto 1 do
      if bytes_compare(addr(pattern) + 1, addr(s) + place, pattern[0]) = 0 then string_position := place
end;

