{ Counts the permutations that leave nothing in its place, with nested procedures. }
program Derangements;

function Count(n: integer): integer;
var
  items: array [0..15] of integer;
  found: integer;

  procedure Swap(i, j: integer);
  var kept: integer;
  begin
    kept := items[i];
    items[i] := items[j];
    items[j] := kept
  end;

  procedure Permute(from: integer);
  var i: integer;
  begin
    if from = n then
      found := found + 1
    else
      for i := from to n - 1 do
        if items[i] <> from then
        begin
          Swap(from, i);
          Permute(from + 1);
          Swap(from, i)
        end
  end;

var i: integer;
begin
  for i := 0 to n - 1 do items[i] := i;
  found := 0;
  Permute(0);
  Count := found
end;

begin
  writeln(Count(11));
  writeln(Count(11))
end.
