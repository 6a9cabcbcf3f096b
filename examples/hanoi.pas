(* retroide: dialect=nascom *)
(* NASCOM Pascal: the towers of Hanoi, a recursion *)
PROGRAM hanoi;

VAR discs, moves: INTEGER;

PROCEDURE shift.tower(height: INTEGER; source, target, spare: STRING[6]);
BEGIN
  IF height > 0 THEN BEGIN
    shift.tower(height - 1, source, spare, target);
    moves := moves + 1;
    writeln(moves:4, ': disc ', height, ' from ', source, ' to ', target);
    shift.tower(height - 1, spare, target, source)
  END
END;

BEGIN
  write('How many discs? ');
  readln(discs);
  shift.tower(discs, 'left', 'right', 'middle');
  writeln(moves, ' moves')
END.
