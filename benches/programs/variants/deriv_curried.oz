% deriv with a procedure made for each variable, named features, and symbols as atoms.

functor
import Application System
define
   fun {Plus U V} plus(left:U right:V) end
   fun {Minus U V} minus(left:U right:V) end
   fun {Times U V} times(left:U right:V) end
   fun {Over U V} over(left:U right:V) end

   fun {Differentiator X}
      fun {D E}
         if {IsInt E} then 0
         elseif {IsAtom E} then if E == X then 1 else 0 end
         elsecase E
         of plus(left:U right:V) then {Plus {D U} {D V}}
         [] minus(left:U right:V) then {Minus {D U} {D V}}
         [] times(left:U right:V) then {Plus {Times {D U} V} {Times U {D V}}}
         [] over(left:U right:V) then
            {Over {Minus {Times {D U} V} {Times U {D V}}} power(base:V exponent:2)}
         [] power(base:U exponent:N) then {Times {Times N power(base:U exponent:N - 1)} {D U}}
         [] negate(U) then negate({D U})
         [] log(U) then {Over {D U} U}
         end
      end
   in
      D
   end

   Codes = codes(x:0 y:1 negate:1 log:2 plus:3 minus:4 times:5 over:6)

   fun {Sample Sum E}
      fun {Hash X} (Sum * 31 + X) mod 1000003 end
   in
      if {IsInt E} then {Hash {Abs E}}
      elsecase E of power(base:U exponent:N) then {Sample {Hash {Abs N}} U}
      else
         Next = {Hash Codes.{Label E}}
      in
         case {Width E}
         of 0 then Next
         [] 1 then {Sample Next E.1}
         else {Sample Next if {IsEven Next} then E.left else E.right end}
         end
      end
   end

   ByX = {Differentiator x}
   Total = {NewCell 0}
   for K in 1..1000 do
      Input = {Minus power(base:{Over K x} exponent:3) negate(log(y))}
   in
      Total := {Sample @Total {ForThread 1 6 1 fun {$ E _} {ByX E} end Input}}
   end
   {System.show @Total}
   {Application.exit 0}
end
