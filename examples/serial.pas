(* retroide: dialect=pascal48 *)
(* Pascal/48: text sent bit by bit on P2.7, at 1200 baud *)
(* The timer paces the bits: 10 counts of 83.3 us at this crystal. *)
(*$M5.76*) (* retroide: serial tx=P2.7 baud=1200 *)
PROGRAM SERIAL;

VAR
  TEXT[0,ROM] : ARRAY [1..16] OF CHAR;
  DATA[2] : INTEGER;
  I[3] : INTEGER;

VALUE TEXT = ('HELLO FROM 8048', CR);

PROCEDURE NEXT_BIT;
BEGIN
  REPEAT UNTIL TIMER_FLAG;
  TIMER := 246
END;

(* Sends DATA: a start bit, eight bits from the lowest, a stop bit. *)
PROCEDURE SEND;
VAR BITS[4] : INTEGER;
BEGIN
  NEXT_BIT;
  PORT2 := PORT2 AND 16_7F;
  FOR BITS := 8 DOWNTO 1 DO
    BEGIN
      NEXT_BIT;
      IF DATA BIT 0 THEN
        PORT2 := PORT2 OR 16_80
      ELSE
        PORT2 := PORT2 AND 16_7F;
      DATA := DATA ROTR 1
    END;
  NEXT_BIT;
  PORT2 := PORT2 OR 16_80
END;

BEGIN
  TIMER := 246;
  START(TIMER);
  FOR I := 1 TO 16 DO
    BEGIN
      DATA := ORD TEXT[I];
      SEND
    END;
  NEXT_BIT;
  NEXT_BIT
END.
