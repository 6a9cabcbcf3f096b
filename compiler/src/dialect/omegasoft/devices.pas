(* The console is a 6850. *)

const received = 1;  transmitter_empty = 2;  cr = 13;  lf = 10;  ctrl_d = 4;

procedure send(code: integer);
begin
  repeat until mem[acia] and transmitter_empty <> 0;
  mem[acia + 1] := code
end;

procedure device_put;
begin
  if code = end_of_line then begin send(cr); send(lf) end else send(code)
end;

function device_get;
var status: word; code: integer;
begin
  status := acia;
  repeat
    repeat until mem[status] and received <> 0;
    code := mem[status + 1]
  until (code <> 0) and (code <> lf);
  case code of
    cr: device_get := end_of_line;
    ctrl_d: device_get := end_of_file;
    9: device_get := ord(' ')
  else device_get := code
  end
end;

procedure write_page(var f: file_block);
begin
  put_code(f, 12)
end;

procedure start_up(own_handler: word);
begin
  handler := own_handler;
  heap_top := heap_start; set_limit(heap_top);
  mem[acia] := $03; mem[acia] := $15;  (* reset; then eight bits, no parity, and the clock by 16 *)
  output.state := writing; start_reading(input);
  allow_interrupts(0)
end;

procedure finish;
begin
  quit
end;

(* Conversions to and from strings read and write them as files. *)

procedure write_into(var f: file_block; var s: bytes);
begin
  f.state := writing; f.channel := in_memory; f.current := addr(s); s[0] := 0
end;

procedure read_from(var f: file_block; var s: bytes);
begin
  start_reading(f); f.channel := in_memory; f.current := addr(s); f.reached := addr(s) + s[0]
end;

procedure string_of_long(var n: long; var r: bytes);
var f: file_block;
begin
  write_into(f, r); write_long(f, n, natural)
end;

procedure string_of_hex(n: word; var r: bytes);
var f: file_block;
begin
  write_into(f, r); write_hex(f, n, natural)
end;

procedure string_of_long_hex(var n: long; var r: bytes);
var f: file_block;
begin
  write_into(f, r); write_long_hex(f, n, natural)
end;

procedure string_of_boolean(truth: boolean; var r: bytes);
var f: file_block;
begin
  write_into(f, r); write_boolean(f, truth, natural)
end;

procedure string_of_real(var x: real; var r: bytes);
var f: file_block;
begin
  write_into(f, r); write_real(f, x, natural, natural)
end;

procedure string_to_long(var s: bytes; var r: long);
var f: file_block;
begin
  read_from(f, s); read_long(f, r)
end;

function string_to_real(var s: bytes): real;
var f: file_block;
begin
  read_from(f, s); string_to_real := read_real(f)
end;

