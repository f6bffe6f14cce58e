{ All orders of some letters, by a procedure that takes two strings. }
program permutations;

var count: longint; last: string;

procedure permute(done, left: string);
var i: longint;
begin
  if left = '' then
  begin
    if done > last then count := count + 1;
    last := done
  end
  else
    for i := 1 to length(left) do
      permute(done + left[i], copy(left, 1, i - 1) + copy(left, i + 1, 255))
end;

begin
  count := 0;
  last := '';
  permute('', 'compilers');
  permute('', 'algorithms');
  writeln(count)
end.
