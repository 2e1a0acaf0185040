% Records and patterns whose label or features are held in variables, at sites that meet one
% shape for a long time and then others.
declare
fun {Make L X} L(X b:2) end
fun {Pair L X} L(X X) end
fun {Read R L F}
   case R of L(X F:Y) then X#Y [] L(F:Y ...) then open(Y) [] L(...) then label else other end
end
fun {Get R F} {CondSelect R F none}#{HasFeature R F} end
Name = {NewName}
in
for _ in 1..50 do _ = {Read {Make a 1} a b}#{Pair a 1}#{Get r(b:1) b} end
for L in [a c Name '|' true] do
   {Show [{Label {Make L 1}} == L {Read {Make L 1} L b} {Read {Make L 1} a 1} {Read L L b}]}
end
{Show [{Pair '|' nil} {Pair '#' 1} {Read {Pair '|' 1} '|' 2}]}
{Show [{Get r(b:1) c} {Get r b} {Get 1|2 2} {Get {NewChunk r(b:3)} b} {Get t(4 5) 2} {Get t(4) 0}]}
try _ = {Make 1 1} catch error(kernel(Kind ...) ...) then {Show Kind} end
for F#G in [a#b a#b b#a 1#2 2#1 2#1 a#a a#1 1#a] do
   try {Show [r(F:x G:y) '|'(F:x G:nil)]} catch error(kernel(Kind ...) ...) then {Show Kind} end
end
