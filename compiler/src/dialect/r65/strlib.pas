{ Strings of up to 63 characters and a zero, which are taken from above the stack. }
library strlib;

const strsize = 64;  endmark = chr(0);

proc strerror(code);
begin
  mem[$000c] := code;
  call($2010)
end;

{ If the stack has no room to spare, its next push tells. }
func new: cpnt;
mem endstk = $000e: integer;
var s: cpnt;
begin
  endstk := endstk - strsize;
  s := cpnt(endstk);
  s[0] := endmark;
  new := s
end;

func strnew: cpnt;
begin
  strnew := new
end;

proc release(s: cpnt);
mem endstk = $000e: integer;
begin
  if (ord(s) <> endstk) or (endstk = $c780) then strerror($92);
  endstk := endstk + strsize
end;

func strlen(s: cpnt);
var i: integer;
begin
  i := 0;
  while s[i] <> endmark do i := i + 1;
  strlen := i
end;

{ Appends. }
proc stradd(from, onto: cpnt);
begin
  write(@onto, from)
end;

proc strcpy(from, onto: cpnt);
begin
  if from <> onto then begin
    onto[0] := endmark;
    write(@onto, from)
  end
end;

{ -1, 0 or 1. }
func strcmp(a, b: cpnt);
var i: integer;
begin
  i := 0;
  while (a[i] = b[i]) and (a[i] <> endmark) do i := i + 1;
  strcmp := (a[i] > b[i]) - (a[i] < b[i])
end;

{ The first place of ch from start on, or -1. }
func strpos(ch: char; s: cpnt; start);
var i: integer;
begin
  strpos := -1;
  for i := strlen(s) - 1 downto start do
    if s[i] = ch then strpos := i
end;

{ Reads a line, or as much as fits, and gives its length. }
func strread(f: file; s: cpnt);
var ch: char; i: integer; more: boolean;
begin
  i := 0;
  repeat
    read(@f, ch);
    more := (ch <> chr($0d)) and (ch <> chr($1f));
    if more then begin s[i] := ch; i := i + 1 end
  until not more or (i = strsize - 1);
  s[i] := endmark;
  strread := i
end;

proc strinsc(ch: char; place; s: cpnt);
var i: integer;
begin
  if (strlen(s) = strsize - 1) or (place < 0) or (place > strlen(s)) then strerror($91);
  for i := strlen(s) downto place do s[i + 1] := s[i];
  s[place] := ch
end;

proc strdelc(place; s: cpnt);
var i: integer;
begin
  if place >= 0 then
    for i := place to strlen(s) - 1 do s[i] := s[i + 1]
end;

{ In decimal, with blanks in front to fill the width. }
proc intstr(n; s: cpnt; width);
begin
  s[0] := endmark;
  write(@s, n);
  while strlen(s) < width do strinsc(' ', 0, s)
end;

{ Two hex digits. }
proc hexstr(byte; s: cpnt);
var digits: cpnt;
begin
  digits := '0123456789ABCDEF';
  s[0] := endmark;
  write(@s, digits[byte shr 4 and 15], digits[byte and 15])
end;

begin
end.
