(* retroide: dialect=pascal48 *)
(* Pascal/48: a pedestrian crossing, with tables in ROM *)
(* A button pulls INT low. P1.0 to P1.2 are green, amber and red *)
(* for the traffic, and P1.3 says walk. *)
(* retroide: led P1.2 name=red; led P1.1 name=amber; led P1.0 name=green *)
(* retroide: led P1.3 name=walk; button INT key=space *)
PROGRAM TRAFFIC;

VAR
  LAMPS[0,ROM] : ARRAY [1..5] OF INTEGER;
  TENTHS[5,ROM] : ARRAY [1..5] OF INTEGER;
  PHASE[2] : INTEGER;

VALUE
  LAMPS = (2_0010, 2_0100, 2_1100, 2_0110, 2_0001);
  TENTHS = (15, 10, 40, 15, 30);

(* FLAG1 is outside the PSW, so it survives the return. *)
PROCEDURE EXTERN_INT;
BEGIN
  FLAG1 := TRUE;
  DISABLE(EXTERN_INT)
END;

PROCEDURE WAIT;
VAR LEFT[3] : INTEGER;
BEGIN
  FOR LEFT := TENTHS[PHASE] DOWNTO 1 DO
    DELAY(100)
END;

BEGIN
  PORT1 := LAMPS[5];
  WHILE TRUE DO
    BEGIN
      FLAG1 := FALSE;
      ENABLE(EXTERN_INT);
      REPEAT UNTIL FLAG1;
      FOR PHASE := 1 TO 5 DO
        BEGIN
          PORT1 := LAMPS[PHASE];
          WAIT
        END
    END
END.
