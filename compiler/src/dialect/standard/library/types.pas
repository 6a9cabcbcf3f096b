(* The runtime of standard Pascal. Only what a program uses is built. The compiler passes what is
   not a word by its address, so a routine here may take it as a VAR parameter of any type. It keeps
   nothing in global variables that an interrupt handler could spoil. *)

const
  natural = 32767;  (* for a width that is not given *)
  closed = 0;  reading = 1;  writing = 2;
  live = $A5;  disposed = $D1;  (* the first byte of a block of the heap *)
  end_of_file = -1;  end_of_line = -2;

type
  bytes = array [0..255] of byte;  (* a string is its length, and then its characters *)
  file_block = record
    state: byte;
    is_at_end, is_at_line_end: boolean;
    is_pending: boolean;  (* the next character has not been fetched yet *)
    is_drained: boolean;  (* the device has told of its end *)
    channel, mode: byte;
    is_made, is_scratch, is_sought: boolean;
    size: word;  (* of a record, or 0 for text *)
    current, reached: word;  (* the record that is in the buffer, and the one that the device is at *)
    name: array [0..17] of byte;
    buffer: char
  end;

