var
  input, output: file_block;
  handler: word;  (* the program's RUNTIME_ERROR, or 0 *)
  detail: word;   (* the string that the debugger puts for {} in the text of an error *)

function device_get(var f: file_block): integer; forward;
procedure device_put(var f: file_block; code: integer); forward;
procedure finish; forward;

procedure recover(code: integer);
begin
  if handler <> 0 then jump(code, handler)
end;

procedure give_up(code: integer);
var i: integer; words: string[14];
begin
  words := 'RUNTIME ERROR ';
  device_put(output, end_of_line);
  for i := 1 to 14 do device_put(output, ord(words[i]));
  device_put(output, ord('0') + ord(code > 9));
  device_put(output, ord('0') + code - 10 * ord(code > 9));
  device_put(output, end_of_line);
  quit
end;

(* For the errors that compiled code finds. *)
procedure trap(code: integer; pointer: word);
begin
  case code of
    1: fail(1, 'division by zero');
    2: fail(2, 'the index is outside its array');
    3: fail(3, 'the value is outside its subrange');
    4: if pointer = 0 then fail(4, 'the pointer is NIL')
       else if mem[pointer] <> disposed then fail(4, 'the pointer has no value')
       else begin
         detail := pointer + 6;
         move(detail, addr(detail), 2);
         fail(5, 'the pointer was disposed at {}')
       end;
    6: fail(6, 'stack overflow');
    8: fail(8, 'a real is too large')
  else fail(16, 'an interrupt has no handler')
  end
end;

procedure fill(start, count: word);
begin
  while count <> 0 do begin mem[start] := 0; start := start + 1; count := count - 1 end
end;

