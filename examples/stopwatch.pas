(* retroide: dialect=pascal48 *)
(* Pascal/48: a stopwatch on the timer interrupt *)
(* A button from T0 to ground starts, stops and clears it. *)
(* Port 1 shows the seconds and port 2 the hundredths, in BCD. *)
(*$M6.0*)
PROGRAM STOPWATCH;

CONST
  RELOAD = 131;  (* 125 counts of 80 us *)
  CLEARED = 0;
  RUNNING = 1;
  HELD = 2;

VAR
  STATE[2] : INTEGER;
  TICKS[3] : INTEGER;
  SEC[4] : INTEGER;

PROCEDURE SHOW;
BEGIN
  PORT1 := SEC;
  PORT2 := TICKS
END;

PROCEDURE TIMER_INT;
VAR SAVE[7] : INTEGER;
BEGIN
  SAVE := ACCUMULATOR;
  TIMER := RELOAD;
  TICKS := DEC_ADJ(TICKS + 1);
  IF CARRY THEN
    SEC := DEC_ADJ(SEC + 1);
  SHOW;
  ACCUMULATOR := SAVE
END;

PROCEDURE AWAIT_PRESS;
BEGIN
  REPEAT UNTIL T0;
  DELAY(20);  (* the contacts bounce *)
  WHILE T0 DO
END;

BEGIN
  SEC := 0;
  TICKS := 0;
  STATE := RUNNING;
  ENABLE(TIMER_INT);
  WHILE TRUE DO
    BEGIN
      CASE STATE OF
        CLEARED:
          BEGIN
            SEC := 0;
            TICKS := 0;
            SHOW
          END;
        RUNNING:
          BEGIN
            TIMER := RELOAD;
            START(TIMER)
          END;
        HELD: STOP(TIMER)
      END;
      AWAIT_PRESS;
      INCREMENT(STATE);
      IF STATE > HELD THEN
        STATE := CLEARED
    END
END.
