%% Atoms, arities and big features that have died make room for new ones, and the living keep their
%% meaning. Together they would take many times the limit.
%% options: --max-heap 8M
%% stress: no
declare
Padding = {ByteString.make {Map {List.make 300} fun {$ _} &a end}}
Big = {Pow 2 100}
Kept = {NewCell kept}
Table = {NewDictionary}
for I in 0..200000 do
   Atom = {VirtualString.toAtom Padding#I}
   Passing = {List.toRecord Atom [Atom#I {NewName}#0 (Big + I)#I]}
in
   Passing.Atom = Passing.(Big + I)
   if I mod 100000 == 0 then
      Kept := {AdjoinAt @Kept {VirtualString.toAtom k#I} I}
      Table.(Big + I) := Passing
   end
end
{Show @Kept#({Label Table.Big} == {VirtualString.toAtom Padding#0})}
