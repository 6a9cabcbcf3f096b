(* The heap grows up towards the stack, in multiples of eight bytes. The free blocks are in a list in
   the order of their addresses, and neighbours are joined. *)

const stack_margin = 1024;

type
  link = ^block;
  block = record tag, unused: byte; next: link; size: word; site: word end;

var
  free_list: block;  (* only its `next` is used *)
  heap_top: word;

function gap: word;
begin
  if stack_pointer < heap_top + stack_margin then gap := 0 else gap := stack_pointer - heap_top - stack_margin
end;

function allocate(size: word): word;
var before, found, rest: link; mask: word;
begin
  mask := hold_interrupts;
  before := addr(free_list); found := free_list.next;
  while (found <> nil) and (found^.size < size) do begin before := found; found := found^.next end;
  if found = nil then begin
    if size > gap then begin allow_interrupts(mask); fail(7, 'the heap is full') end;
    found := heap_top; heap_top := heap_top + size;
    set_limit(heap_top)
  end
  else if found^.size = size then before^.next := found^.next
  else begin
    rest := found + size;
    rest^.next := found^.next; rest^.size := found^.size - size;
    before^.next := rest
  end;
  found^.tag := live;
  allow_interrupts(mask);
  allocate := found
end;

procedure deallocate(old: link; size, site: word);
var earlier, before, after: link; mask: word;
begin
  if (old = nil) or has_tags and (old^.tag <> live) then trap(4, old);
  mask := hold_interrupts;
  earlier := nil; before := addr(free_list); after := free_list.next;
  while (after <> nil) and (after < old) do begin earlier := before; before := after; after := after^.next end;
  old^.tag := disposed; old^.site := site;
  if old + size = after then begin size := size + after^.size; after := after^.next end;
  if (earlier <> nil) and (before + before^.size = old) then begin size := size + before^.size; old := before; before := earlier end;
  if old + size = heap_top then begin before^.next := nil; heap_top := old; set_limit(heap_top) end
  else begin before^.next := old; old^.next := after; old^.size := size end;
  allow_interrupts(mask)
end;

function largest_block: word;
var most: word; own: link;
begin
  most := gap and $FFF8; own := free_list.next;
  while own <> nil do begin
    if own^.size > most then most := own^.size;
    own := own^.next
  end;
  largest_block := most - ord(has_tags and (most > 0))
end;

