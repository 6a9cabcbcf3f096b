{ The system's constants and variables, and the routines that every program wants. }
library syslib;

const
  maxint = 32767;  topmem = $c780;  mmaxseq = 8;
  input = @0;  output = @0;  key = @1;  printer = @1;

  { The screen's control codes, by the manual's names and then by the later ones. }
  hom = chr($01);  rdn = chr($02);  cle = chr($03);  iln = chr($04);  dln = chr($06);
  bell = chr($07);  rup = chr($08);  lf = chr($0a);  nvd = chr($0b);  cr = chr($0d);
  ivd = chr($0e);  ihm = chr($10);  csc = chr($11);  pon = chr($12);  dsc = chr($13);
  pof = chr($14);  ich = chr($15);  cri = chr($16);  cln = chr($17);  cdn = chr($18);
  dch = chr($19);  cup = chr($1a);  esc = chr($1b);  eof = chr($1f);  bl = chr($20);
  tab8 = chr($09);  formfeed = chr($0c);  ff = formfeed;  clrlin = cln;
  invvid = ivd;  norvid = nvd;  prton = pon;  prtoff = pof;

mem
  runerr = $000c, buffpn = $0015, numarg = $005f, filflg = $00da, filerr = $00db, fildrv = $00dc,
    curpos = $00ee, filcyc = $0311, filcy1 = $0330, maxseq = $0336: integer&;
  endstk = $000e: integer;
  iocheck = $0023: boolean&;
  arglist = $0060: array[31] of integer;
  argtype = $00a0: array[31] of char&;
  filnam = $0301, filnm1 = $0320: array[15] of char&;
  fidrtb = $0339: array[8] of integer&;

var day, month, year: integer;

func abs(x);
begin
  if x < 0 then abs := -x else abs := x
end;

{ With the sign of x. }
func mod(x, y);
begin
  mod := x - x div y * y
end;

{ 0 to 255. }
func random;
begin
  random := mem[$1706]
end;

func getbcd(address);
begin
  getbcd := mem[address] shr 4 * 10 + mem[address] and 15
end;

{ The machine has no clock, so this is what the program has put there. }
proc getdate;
begin
  day := getbcd($17b9);
  month := getbcd($17ba);
  year := getbcd($17bb)
end;

proc prtdate(f: file);
begin
  getdate;
  write(@f, day, '/', month, '/', year)
end;

proc tab(column);
var i: integer;
begin
  for i := curpos + 1 to column do write(' ')
end;

proc prtext8(f: file; text: array[7] of char);
var i: integer;
begin
  for i := 0 to 7 do write(@f, text[i])
end;

proc prtext16(f: file; text: array[15] of char);
var i: integer;
begin
  for i := 0 to 15 do write(@f, text[i])
end;

proc setemucom(command);
begin
  mem[$1430] := command
end;

proc abort;
begin
  runerr := $36;
  call($2010)
end;

begin
end.
