(* retroide: dialect=atari target=6502 *)
(* Atari Pascal: catch falling blocks, in colour and sound *)
(* The left and right cursor keys are the joystick. *)
program catch(output);

const
  width = 40;  ground = 19;  reach = 2;
  left = 2;  right = 3;  (* the bits of a stick, which are 0 when it is pushed *)

type
  ink = (sky, orange, green, blue);
  link = ^block;
  block = record
    x, y: integer;
    shade: ink;
    next: link
  end;

var
  falling: link;
  basket, score, lives, tick: integer;
  seed: word;

function random(limit: integer): integer;
begin
  seed := seed * 25173 + 13849;
  random := shr(seed, 8) mod limit
end;

procedure pause(frames: integer);
var start: word;
begin
  start := time;
  repeat until time - start >= frames
end;

procedure paint(x, y: integer; shade: ink);
begin
  color(ord(shade));
  plot(x, y)
end;

procedure paintbasket(shade: ink);
begin
  paint(basket - reach, ground, shade);
  drawto(basket + reach, ground)
end;

procedure steer;
begin
  paintbasket(sky);
  if not tstbit(stick(0), left) and (basket > reach) then basket := basket - 1;
  if not tstbit(stick(0), right) and (basket < width - 1 - reach) then basket := basket + 1;
  paintbasket(blue)
end;

procedure drop;
var fresh: link;
begin
  new(fresh);
  with fresh^ do
  begin
    x := random(width); y := 0; next := falling;
    if odd(x) then shade := orange else shade := green
  end;
  falling := fresh
end;

procedure land(x: integer);
begin
  if abs(x - basket) <= reach then begin score := score + 1; sound(0, 60, 10, 8) end
  else begin lives := lives - 1; sound(0, 200, 12, 10) end;
  writeln('Score ', score, '   Lives ', lives)
end;

procedure fall(var first: link);
var landed: link;
begin
  if first = nil then exit;
  fall(first^.next);
  with first^ do
  begin
    paint(x, y, sky);
    y := y + 1;
    if y < ground then paint(x, y, shade) else land(x)
  end;
  if first^.y = ground then
  begin
    landed := first; first := first^.next;
    dispose(landed)
  end
end;

begin
  grmode(3);
  falling := nil; basket := width div 2; score := 0; lives := 5; tick := 0; seed := 1980;
  writeln('Catch them with the cursor keys');
  repeat
    if tick mod 36 = 0 then drop;
    if tick mod 4 = 0 then begin sound(0, 0, 0, 0); fall(falling) end;
    steer;
    pause(3);
    tick := tick + 1
  until lives = 0;
  sound(0, 0, 0, 0);
  writeln('The game is over')
end.
