% A method with many captures loads each where it is used: in loops, handlers and closures too.
declare
fun {Make A B C D E F G H I}
   class $
      attr Count:0
      meth init skip end
      meth pick(N $)
         Count := @Count + 1
         case N
         of 0 then A + B
         [] 1 then {Map [1 2] fun {$ X} X + C + D end}
         [] 2 then try raise E end catch X then X + F end
         [] 3 then thread G + H end + @Count
         else {self pick(N - 4 $)}#I
         end
      end
   end
end
for K in [1 10] do
   O = {New {Make K 2*K 3*K 4*K 5*K 6*K 7*K 8*K 9*K} init}
in
   {Show for N in 0..7 collect:Add do {Add {O pick(N $)}} end}
end
