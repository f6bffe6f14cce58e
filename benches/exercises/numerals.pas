{ Recursive functions give strings, which are joined, cut and searched. }
program numerals;

function binary(n: longint): string;
begin
  if n < 2 then binary := chr(48 + n)
  else binary := binary(n div 2) + chr(48 + n mod 2)
end;

function is_palindrome(s: string): boolean;
begin
  if length(s) < 2 then is_palindrome := true
  else is_palindrome := (s[1] = s[length(s)]) and is_palindrome(copy(s, 2, length(s) - 2))
end;

var n, palindromes, runs: longint; digits, line: string;
begin
  palindromes := 0;
  runs := 0;
  for n := 1 to 700000 do
  begin
    digits := binary(n);
    if is_palindrome(digits) then palindromes := palindromes + 1;
    line := '[' + digits + ', ' + digits + ']';
    if pos('11111', line) > 0 then runs := runs + 1
  end;
  writeln(palindromes, ' ', runs)
end.
