% A flat profile in object-oriented Oz: sixteen small compilers, each with classes of its own, take
% turns at a pool of terms. Every insertion of compiler.oz adds its methods as new procedures.

functor
import Application System
define
   fun {Mix Sum X} (Sum * 31 + X) mod 1000003 end

   Seed = {NewCell 7}
   fun {Random Limit}
      Seed := (@Seed * 421 + 17117) mod 81000
      @Seed div 16 mod Limit
   end

   Names = names(a b c d e)
   fun {RandomName} Names.({Random 5} + 1) end

   fun {RandomTerm Depth}
      fun {Part} {RandomTerm Depth - 1 - {Random 2}} end
   in
      if Depth =< 0 then
         if {Random 2} == 0 then num({Random 9}) else var({RandomName}) end
      else
         case {Random 7}
         of 0 then neg({Part})
         [] 1 then A = {Part} in add(A {Part})
         [] 2 then A = {Part} in mul(A {Part})
         [] 3 then A = {Part} in less(A {Part})
         [] 4 then A = {Part} B = {Part} in branch(test:A yes:B no:{Part})
         [] 5 then X = {RandomName} A = {Part} in bind(name:X value:A body:{Part})
         else A = {Part} B = {Part} in largest([A B])
         end
      end
   end

   Terms = {MakeTuple terms 211}
   for I in 1..{Width Terms} do Terms.I = {RandomTerm 3} end

   Compilers = {NewCell nil}
   proc {Register Make} Compilers := {Make {Length @Compilers} + 1}|@Compilers end

   \insert 'flat_objects/four.oz'
   \insert 'flat_objects/four.oz'
   \insert 'flat_objects/four.oz'
   \insert 'flat_objects/four.oz'

   Sum = {NewCell 0}
   for Round in 1..1500 do
      for Compiler in @Compilers do
         Sum := {Mix @Sum {Compiler run(Terms.((@Sum + Round) mod {Width Terms} + 1) $)}}
      end
   end
   {System.show @Sum}
   {Application.exit 0}
end
