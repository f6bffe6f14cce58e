{ Words are built, sorted as strings, and compared with each other. }
program anagrams;

var words: array[1..1500] of string;
  seed: longint;

function next_random(limit: longint): longint;
begin
  seed := (seed * 1103 + 12345) mod 65537;
  next_random := seed mod limit
end;

function sorted(s: string): string;
var i, j: longint; c: char;
begin
  for i := 2 to length(s) do
  begin
    c := s[i];
    j := i - 1;
    while (j > 0) and (s[j] > c) do
    begin
      s[j + 1] := s[j];
      j := j - 1
    end;
    s[j + 1] := c
  end;
  sorted := s
end;

function are_anagrams(a, b: string): boolean;
begin
  are_anagrams := (length(a) = length(b)) and (sorted(a) = sorted(b))
end;

var i, j, round, pairs: longint;
begin
  seed := 7;
  pairs := 0;
  for round := 1 to 9 do
  begin
    for i := 1 to 1500 do
    begin
      words[i] := '';
      for j := 0 to 2 + next_random(5) do words[i] := words[i] + chr(97 + next_random(6))
    end;
    for i := 1 to 1500 do
      for j := i + 1 to 1500 do
        if are_anagrams(words[i], words[j]) then pairs := pairs + 1
  end;
  writeln(pairs)
end.
