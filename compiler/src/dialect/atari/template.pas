(* retroide: dialect=atari *)
program main(input, output);

begin
  writeln('Hello')
end.
