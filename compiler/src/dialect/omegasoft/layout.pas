(* The high byte comes first, and a real is the AMD9511's. *)

const least_exponent = -64;  greatest_exponent = 63;  has_tags = false;

type
  long = record high, low: word end;
  (* m / 2^32, times two to the exponent. Zero has an exponent below all others. *)
  number = record m: long; exponent: integer; is_negative: boolean end;

procedure decode(var x: real; var n: number);
var bits: long;
begin
  move(addr(x), addr(bits), 4);
  if bits.high and $80 = 0 then begin n.exponent := -1000; n.m.high := 0; n.m.low := 0; n.is_negative := false end
  else begin
    n.exponent := (shr(bits.high, 8) + 64) and 127 - 64;
    n.is_negative := bits.high >= $8000;
    n.m.high := shl(bits.high, 8) or shr(bits.low, 8);
    n.m.low := shl(bits.low, 8)
  end
end;

procedure encode(var n: number; var x: real);
var bits: ^long;
begin
  bits := addr(x);
  bits^.high := shl(128 * ord(n.is_negative) + n.exponent and 127, 8) + shr(n.m.high, 8);
  bits^.low := shl(n.m.high, 8) + shr(n.m.low, 8)
end;

function hold_interrupts: word;
begin
  hold_interrupts := set_mask($50)
end;

procedure allow_interrupts(mask: word);
begin
  mask := set_mask(mask)
end;

