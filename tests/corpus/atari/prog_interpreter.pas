(* retroide: dialect=atari *)
(* A small language, read from the input. Each program is parsed to a tree, folded, printed, walked,
   compiled for a stack machine, and run there. The two runs must agree. *)
program interpreter(input, output);

label 99;

const
  namelength = 8;
  buckets = 13;
  maxcode = 500;
  maxstack = 300;
  maxarray = 63;
  maxdepth = 40;

type
  name = packed array [1..namelength] of char;
  message = packed array [1..24] of char;
  symbol = (ident, number, plus, minus, times, slash, percent, eql, neq, lss, leq, gtr, geq,
            lparen, rparen, lbrack, rbrack, comma, semicolon, becomes, period,
            andsy, orsy, notsy, ifsy, thensy, elsesy, whilesy, dosy, endsy,
            printsy, funsy, varsy, returnsy, endfile);
  symbols = set of symbol;

  node = ^noderec;
  entry = ^entryrec;
  class = (keyword, outer, local, routine);
  entryrec = record
    id: name;
    next: entry;
    case kind: class of
      keyword: (word: symbol);
      outer, local: (slot: integer);
      routine: (arity, size, start: integer; body: node; later: entry)
  end;

  form = (constant, variable, element, unary, binary, call,
          assignment, choice, loop, printing, returning);
  noderec = record
    next: node;
    case kind: form of
      constant: (value: integer);
      variable: (who: entry);
      element, printing, returning: (operand: node);
      unary, binary: (op: symbol; left, right: node);
      call: (callee: entry; arguments: node);
      assignment: (target, source: node);
      choice, loop: (test, yes, no: node)
  end;

  opcode = (lit, lodg, lodl, lodx, stog, stol, stox, una, bin, jmp, jpz, cal, ent, ret, prt, eol, hlt);
  instruction = packed record
    case f: opcode of
      una, bin: (which: symbol);
      lit, lodg, lodl, lodx, stog, stol, stox, jmp, jpz, cal, ent, ret, prt, eol, hlt: (a: integer)
  end;

  state = record
    globals: array [0..31] of integer;
    cells: array [0..maxarray] of integer;
    checksum: integer
  end;

var
  ch: char;
  sym: symbol;
  id: name;
  num, line, programs, nodes, globalcount, localcount, codesize: integer;
  single: array [char] of symbol;
  table: array [0..buckets] of entry;
  routines: entry;
  code: array [0..maxcode] of instruction;
  stack: array [0..maxstack] of integer;
  walked, run: state;
  starters, relations: symbols;

procedure fail(text: message);
var last, i: integer;
begin
  last := 24;
  while text[last] = ' ' do last := last - 1;
  write('line ', line:1, ': ');
  for i := 1 to last do write(text[i]);
  writeln;
  goto 99
end;

procedure writename(var n: name);
var i: 1..namelength;
begin
  for i := 1 to namelength do
    if n[i] <> ' ' then write(n[i])
end;

(* The symbol table *)

function hash(var n: name): integer;
var i, h: integer;
begin
  h := 0;
  for i := 1 to namelength do h := (h * 7 + ord(n[i])) mod buckets;
  hash := h
end;

function find(n: name): entry;
label 1;
var e: entry;
begin
  e := table[hash(n)];
  while e <> nil do
    if e^.id = n then goto 1 else e := e^.next;
1:
  find := e
end;

function enter(n: name; k: class): entry;
var e: entry;
begin
  new(e);
  with e^ do
  begin
    id := n; kind := k;
    next := table[hash(n)]
  end;
  table[hash(n)] := e;
  enter := e
end;

procedure forget(function unwanted(e: entry): boolean);
var b: integer;

  procedure sift(var link: entry);
  begin
    if link <> nil then
    begin
      sift(link^.next);
      if unwanted(link) then link := link^.next
    end
  end;

begin
  for b := 0 to buckets do sift(table[b])
end;

function islocal(e: entry): boolean;
begin
  islocal := e^.kind = local
end;

function isdeclared(e: entry): boolean;
begin
  isdeclared := e^.kind <> keyword
end;

(* The scanner *)

procedure nextch;
begin
  if eof then ch := chr(0)
  else if eoln then begin readln; ch := ' '; line := line + 1 end
  else read(ch)
end;

procedure scan;
var k: integer; e: entry;

  procedure either(second: char; long, short: symbol);
  begin
    nextch;
    if ch = second then begin sym := long; nextch end else sym := short
  end;

begin
  while ch in [' ', '#'] do
  begin
    if ch = '#' then
      while not eoln do nextch;
    nextch
  end;
  if ch in ['a'..'z'] then
  begin
    id := '        '; k := 0;
    repeat
      if k < namelength then begin k := k + 1; id[k] := ch end;
      nextch
    until not (ch in ['a'..'z', '0'..'9']);
    e := find(id); sym := ident;
    if e <> nil then
      if e^.kind = keyword then sym := e^.word
  end
  else if ch in ['0'..'9'] then
  begin
    num := 0; sym := number;
    repeat
      if num > 3000 then fail('the number is too large ');
      num := 10 * num + ord(ch) - ord('0');
      nextch
    until not (ch in ['0'..'9'])
  end
  else if ch = '<' then
  begin
    either('=', leq, lss);
    if (sym = lss) and (ch = '>') then either(' ', neq, neq)
  end
  else if ch = '>' then either('=', geq, gtr)
  else if ch = ':' then either('=', becomes, endfile)
  else begin sym := single[ch]; nextch end
end;

function takes(s: symbol): boolean;
begin
  takes := sym = s;
  if sym = s then scan
end;

procedure expect(s: symbol);
begin
  if not takes(s) then fail('a symbol is missing     ')
end;

(* The parser *)

function made(k: form): node;
var n: node;
begin
  new(n); n^.kind := k; n^.next := nil;
  nodes := nodes + 1;
  made := n
end;

function expression: node; forward;

function list(function item: node; separator: symbol; var count: integer): node;
var first, last: node;
begin
  first := item; last := first; count := 1;
  while takes(separator) do
  begin
    last^.next := item; last := last^.next;
    count := count + 1
  end;
  list := first
end;

function expression;

  function operation(function operand: node; operators: symbols): node;
  var n, whole: node;
  begin
    whole := operand;
    while sym in operators do
    begin
      n := made(binary); n^.op := sym; n^.left := whole;
      scan;
      n^.right := operand; whole := n
    end;
    operation := whole
  end;

  function factor: node;
  var n: node; e: entry; count: integer;

    function negated: node;
    begin
      negated := list(factor, endfile, count)
    end;

    function inner: node;
    begin
      inner := list(expression, endfile, count)
    end;

  begin
    if not (sym in starters) then fail('a value is missing      ');
    case sym of
      number: begin n := made(constant); n^.value := num; scan end;
      minus, notsy:
        begin n := made(unary); n^.op := sym; n^.right := nil; scan; n^.left := negated end;
      lparen: begin scan; n := inner; expect(rparen) end;
      lbrack: begin scan; n := made(element); n^.operand := inner; expect(rbrack) end;
      ident:
        begin
          e := find(id);
          if e = nil then fail('the name is not declared');
          scan;
          if e^.kind = routine then
          begin
            n := made(call); n^.callee := e;
            expect(lparen);
            n^.arguments := list(expression, comma, count);
            if count <> e^.arity then fail('the arguments are wrong ');
            expect(rparen)
          end
          else begin n := made(variable); n^.who := e end
        end
    end;
    factor := n
  end;

  function term: node;
  begin
    term := operation(factor, [times, slash, percent])
  end;

  function sum: node;
  begin
    sum := operation(term, [plus, minus])
  end;

  function relation: node;
  begin
    relation := operation(sum, relations)
  end;

begin
  expression := operation(relation, [andsy, orsy])
end;

function statement: node;
var n: node; count: integer;
begin
  if sym in [ifsy, whilesy] then
  begin
    if sym = ifsy then n := made(choice) else n := made(loop);
    scan;
    with n^ do
    begin
      test := expression;
      if kind = choice then expect(thensy) else expect(dosy);
      yes := list(statement, semicolon, count); no := nil;
      if kind = choice then
        if takes(elsesy) then no := list(statement, semicolon, count)
    end;
    expect(endsy)
  end
  else if takes(printsy) then begin n := made(printing); n^.operand := list(expression, comma, count) end
  else if takes(returnsy) then begin n := made(returning); n^.operand := expression end
  else
  begin
    n := made(assignment); n^.target := expression;
    if not (n^.target^.kind in [variable, element]) then fail('this cannot be assigned ');
    expect(becomes);
    n^.source := expression
  end;
  statement := n
end;

procedure declare(k: class; var count: integer);
var e: entry;
begin
  repeat
    if sym <> ident then fail('a name is missing       ');
    e := enter(id, k); e^.slot := count; count := count + 1;
    scan
  until not takes(comma)
end;

function parse: node;
var e: entry; count: integer;
begin
  while sym in [varsy, funsy] do
  begin
    if takes(varsy) then declare(outer, globalcount)
    else
    begin
      scan;
      e := enter(id, routine); e^.later := routines; routines := e;
      scan; expect(lparen);
      localcount := 0; declare(local, localcount); e^.arity := localcount;
      expect(rparen);
      if takes(varsy) then begin declare(local, localcount); expect(semicolon) end;
      e^.size := localcount;
      e^.body := list(statement, semicolon, count);
      expect(endsy);
      forget(islocal)
    end;
    expect(semicolon)
  end;
  parse := list(statement, semicolon, count);
  if sym <> period then fail('the period is missing   ')
end;

(* What both machines share *)

function apply(op: symbol; a, b: integer): integer;
begin
  if (op in [slash, percent]) and (b <= 0) then fail('the divisor is not > 0  ');
  case op of
    plus: apply := a + b;
    minus: apply := a - b;
    times: apply := a * b;
    slash: apply := a div b;
    percent: apply := abs(a) mod b;
    eql: apply := ord(a = b);
    neq: apply := ord(a <> b);
    lss: apply := ord(a < b);
    leq: apply := ord(a <= b);
    gtr: apply := ord(a > b);
    geq: apply := ord(a >= b);
    andsy: apply := ord((a <> 0) and (b <> 0));
    orsy: apply := ord((a <> 0) or (b <> 0));
    notsy: apply := ord(b = 0)
  end
end;

function checked(index: integer): integer;
begin
  if (index < 0) or (index > maxarray) then fail('there is no such cell   ');
  checked := index
end;

procedure clear(var s: state);
var i: integer;
begin
  with s do
  begin
    for i := 0 to 31 do globals[i] := 0;
    for i := 0 to maxarray do cells[i] := 0;
    checksum := 0
  end
end;

procedure note(var s: state; n: integer);
begin
  s.checksum := (s.checksum * 3 + abs(n) mod 1000) mod 9973
end;

(* Passes over the tree *)

procedure children(n: node; procedure visit(var child: node));

  procedure all(var first: node);
  begin
    if first <> nil then begin all(first^.next); visit(first) end
  end;

begin
  with n^ do
    case kind of
      constant, variable: ;
      element, printing, returning: all(operand);
      unary, binary: begin all(left); all(right) end;
      call: all(arguments);
      assignment: begin all(target); all(source) end;
      choice, loop: begin all(test); all(yes); all(no) end
    end
end;

procedure release(var n: node);
begin
  children(n, release);
  dispose(n);
  nodes := nodes - 1
end;

procedure fold(var n: node);
var folded: node; result: integer;
begin
  children(n, fold);
  if n^.kind in [unary, binary] then
    if n^.left^.kind = constant then
    begin
      folded := nil;
      if n^.kind = unary then begin result := apply(n^.op, 0, n^.left^.value); folded := made(constant) end
      else if n^.right^.kind = constant then
      begin result := apply(n^.op, n^.left^.value, n^.right^.value); folded := made(constant) end;
      if folded <> nil then
      begin
        folded^.value := result; folded^.next := n^.next;
        release(n); n := folded
      end
    end
end;

procedure foreach(var first: node; procedure visit(var n: node));
var holder: noderec;
begin
  holder.kind := printing; holder.operand := first;
  if first <> nil then
  begin
    foreach(holder.operand^.next, visit);
    visit(holder.operand)
  end;
  first := holder.operand
end;

procedure show(n: node; indent: integer);
var signs: packed array [1..11] of char;

  procedure block(first: node);
  begin
    writeln; show(first, indent + 2); write(' ':indent)
  end;

begin
  signs := '+-*/%=#<{>}';
  while n <> nil do
  begin
    if n^.kind >= assignment then write(' ':indent);
    with n^ do
      case kind of
        constant: write(value:1);
        variable: writename(who^.id);
        element: begin write('['); show(operand, 0); write(']') end;
        unary: begin if op = minus then write('-') else write('not '); show(left, 0) end;
        binary:
          begin
            write('('); show(left, 0);
            if op = andsy then write(' and ')
            else if op = orsy then write(' or ')
            else write(signs[ord(op) - ord(plus) + 1]:2, ' ');
            show(right, 0); write(')')
          end;
        call: begin writename(callee^.id); write('('); show(arguments, 0); write(')') end;
        assignment: begin show(target, 0); write(' := '); show(source, 0) end;
        choice, loop:
          begin
            if kind = choice then write('if ') else write('while ');
            show(test, 0); block(yes);
            if no <> nil then begin write('else'); block(no) end;
            write('end')
          end;
        printing: begin write('print '); show(operand, 0) end;
        returning: begin write('return '); show(operand, 0) end
      end;
    if n^.kind >= assignment then writeln else if n^.next <> nil then write(', ');
    n := n^.next
  end
end;

(* The first machine walks the tree. *)

function invoke(body: node; base, top, depth: integer): integer;
label 1;

  function evaluate(n: node; free: integer): integer;
  var a: integer; argument: node;
  begin
    with n^ do
      case kind of
        constant: evaluate := value;
        variable:
          if who^.kind = outer then evaluate := walked.globals[who^.slot]
          else evaluate := stack[base + who^.slot];
        element: evaluate := walked.cells[checked(evaluate(operand, free))];
        unary: evaluate := apply(op, 0, evaluate(left, free));
        binary: begin a := evaluate(left, free); evaluate := apply(op, a, evaluate(right, free)) end;
        call:
          begin
            argument := arguments;
            for a := 0 to callee^.size - 1 do
              if argument = nil then stack[free + a] := 0
              else begin stack[free + a] := evaluate(argument, free + a); argument := argument^.next end;
            evaluate := invoke(callee^.body, free, free + callee^.size, depth + 1)
          end
      end
  end;

  procedure execute(n: node);
  var v: integer; item: node;
  begin
    while n <> nil do
    begin
      with n^ do
        case kind of
          assignment:
            begin
              v := evaluate(source, top);
              if target^.kind = element then walked.cells[checked(evaluate(target^.operand, top))] := v
              else if target^.who^.kind = outer then walked.globals[target^.who^.slot] := v
              else stack[base + target^.who^.slot] := v
            end;
          choice: if evaluate(test, top) <> 0 then execute(yes) else execute(no);
          loop: while evaluate(test, top) <> 0 do execute(yes);
          printing:
            begin
              item := operand;
              repeat note(walked, evaluate(item, top)); item := item^.next until item = nil
            end;
          returning: begin invoke := evaluate(operand, top); goto 1 end
        end;
      n := n^.next
    end
  end;

begin
  if depth > maxdepth then fail('the calls are too deep  ');
  invoke := 0;
  execute(body);
1:
end;

(* The second has a stack. *)

function emit(op: opcode; operand: integer): integer;
begin
  if codesize > maxcode then fail('the program is too long ');
  with code[codesize] do begin f := op; a := operand end;
  emit := codesize; codesize := codesize + 1
end;

procedure generate(n: node);
var here, there: integer; item: node;

  procedure put(op: opcode; operand: integer);
  begin
    here := emit(op, operand)
  end;

  procedure access(place: node; isstore: boolean);
  var op: opcode; i: integer;
  begin
    if place^.kind = element then begin generate(place^.operand); op := lodx end
    else if place^.who^.kind = outer then op := lodg
    else op := lodl;
    if isstore then
      for i := 1 to 3 do op := succ(op);
    if place^.kind = element then put(op, 0) else put(op, place^.who^.slot)
  end;

begin
  while n <> nil do
  begin
    with n^ do
      case kind of
        constant: put(lit, value);
        variable, element: access(n, false);
        unary, binary:
          begin
            generate(left); generate(right);
            if kind = unary then put(una, 0) else put(bin, 0);
            code[here].which := op
          end;
        call: begin generate(arguments); put(lit, callee^.arity); put(cal, callee^.start) end;
        assignment: begin generate(source); access(target, true) end;
        choice:
          begin
            generate(test); there := emit(jpz, 0);
            generate(yes); put(jmp, 0); code[there].a := codesize;
            generate(no); code[here].a := codesize
          end;
        loop:
          begin
            there := codesize;
            generate(test); put(jpz, 0);
            generate(yes); there := emit(jmp, there);
            code[here].a := codesize
          end;
        printing:
          begin
            generate(operand);
            there := 0; item := operand;
            while item <> nil do begin there := there + 1; item := item^.next end;
            put(prt, there); put(eol, 0)
          end;
        returning: begin generate(operand); put(ret, 0) end
      end;
    n := n^.next
  end
end;

procedure compile(e: entry);
var at: integer;
begin
  if e <> nil then
  begin
    compile(e^.later);
    foreach(e^.body, fold);
    e^.start := emit(ent, e^.size);
    generate(e^.body);
    at := emit(lit, 0); at := emit(ret, 0)
  end
end;

procedure interpret(pc: integer);
var
  sp, base, depth, i, thousands: integer;
  steps: 0..1000;
  now: instruction;
  calls: array [1..maxdepth] of record back, oldbase: integer end;

  procedure push(n: integer);
  begin
    stack[sp] := n; sp := sp + 1
  end;

  function pop: integer;
  begin
    sp := sp - 1; pop := stack[sp]
  end;

begin
  sp := 0; base := 0; depth := 0; steps := 0; thousands := 0;
  repeat
    now := code[pc]; pc := pc + 1;
    steps := steps + 1;
    if steps = 1000 then begin steps := 0; thousands := thousands + 1 end;
    with now, run do
      case f of
        lit: push(a);
        lodg: push(globals[a]);
        lodl: push(stack[base + a]);
        lodx: push(cells[checked(pop)]);
        stog: globals[a] := pop;
        stol: stack[base + a] := pop;
        stox: begin i := checked(pop); cells[i] := pop end;
        una: push(apply(which, 0, pop));
        bin: begin i := pop; push(apply(which, pop, i)) end;
        jmp: pc := a;
        jpz: if pop = 0 then pc := a;
        cal:
          begin
            depth := depth + 1;
            with calls[depth] do begin back := pc; oldbase := base end;
            i := pop; base := sp - i; pc := a
          end;
        ent: while sp < base + a do push(0);
        ret:
          begin
            i := pop; sp := base; push(i);
            with calls[depth] do begin pc := back; base := oldbase end;
            depth := depth - 1
          end;
        prt:
          begin
            sp := sp - a;
            for i := sp to sp + a - 1 do begin write(stack[i]:6); note(run, stack[i]) end
          end;
        eol: writeln;
        hlt:
      end
  until now.f = hlt;
  writeln('steps: ', thousands + steps / 1000:7:3, ' thousand')
end;

procedure oneprogram;
var main: node; start, i: integer; agree: boolean;
begin
  globalcount := 0; codesize := 0; nodes := 0; routines := nil;
  main := parse;
  write('nodes: ', nodes:1);
  compile(routines); foreach(main, fold);
  writeln(', folded: ', nodes:1);
  show(main, 2);
  start := codesize; generate(main); i := emit(hlt, 0);
  clear(walked); run := walked;
  i := invoke(main, 0, 0, 0);
  interpret(start);
  agree := walked.checksum = run.checksum;
  for i := 0 to maxarray do agree := agree and (walked.cells[i] = run.cells[i]);
  foreach(main, release);
  while routines <> nil do begin foreach(routines^.body, release); routines := routines^.later end;
  writeln('code: ', codesize:1, ', checksum: ', run.checksum:1, ', agree: ', ord(agree):1, ', left: ', nodes:1)
end;

procedure prepare;
var c: char; s: symbol; b: integer; signs: packed array [1..11] of char;

  procedure reserve(n: name);
  var e: entry;
  begin
    e := enter(n, keyword); e^.word := s; s := succ(s)
  end;

begin
  for b := 0 to buckets do table[b] := nil;
  for c := chr(0) to chr(127) do single[c] := endfile;
  signs := '+-*/%=()[],';
  s := plus;
  for b := 1 to 11 do
  begin
    single[signs[b]] := s;
    if s = eql then s := lparen else s := succ(s)
  end;
  single[';'] := semicolon; single['.'] := period;
  s := andsy;
  reserve('and     '); reserve('or      '); reserve('not     '); reserve('if      '); reserve('then    ');
  reserve('else    '); reserve('while   '); reserve('do      '); reserve('end     '); reserve('print   ');
  reserve('fun     '); reserve('var     '); reserve('return  ');
  starters := [ident, number, minus, notsy, lparen, lbrack];
  relations := [eql..geq]
end;

begin
  prepare;
  line := 1; programs := 0; ch := ' '; sym := period;
99:
  while sym <> endfile do
  begin
    while not (sym in [period, endfile]) do scan;
    forget(isdeclared);
    scan;
    if sym <> endfile then
    begin
      programs := programs + 1;
      writeln('--- program ', programs:1);
      oneprogram
    end
  end
end.
