%% A clone copies what leads to something of its space and shares the rest, whatever its shape:
%% small, deep, wide, or cyclic with or without a variable in the cycle.
declare
fun {Nest N X} if N == 0 then X else f({Nest N-1 X}) end end
fun {Innermost X} case X of f(Y) then {Innermost Y} else X end end
Shared = {List.number 1 5 1}
Ring = a|b|Ring
proc {Check Make Find}
   S = {Space.new proc {$ Root} X in Root = r({Make X} Shared Ring {NewCell X}) X = {Space.choose 2} end}
   _ = {Space.ask S}
   Copy = {Space.clone S}
   fun {Finish S I}
      {Space.commit S I}
      _ = {Space.ask S}
      case {Space.merge S} of r(Made L R C) then {Find Made}#@C#{System.eq L Shared}#{System.eq R Ring} end
   end
in
   {Show [{Finish Copy 1} {Finish S 2}]}
end
%% Many small clones come between those of the other shapes, since one that is not small changes
%% how the next few are made.
proc {Small} for _ in 1..40 do _ = {Space.clone {Space.new proc {$ _} skip end}} end end
for Make#Find in [
   fun {$ X} X end # fun {$ X} X end
   fun {$ X} Y = g(X) in Y#Y end # fun {$ A#B} A.1#{System.eq A B} end
   fun {$ X} fun {$} X end end # fun {$ F} {F} end
   fun {$ X} C = c(d(C) X) in C end # fun {$ C} C.1.1.1.1.2 end
   fun {$ X} {Nest 1000 X} end # Innermost
   fun {$ X} {Map {List.number 1 20000 1} fun {$ _} X end} end # List.last
   fun {$ X} {New class $ attr x meth init(X) x := X end meth get($) @x end end init(X)} end
   # fun {$ O} {O get($)} end]
do
   {Small} {Check Make Find}
end
