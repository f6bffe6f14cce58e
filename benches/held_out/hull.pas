{ Points are records, which are sorted and passed by value. }
program hull;

type point = record x, y: longint end;
var points, chain: array[0..49999] of point;

function turn(o, a, b: point): int64;
begin
  turn := int64(a.x - o.x) * (b.y - o.y) - int64(a.y - o.y) * (b.x - o.x)
end;

function is_less(a, b: point): boolean;
begin
  is_less := (a.x < b.x) or (a.x = b.x) and (a.y < b.y)
end;

procedure sort(first, last: longint);
var i, j: longint; pivot, kept: point;
begin
  i := first;
  j := last;
  pivot := points[(first + last) div 2];
  repeat
    while is_less(points[i], pivot) do inc(i);
    while is_less(pivot, points[j]) do dec(j);
    if i <= j then
    begin
      kept := points[i];
      points[i] := points[j];
      points[j] := kept;
      inc(i);
      dec(j)
    end
  until i > j;
  if first < j then sort(first, j);
  if i < last then sort(i, last)
end;

var round, i, size, total: longint; seed: int64;
begin
  total := 0;
  seed := 1;
  for round := 1 to 60 do
  begin
    for i := 0 to 49999 do
    begin
      seed := seed * 48271 mod 2147483647;
      points[i].x := seed mod 30011;
      points[i].y := seed div 30011 mod 30011
    end;
    sort(0, 49999);
    size := 0;
    for i := 0 to 49999 do
    begin
      while (size > 1) and (turn(chain[size - 2], chain[size - 1], points[i]) <= 0) do dec(size);
      chain[size] := points[i];
      inc(size)
    end;
    total := total + size
  end;
  writeln(total)
end.
