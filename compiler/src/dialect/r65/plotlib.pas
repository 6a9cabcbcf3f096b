{ Graphics of 224 x 118 dots, from the bottom left. The dots are set by the machine, which takes a
  line's two ends and its mode in memory, and then a command. }
library plotlib;

const
  xsize = 223;  ysize = 117;  xwords = 28;
  white = 0;  inverse = 1;  black = 2;
  plotdev = @128;

mem keypressed = $1785: char&;

var xcursor, ycursor: integer;

proc fullview;
begin
  mem[$1430] := $81
end;

proc splitview;
begin
  fullview
end;

proc cleargr;
begin
  mem[$1430] := $82
end;

proc grinit;
begin
  fullview
end;

proc grend;
begin
  mem[$1430] := $80
end;

{ To the nearest point on the screen. }
proc move(x, y);
begin
  if x < 0 then xcursor := 0 else if x > xsize then xcursor := xsize else xcursor := x;
  if y < 0 then ycursor := 0 else if y > ysize then ycursor := ysize else ycursor := y;
  mem[$03ae] := xcursor;
  mem[$03af] := ycursor
end;

proc draw(x, y, mode);
begin
  mem[$03b1] := xcursor;
  mem[$03b2] := ycursor;
  move(x, y);
  mem[$03b0] := mode;
  mem[$1430] := $83
end;

proc plot(x, y, mode);
begin
  move(x, y);
  if (x = xcursor) and (y = ycursor) then draw(x, y, mode)
end;

{ Sets and clears 4 x 4 dots from x,y up. Bit 15 is the top left. }
proc plotmap(x, y, map);
var bit, oldx, oldy, left, bottom: integer;
begin
  oldx := xcursor;
  oldy := ycursor;
  move(x + 4, y + 4);
  move(xcursor - 4, ycursor - 4);
  left := xcursor;
  bottom := ycursor;
  for bit := 0 to 15 do plot(left + 3 - bit and 3, bottom + bit shr 2, black * (not map shr bit and 1));
  move(oldx, oldy)
end;

proc waitforkey;
var ch: char;
begin
  read(@@1, ch)
end;

proc delay10msec(ticks);
var i: integer;
begin
  for i := 1 to ticks do mem[$1430] := 6
end;

{ Waits for the next frame, and gives the milliseconds that it waited. }
func syncscreen;
begin
  mem[$1430] := 7;
  syncscreen := mem[$1431]
end;

begin
  move(0, 0)
end.
