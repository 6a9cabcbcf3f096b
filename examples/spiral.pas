{ retroide: dialect=r65 }
{ R65 Pascal: a graphic spiral, in the later language }
program spiral;
uses plotlib, mathlib;

const turn = 40.;  growth = 0.9;

var step: integer;
    angle, radius: real;

begin
  grinit;
  cleargr;
  move(0, ysize - 8);
  write(@plotdev, 'Spiral');
  move(xsize div 2, ysize div 2);
  angle := 0.;
  radius := 0.;
  for step := 1 to 63 do begin
    angle := angle + turn;
    radius := radius + growth;
    draw(xsize div 2 + trunc(1.6 * radius * cos(angle)),
         ysize div 2 + trunc(radius * sin(angle)), white)
  end
end.
