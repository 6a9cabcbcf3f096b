(* retroide: dialect=nascom *)
PROGRAM main;

BEGIN
  writeln('Hello')
END.
