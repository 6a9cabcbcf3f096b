(* The low byte comes first, and a real is IEEE 754's single. *)

const least_exponent = -125;  greatest_exponent = 128;  has_tags = true;

type
  long = record low, high: word end;
  (* m / 2^32, times two to the exponent. Zero has an exponent below all others. *)
  number = record m: long; exponent: integer; is_negative: boolean end;

procedure decode(var x: real; var n: number);
var bits: ^long;
begin
  bits := addr(x);
  n.exponent := shr(shl(bits^.high, 1), 8) - 126;
  if n.exponent < least_exponent then begin n.exponent := -1000; n.m.high := 0; n.m.low := 0; n.is_negative := false end
  else begin
    n.is_negative := bits^.high >= $8000;
    n.m.high := shl(bits^.high, 8) or shr(bits^.low, 8) or $8000;
    n.m.low := shl(bits^.low, 8)
  end
end;

procedure encode(var n: number; var x: real);
var bits: ^long;
begin
  bits := addr(x);
  bits^.high := shl(ord(n.is_negative), 15) + shl(n.exponent + 125, 7) + shr(n.m.high, 8);
  bits^.low := shl(n.m.high, 8) + shr(n.m.low, 8)
end;

(* No interrupt here runs Pascal. *)
const hold_interrupts = 0;

procedure allow_interrupts(mask: word);
begin
end;

