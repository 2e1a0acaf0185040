%% Native code probes and fills a dictionary; the runtime grows it, and removes.
declare
D = {NewDictionary}
fun {Key I} case I mod 4 of 0 then I * 1024 [] 1 then ~I [] 2 then {VirtualString.toAtom k#I} else I end end
for Round in 1..3 do
   for I in 1..3000 do D.{Key I} := Round | {Dictionary.condGet D {Key I} nil} end
   for I in 1..3000;3 do {Dictionary.remove D {Key I}} end
end
{Show {Length {Dictionary.keys D}}}
{Show for I in 1..3000 sum:S do if {Dictionary.member D {Key I}} then {S {Length D.{Key I}}} end end}

fun {Get K} try {Dictionary.get D K} catch error(kernel(dict ...) ...) then absent [] error(...) then wrong end end
for _ in 1..2000 do _ = {Get 3} end
{Dictionary.put D {Pow 2 70} big}
{Show {Map [3 4 {Pow 2 70} 1.0 f(1) {NewName}] Get}}

%% A space may read an outer dictionary, and not write it.
proc {Put K} {Dictionary.put D K 0} end
for _ in 1..2000 do {Put 3} end
{Show {SearchAll fun {$} try {Put 3} written catch error(kernel(globalState ...) ...) then {Get 3} end end}}
