(* Files and the screen, by the operating system's CIO. *)

const
  eol = $9B;  screen_channel = 6;
  do_open = 3;  do_get = 7;  do_put = 11;  do_close = 12;  do_draw = 17;  do_delete = 33;
  for_reading = 4;  for_writing = 8;  for_appending = 9;  for_updating = 12;
  past_the_end = 136;  not_found = 170;
  rtclok = $12;  rowcrs = $54;  colcrs = $55;  atachr = $2FB;  color0 = $2C4;

type
  iocb = record handler, device, command, status: byte; buffer, put_byte, length: word; aux1, aux2: byte end;

var
  owners: array [1..7] of ^file_block;
  ink: byte;

(* Gives the status in the high byte, and a byte that was read in the low. *)
function perform(channel, command: integer; buffer, length: word; code: integer): word;
var own: ^iocb;
begin
  own := $340 + shl(channel, 4);
  own^.command := command; own^.buffer := buffer; own^.length := length;
  perform := cio(16 * channel, code)
end;

function status_of(channel, command: integer; buffer, length: word): integer;
begin
  status_of := shr(perform(channel, command, buffer, length, 0), 8)
end;

procedure insist(var f: file_block; status: integer);
begin
  if status < 128 then exit;
  detail := addr(f.name);
  if status = not_found then fail(10, 'there is no file {}');
  fail(14, 'the device or the name of {} is bad, or the disk is full')
end;

procedure device_put;
begin
  if code = end_of_line then code := eol;
  insist(f, shr(perform(f.channel, do_put, 0, 0, code), 8))
end;

(* A file from another computer may have LF or CR LF for the end of a line. *)
function device_get;
var got: word;
begin
  repeat got := perform(f.channel, do_get, 0, 0, 0) until (got and 255 <> 13) or (got >= $8000);
  if shr(got, 8) = past_the_end then device_get := end_of_file
  else begin
    insist(f, shr(got, 8));
    if (got and 255 = eol) or (got and 255 = 10) then device_get := end_of_line else device_get := got and 255
  end
end;

procedure write_page(var f: file_block);
begin
  if f.channel = 0 then put_code(f, $7D) else put_code(f, 12)
end;

function open_channel(channel: integer; name: word; aux1, aux2: integer): integer;
var own: ^iocb; status: integer;
begin
  status := status_of(channel, do_close, 0, 0);
  own := $340 + shl(channel, 4); own^.aux1 := aux1; own^.aux2 := aux2;
  open_channel := status_of(channel, do_open, name, 0)
end;

procedure reopen(var f: file_block; mode: integer);
begin
  f.mode := mode; f.reached := 0;
  insist(f, open_channel(f.channel, addr(f.name[1]), mode, 0))
end;

procedure close_file(var f: file_block; keeps: boolean);
begin
  if f.channel = 0 then exit;
  owners[f.channel] := nil; f.state := closed; f.is_pending := false;
  insist(f, status_of(f.channel, do_close, 0, 0));
  if f.is_made and not keeps then insist(f, status_of(f.channel, do_delete, addr(f.name[1]), 0));
  f.channel := 0; f.is_made := f.is_scratch and keeps
end;

(* Closes the files that lie in so many bytes from `start`. Those that have a title are kept. *)
procedure release_files(start, count: word);
var channel: integer;
begin
  for channel := 1 to 7 do
    if (owners[channel] <> nil) and (owners[channel] - start < count) then close_file(owners[channel]^, not owners[channel]^.is_scratch)
end;

(* DOS cannot count in records, so the way to one is to read all that come before it. *)
procedure reach(var f: file_block);
var n, got: word;
begin
  if (f.mode <> for_updating) or (f.reached > f.current) then reopen(f, for_updating);
  while f.reached < f.current do begin
    for n := 1 to f.size do got := perform(f.channel, do_get, 0, 0, 0);
    if got >= $8000 then exit;
    f.reached := f.reached + 1
  end
end;

procedure seek_record(var f: file_block; wanted: word);
begin
  if f.state = closed then fail(11, 'the file is not open');
  f.current := wanted; f.is_sought := true; f.is_at_end := false; f.state := reading
end;

procedure get_record(var f: file_block);
var status: integer;
begin
  if f.state <> reading then fail(11, 'the file is not open for reading');
  if f.is_at_end then fail(12, 'reading past the end of the file');
  f.current := f.current + ord(not f.is_sought); f.is_sought := false;
  if (f.reached <> f.current) or (f.mode and for_reading = 0) then reach(f);
  status := status_of(f.channel, do_get, addr(f.buffer), f.size);
  f.is_at_end := status = past_the_end;
  if not f.is_at_end then begin insist(f, status); f.reached := f.reached + 1 end
end;

(* Brings the record that was sought into the buffer. *)
procedure settle(var f: file_block);
begin
  if f.is_sought then get_record(f)
end;

(* DOS lets a file grow only if it was opened for that. *)
procedure put_record(var f: file_block);
var status: integer;
begin
  if f.state = closed then fail(11, 'the file is not open');
  if (f.reached <> f.current) or (f.mode = for_reading) or (f.mode = for_appending) and (f.state = reading) then reach(f);
  if f.reached <> f.current then fail(12, 'the record that was sought lies beyond the end of the file');
  status := status_of(f.channel, do_put, addr(f.buffer), f.size);
  if status = past_the_end then begin
    reopen(f, for_appending);
    status := status_of(f.channel, do_put, addr(f.buffer), f.size)
  end;
  insist(f, status);
  f.current := f.current + 1; f.reached := f.current; f.is_sought := true
end;

procedure name_file(var f: file_block; title: word);
var name: string[16]; given: ^string; n: integer;
begin
  given := title;
  if title = 0 then begin name := 'D:TMP0000.TMP'; spell_hex(addr(f), addr(name[6])) end
  else if (mem[title + 2] = ord(':')) and (mem[title] > 1) or (mem[title + 3] = ord(':')) and (mem[title] > 2) then name := given^
  else begin name := given^; name := 'D:' + name end;
  for n := 1 to length(name) do f.name[n] := ord(name[n]) - 32 * ord((name[n] >= 'a') and (name[n] <= 'z'));
  f.name[0] := length(name); f.name[length(name) + 1] := eol;
  f.is_scratch := title = 0; f.is_made := false
end;

procedure open_file(var f: file_block; size, title: word; mode: integer);
var channel: integer;
begin
  if (title = 0) and (f.channel = 0) and ((addr(f) = addr(input)) or (addr(f) = addr(output))) then exit;
  (* A file on the heap starts out as rubbish. *)
  channel := 7;
  while (channel > 0) and (owners[channel] <> addr(f)) do channel := channel - 1;
  f.channel := channel;
  if title <> 0 then close_file(f, not f.is_scratch);
  if (title <> 0) or (f.channel = 0) and ((f.name[0] > 16) or (f.name[f.name[0] + 1] <> eol)) then name_file(f, title);
  for channel := 7 downto 1 do
    if (f.channel = 0) and (owners[channel] = nil) and (channel <> screen_channel) then f.channel := channel;
  if f.channel = 0 then fail(15, 'more than six files are open');
  f.state := closed; f.is_pending := false; f.size := size; f.current := 0; f.is_at_end := false; f.is_sought := true;
  reopen(f, mode);
  owners[f.channel] := addr(f);
  f.is_made := f.is_made or (mode = for_writing) and (f.name[1] = ord('D'));
  if mode <> for_reading then f.state := writing
  else if size = 0 then start_reading(f)
  else begin f.state := reading; get_record(f) end
end;

procedure start_up(own_handler: word);
begin
  handler := own_handler;
  heap_top := heap_start; set_limit(heap_top);
  output.state := writing; start_reading(input)
end;

procedure finish;
begin
  release_files(0, $FFFF);
  quit
end;

procedure graphics_mode(mode: integer);
var name: array [1..3] of byte;
begin
  name[1] := 'S'; name[2] := ':'; name[3] := eol;
  if open_channel(screen_channel, addr(name), for_updating + not mode and 16 + mode and 32, mode and 15) >= 128 then
    fail(14, 'there is no such graphics mode, or no room for it')
end;

procedure choose_colour(colour: integer);
begin
  ink := colour
end;

procedure set_colour(register, hue, luminance: integer);
begin
  mem[color0 + register mod 5] := hue * 16 + luminance and 14
end;

function at_point(x, y, command: integer): integer;
var got: word;
begin
  if (y < 0) or (y > 255) then y := 255;
  mem[colcrs] := x; mem[colcrs + 1] := shr(x, 8); mem[rowcrs] := y; mem[atachr] := ink;
  got := perform(screen_channel, command, 0, 0, ink);
  if got >= $8000 then fail(14, 'the point is off the screen, or there has been no GRMODE');
  at_point := got and 255
end;

procedure plot(x, y: integer);
begin
  x := at_point(x, y, do_put)
end;

procedure draw_to(x, y: integer);
begin
  x := at_point(x, y, do_draw)
end;

function locate(x, y: integer): integer;
begin
  locate := at_point(x, y, do_get)
end;

procedure sound(voice, pitch, distortion, volume: integer);
begin
  mem[$D208] := 0; mem[$D20F] := 3;
  mem[$D200 + 2 * (voice and 3)] := pitch;
  mem[$D201 + 2 * (voice and 3)] := 16 * (distortion and 14) + volume and 15
end;

(* The low byte may carry between the two reads. *)
function frames: word;
var high: word;
begin
  repeat
    high := mem[rtclok + 1];
    frames := shl(high, 8) + mem[rtclok + 2]
  until high = mem[rtclok + 1]
end;

function stick(n: integer): integer;
begin
  stick := mem[$278 + n and 3]
end;

function stick_trigger(n: integer): boolean;
begin
  stick_trigger := mem[$284 + n and 3] = 0
end;

function paddle(n: integer): integer;
begin
  paddle := mem[$270 + n and 7]
end;

function paddle_trigger(n: integer): boolean;
begin
  paddle_trigger := mem[$27C + n and 7] = 0
end;

function peek(address: word): integer;
begin
  peek := mem[address]
end;

procedure poke(address: word; value: byte);
begin
  mem[address] := value
end;

function swap_bytes(w: word): word;
begin
  swap_bytes := shl(w, 8) + shr(w, 8)
end;

function digit_of(w: word; n: integer): word;
begin
  digit_of := shr(w, 4 * n) and 15
end;

function test_bit(w: word; n: integer): boolean;
begin
  test_bit := odd(shr(w, n))
end;

function with_bit(w: word; n: integer): word;
begin
  with_bit := w or shl(1, n)
end;

function without_bit(w: word; n: integer): word;
begin
  without_bit := w and not shl(1, n)
end;

function with_bit_flipped(w: word; n: integer): word;
begin
  if test_bit(w, n) then with_bit_flipped := without_bit(w, n) else with_bit_flipped := with_bit(w, n)
end;

