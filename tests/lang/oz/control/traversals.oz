% With a procedure that is written out, ForAll and the like become loops in place. Each must do
% what the library's own does, which is called when the procedure is in a plain variable.
declare
Log = {NewCell nil}
fun {Note X} Log := X|@Log X end
fun {Outcome F}
   Result = try {F} catch error(kernel(Kind ...) ...) then Kind end
in
   Result#{Reverse Log := nil}
end
proc {Agree Expanded Called}
   A = {Outcome Expanded}
   B = {Outcome Called}
in
   {Show if A == B then A else differ(A B) end}
end
fun {Id X} X end
fun {Small X} {Note X} < 3 end
fun {SmallAt I X} {Note I#X}.2 < 3 end
fun {Pair A B} {Note A#B} end
fun {Triple A B C} {Note A#B#C} end
proc {One X} _ = {Note X} end
proc {Two X Y} _ = {Note X#Y} end
in
for Xs in [nil [1 2 3 4] 1|2|end_] do
   {Agree fun {$} {ForAll Xs One} ok end fun {$} {ForAll Xs {Id One}} ok end}
   {Agree fun {$} {Map Xs fun {$ X} {Small X} end} end fun {$} {Map Xs {Id Small}} end}
   {Agree fun {$} {Map Xs proc {$ X Y} Y = {Small X} end} end fun {$} {Map Xs {Id Small}} end}
   {Agree fun {$} {Filter Xs Small} end fun {$} {Filter Xs {Id Small}} end}
   {Agree fun {$} {All Xs Small} end fun {$} {All Xs {Id Small}} end}
   {Agree fun {$} {Some Xs Note} end fun {$} {Some Xs {Id Note}} end}
   {Agree fun {$} {FoldL Xs Pair {Note 0}} end fun {$} {FoldL Xs {Id Pair} {Note 0}} end}
   {Agree fun {$} {FoldR Xs Pair 0} end fun {$} {FoldR Xs {Id Pair} 0} end}
   {Agree fun {$} {List.forAllInd Xs Two} ok end fun {$} {List.forAllInd Xs {Id Two}} ok end}
   {Agree fun {$} {List.mapInd Xs Pair} end fun {$} {List.mapInd Xs {Id Pair}} end}
   {Agree fun {$} {List.filterInd Xs SmallAt} end fun {$} {List.filterInd Xs {Id SmallAt}} end}
   {Agree fun {$} {List.foldLInd Xs Triple 0} end fun {$} {List.foldLInd Xs {Id Triple} 0} end}
   {Agree fun {$} {List.foldRInd Xs Triple 0} end fun {$} {List.foldRInd Xs {Id Triple} 0} end}
   {Agree fun {$} {Map Xs fun {$ _ _} 0 end} end fun {$} {Map Xs {Id Pair}} end}
end
for R in [r(b:3 a:1 2) none 7] do
   {Agree fun {$} {Record.forAll R One} ok end fun {$} {Record.forAll R {Id One}} ok end}
   {Agree fun {$} {Record.allInd R SmallAt} end fun {$} {Record.allInd R {Id SmallAt}} end}
   {Agree fun {$} {Record.foldL R Pair {Note 0}} end fun {$} {Record.foldL R {Id Pair} {Note 0}} end}
   {Agree fun {$} {Record.foldRInd R Triple 0} end fun {$} {Record.foldRInd R {Id Triple} 0} end}
end
for Step in [2 ~2 a] do
   {Agree fun {$} {For 1 4 Step One} {For 4 1 Step One} ok end
    fun {$} {For 1 4 Step {Id One}} {For 4 1 Step {Id One}} ok end}
end

% They wait for a stream, and give each part of their result as soon as it is known.
local
   Xs More
   Ys = thread {Map {Map Xs Id} fun {$ X} X + 1 end} end
   Zs = thread {Filter Xs fun {$ X} X > 0 end} end
in
   Xs = 1|More {Show Zs.1} More = [2] {Show {FoldL Ys Number.'+' 0}}
end
