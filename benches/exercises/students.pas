{ Records with a name in them are sorted by insertion. }
program students;

type student = record
    name: string[30];
    mark, year: longint
  end;

var list: array[1..4000] of student;

function comes_before(a, b: student): boolean;
begin
  if a.mark <> b.mark then comes_before := a.mark > b.mark
  else comes_before := a.name < b.name
end;

procedure sort(count: longint);
var i, j: longint; moving: student;
begin
  for i := 2 to count do
  begin
    moving := list[i];
    j := i - 1;
    while (j > 0) and comes_before(moving, list[j]) do
    begin
      list[j + 1] := list[j];
      j := j - 1
    end;
    list[j + 1] := moving
  end
end;

var i, round, total: longint; number: string;
begin
  total := 0;
  for round := 1 to 9 do
  begin
    for i := 1 to 4000 do
    begin
      str(i * 7919 mod 4001, number);
      list[i].name := 'student ' + number;
      list[i].mark := (i * i + round) mod 41;
      list[i].year := i mod 5
    end;
    sort(4000);
    for i := 1 to 4000 do total := (total * 3 + list[i].year) mod 1000003
  end;
  writeln(total)
end.
