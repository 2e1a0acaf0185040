%% Solutions on demand from an infinite tree, also where the script itself is lazy.
declare
fun {Explore S Later}
   case {Space.ask S}
   of failed then Later
   [] succeeded then {Space.merge S}|Later
   [] alternatives(N) then {Branches S 1 N Later}
   end
end
fun lazy {Branches S I N Later}
   if I > N then Later
   else Copy = {Space.clone S} in
      {Space.commit Copy I}
      {Explore Copy {Branches S I+1 N Later}}
   end
end
fun {Solve Script} {Explore {Space.new Script} nil} end
fun {From N} choice N [] {From N+1} end end
fun lazy {Squares N} N*N|{Squares N+1} end
% A cell of the result is there before the solution in it has been merged.
proc {ShowFirst Xs N} First = {List.take Xs N} in {ForAll First Wait} {Show First} end
Outer = {Squares 1}
{ShowFirst {Solve fun {$} N = {From 0} in N mod 3 = 0 N end} 4}
{ShowFirst {Solve fun {$} {Nth {Squares 1} {From 1}} end} 3}
{ShowFirst {Solve fun {$} {Nth Outer {From 2}} end} 3}
