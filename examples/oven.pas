{ retroide: dialect=omegasoft }
{ OmegaSoft Pascal: an oven's timer, on two interrupts }
{ retroide: button CA1 key=space name=more; bcd PB name=seconds; led PA.0 name=heater }
program oven(output);

const
  tickspersecond = 100;
  step = 5;

var
  porta : byte at $FF10;
  controla : byte at $FF11;
  portb : byte at $FF12;
  controlb : byte at $FF13;
  timercontrol : byte at $FF20;
  timerstatus : byte at $FF21;  { and, when it is written, the second control register }
  timer1 : hex at $FF22;

  ticks, seconds, shown : integer;

procedure tick;
begin
  ticks := ticks + 1;
  if ticks = tickspersecond then
  begin
    ticks := 0;
    if seconds > 0 then seconds := seconds - 1
  end
end;

{ The timer and the button share IRQ. Reading a device's data takes its request back. }
procedure service; interrupt;
var count : hex; pins : byte;
begin
  if timerstatus and $01 <> 0 then
  begin
    count := timer1;
    tick
  end;
  if controla and $80 <> 0 then
  begin
    pins := porta;
    if seconds + step < 100 then seconds := seconds + step
  end
end;

begin
  ticks := 0; seconds := 0; shown := -1;
  porta := $01; controla := $05;  { one output, and an interrupt when CA1 falls }
  portb := $FF; controlb := $04;
  timerstatus := $01; timer1 := 9999; timercontrol := $42;
  while true do
    if seconds <> shown then
    begin
      shown := seconds;
      portb := char(shown div 10 << 4 + shown mod 10);
      porta := char(shown > 0);
      writeln(shown:2, ' s')
    end
end.
