% Each way of writing an exchange gives the old content and leaves the new one.
declare
A = {NewArray 1 2 0}
D = {NewDictionary}
C = {NewCell 0}
fun {Round N}
   Old1 Old2
in
   {Array.exchange A 2 Old1 N}
   {Dictionary.condExchange D N none Old2 N}
   [Old1 Old2 {Array.exchange A 1 $ N} (A.1 := N + 1) {Dictionary.exchange D N $ again}
    (D.N := last) {Dictionary.condExchange D N none $ 0} {Exchange C $ N}]
end
in
for N in 1..50 do _ = {Round N} end
{Show {Round 50}} {Show {Round 60}}
for P in [proc {$} _ = {Array.exchange A 3 $ 0} end proc {$} _ = {Dictionary.exchange D no $ 0} end
          proc {$} _ = D.no := 1 end proc {$} _ = {Array.exchange D 1 $ 0} end]
do
   try {P} catch E then {Show E.1.1} end
end
