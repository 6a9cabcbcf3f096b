{ The disk image as a whole: 80 tracks of sectors 1 to 10. }
library disklib;

const sectors = 10;  tracks = 80;

{ Puts the disk's name, which is the first 16 bytes of its first sector, in filnam. }
proc dskname;
var i, status: integer;
begin
  getsec(1, 0, $0200, status);
  for i := 0 to 15 do
    if (status = 0) and (mem[$0200 + i] <> 0) then mem[$0301 + i] := mem[$0200 + i]
    else mem[$0301 + i] := ord(' ')
end;

{ The percentage of the sectors that hold only zeros. There is one drive. }
func freedsk(drive; showit: boolean);
mem words = $0200: array[127] of integer;
var track, sector, status, i, used, free: integer;
begin
  free := 0;
  for track := 0 to tracks - 1 do
    for sector := 1 to sectors do begin
      getsec(sector, track, $0200, status);
      used := status;
      for i := 0 to 127 do used := used or words[i];
      free := free + (used = 0)
    end;
  freedsk := free div 8;
  if showit then writeln('Free space on drive ', drive, ': ', free div 8, '%')
end;

begin
end.
