{ A recursive procedure gives two results through `var` parameters. }
program extremes;

var data: array[1..100000] of longint;

procedure find(first, last: longint; var least, greatest: longint);
var middle, other_least, other_greatest: longint;
begin
  if first = last then
  begin
    least := data[first];
    greatest := data[first]
  end
  else
  begin
    middle := (first + last) div 2;
    find(first, middle, least, greatest);
    find(middle + 1, last, other_least, other_greatest);
    if other_least < least then least := other_least;
    if other_greatest > greatest then greatest := other_greatest
  end
end;

var i, least, greatest, total: longint;
begin
  for i := 1 to 100000 do data[i] := i * 7919 mod 100003;
  total := 0;
  for i := 1 to 600 do
  begin
    find(i, 100000 - i, least, greatest);
    total := (total + greatest - least) mod 1000003
  end;
  writeln(total)
end.
