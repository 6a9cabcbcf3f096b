(* retroide: dialect=pascal48 *)
(* Pascal/48: one light that walks along port 1 *)
(* retroide: led P1 *)
PROGRAM BLINK;

VAR LIGHT[2] : INTEGER;

BEGIN
  LIGHT := 1;
  WHILE TRUE DO
    BEGIN
      PORT1 := LIGHT;
      DELAY(200);
      LIGHT := LIGHT ROTL 1
    END
END.
