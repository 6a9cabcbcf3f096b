{ retroide: dialect=r65 }
program main;
uses syslib;

begin
  writeln('Hello')
end.
