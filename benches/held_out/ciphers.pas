{ Lines are shifted, compressed and trimmed, by functions that take and give strings. }
program ciphers;

function shifted(line: string; by: longint): string;
var i: longint; shift: string;
begin
  shift := '';
  for i := 1 to length(line) do
    if line[i] in ['a'..'z'] then shift := shift + chr(97 + (ord(line[i]) - 97 + by) mod 26)
    else shift := shift + line[i];
  shifted := shift
end;

function first_word(line: string): string;
begin
  if pos(' ', line) = 0 then first_word := line
  else first_word := copy(line, 1, pos(' ', line) - 1)
end;

function longest_word(line: string): string;
var best, next: string;
begin
  best := '';
  while line <> '' do
  begin
    next := first_word(line);
    if length(next) > length(best) then best := next;
    delete(line, 1, length(next) + 1)
  end;
  longest_word := best
end;

var round, total: longint; least, found: string;
begin
  total := 0;
  least := 'zzz';
  for round := 1 to 450000 do
  begin
    found := longest_word(shifted('a stack machine keeps its operands in one place', round mod 26));
    if found < least then least := found;
    total := total + ord(found[round mod 8 + 1])
  end;
  writeln(least, ' ', total)
end.
