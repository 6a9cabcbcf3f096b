(* retroide: dialect=atari modules=tree.mod *)
(* Atari Pascal: a program in intermediate code, with a module in 6502 code *)
program census(output);

type
  link = ^node;
  node = record
    letter: char;
    count: integer;
    before, after: link
  end;

global
  root: link;

var
  saying: string;
  i: integer;

external procedure tally(var branch: link; wanted: char);
external procedure report;

(* The module calls this back. *)
public procedure show(letter: char; count: integer);
var i: integer;
begin
  write(letter, ' ');
  for i := 1 to count do write('*');
  writeln
end;

begin
  root := nil;
  saying := 'a module is compiled alone';
  for i := 1 to length(saying) do
    if saying[i] in ['a'..'z'] then tally(root, saying[i]);
  report
end.
