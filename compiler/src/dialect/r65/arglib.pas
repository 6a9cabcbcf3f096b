{ The words that follow -- on the command line. }
library arglib;

mem
  numarg = $005f, filflg = $00da, fildrv = $00dc, filcyc = $0311, filcy1 = $0330: integer&;
  arglist = $0060: array[31] of integer;
  arglists = $0060: array[63] of char&;
  argtype = $00a0: array[31] of char&;
  filnam = $0301, filnm1 = $0320: array[15] of char&;
  filstp = $0312: char&;

{ The place of the next argument. }
var carg: integer;

proc argerror(number);
begin
  writeln;
  writeln('Argument error ', number);
  mem[$000c] := 0;
  call($2010)
end;

{ If there is none, value stays as it is. }
proc agetval(var value; var default: boolean);
begin
  if argtype[carg] = 's' then argerror(102);
  default := argtype[carg] <> 'i';
  if not default then value := arglist[carg];
  carg := carg + (carg < numarg)
end;

{ A name, which is blank if there is none, with its cycle and its drive. }
proc agetstring(var name: array[15] of char; var default: boolean; var cycle, drive);
var i: integer; absent: boolean;
begin
  if argtype[carg] = 'i' then argerror(101);
  default := argtype[carg] <> 's';
  for i := 0 to 15 do
    if default then name[i] := ' ' else name[i] := arglists[2 * carg + i];
  if default then carg := carg + (carg < numarg)
  else begin
    carg := carg + 8;
    agetval(cycle, absent);
    agetval(drive, absent)
  end
end;

func uppercase(ch: char): char;
begin
  uppercase := chr(ord(ch) - 32 * ((ch >= 'a') and (ch <= 'z')))
end;

{ Names the file for the next open. A subtype other than a blank follows a colon. }
proc asetfile(name: array[15] of char; cycle, drive; subtype: char);
var i, length: integer;
begin
  length := 16;
  for i := 15 downto 0 do begin
    filnam[i] := name[i];
    if (name[i] = ' ') or (name[i] = ':') then length := i
  end;
  if (subtype <> ' ') and (length < 15) then begin
    filnam[length] := ':';
    filnam[length + 1] := subtype;
    filstp := subtype
  end;
  for i := 0 to 15 do filnm1[i] := filnam[i];
  filcyc := cycle;
  filcy1 := cycle;
  fildrv := drive
end;

begin
  carg := 0
end.
