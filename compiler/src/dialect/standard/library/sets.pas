(* Sets. Member n is bit n MOD 8 of byte n DIV 8. *)

function set_has(member: word; var s: bytes): boolean;
begin
  set_has := (member < 256) and odd(shr(s[shr(member, 3)], member and 7))
end;

procedure set_with_range(var s: bytes; first, last: integer; var r: bytes);
var member: integer;
begin
  if (first <= last) and ((first < 0) or (last > 255)) then fail(3, 'the members of a set are 0 to 255');
  move(addr(s), addr(r), 32);
  for member := first to last do r[shr(member, 3)] := r[shr(member, 3)] or shl(1, member and 7)
end;

procedure set_with(var s: bytes; member: integer; var r: bytes);
begin
  set_with_range(s, member, member, r)
end;

procedure set_union(var a, b, r: bytes);
var n: integer;
begin
  for n := 0 to 31 do r[n] := a[n] or b[n]
end;

procedure set_intersection(var a, b, r: bytes);
var n: integer;
begin
  for n := 0 to 31 do r[n] := a[n] and b[n]
end;

procedure set_difference(var a, b, r: bytes);
var n: integer;
begin
  for n := 0 to 31 do r[n] := a[n] and not b[n]
end;

function set_within(var a, b: bytes): boolean;
var n: integer;
begin
  set_within := true;
  for n := 0 to 31 do
    if a[n] and not b[n] <> 0 then set_within := false
end;

