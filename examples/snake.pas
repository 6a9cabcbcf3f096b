(* retroide: dialect=nascom *)
(* NASCOM Pascal: a game of snake, by the arrows or W A S D *)
PROGRAM snake;

CONST
  width = 48; height = 15;
  longest = 255;
  topline = $BC9;
  blank = 32; wall = $80; body = $B9; food = $BD;

VAR
  trail: ARRAY [0..longest] OF INTEGER;  (* a ring of screen addresses *)
  head, tail, heading, score: INTEGER;
  alive: BOOLEAN;

FUNCTION cell(x, y: INTEGER): INTEGER;
BEGIN
  cell := $809 + 64 * (y - 1) + x
END;

PROCEDURE announce(text: STRING[48]);
VAR i: INTEGER;
BEGIN
  FOR i := 1 TO width DO
    IF i <= length(text) THEN mem[topline + i] := ord(mid(text, i, 1))
    ELSE mem[topline + i] := blank
END;

FUNCTION decimal(n: INTEGER): STRING[5];
BEGIN
  IF n < 10 THEN decimal := chr(48 + n)
  ELSE decimal := concat(decimal(n DIV 10), chr(48 + n MOD 10))
END;

PROCEDURE dropfood;
VAR place: INTEGER;
BEGIN
  REPEAT
    place := cell(1 + random(width), 1 + random(height))
  UNTIL mem[place] = blank;
  mem[place] := food;
  announce(concat('SNAKE   score ', decimal(score)))
END;

PROCEDURE setup;
VAR x, y: INTEGER;
BEGIN
  write(chr(12));
  FOR x := 1 TO width DO BEGIN
    mem[cell(x, 1)] := wall;
    mem[cell(x, height)] := wall
  END;
  FOR y := 1 TO height DO BEGIN
    mem[cell(1, y)] := wall;
    mem[cell(width, y)] := wall
  END;
  head := 0; tail := 0; score := 0;
  heading := 1;
  trail[0] := cell(6, 8);
  mem[trail[0]] := body;
  alive := true;
  dropfood
END;

(* Watches the keys for one beat, which gets shorter as the score grows. *)
PROCEDURE steer;
VAR look, turn: INTEGER;
BEGIN
  FOR look := 1 TO 200 - score DIV 2 DO
    CASE keyboard OF
      $11, $41, $61: turn := -1;
      $12, $44, $64: turn := 1;
      $13, $57, $77: turn := -64;
      $14, $53, $73: turn := 64
    END;
  IF (turn <> 0) AND (turn <> -heading) THEN heading := turn
END;

PROCEDURE crawl;
VAR ahead, found: INTEGER;
BEGIN
  ahead := trail[head] + heading;
  found := mem[ahead];
  alive := (found = blank) OR (found = food);
  IF alive THEN BEGIN
    IF (found = blank) OR (score >= longest) THEN BEGIN
      mem[trail[tail]] := blank;
      tail := (tail + 1) AND longest
    END;
    head := (head + 1) AND longest;
    trail[head] := ahead;
    mem[ahead] := body;
    IF found = food THEN BEGIN
      score := score + 1;
      dropfood
    END
  END
END;

FUNCTION again: BOOLEAN;
VAR key: STRING[1];
BEGIN
  announce(concat('GAME OVER   score ', decimal(score), '   again? (Y/N)'));
  screen(width, 16);
  REPEAT
    read(key);
    key := chr(ord(key) AND $5F)
  UNTIL (key = 'Y') OR (key = 'N');
  again := key = 'Y'
END;

BEGIN
  REPEAT
    setup;
    WHILE alive DO BEGIN
      steer;
      crawl
    END
  UNTIL NOT again
END.
