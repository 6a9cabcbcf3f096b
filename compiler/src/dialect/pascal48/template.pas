(* retroide: dialect=pascal48 chip=8748 clock=6MHz *)
PROGRAM MAIN;

VAR COUNT[2] : INTEGER;

BEGIN
  FOR COUNT := 1 TO 10 DO
    BEGIN
      PORT1 := COUNT;
      DELAY(100)
    END
END.
