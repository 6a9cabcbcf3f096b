{ retroide: dialect=omegasoft }
program main(input, output);

begin
  writeln('Hello')
end.
