% qsort_array with `for` loops, cells and local procedures, on an array that starts at 1.

functor
import Application System
define
   proc {Quicksort A}
      proc {Exchange I J} {Put A J {Array.exchange A I $ {Get A J}}} end
      fun {Partition First Last}
         Pivot = {Get A First}
         Boundary = {NewCell First}
      in
         for I in First + 1..Last do
            if {Get A I} < Pivot then
               Boundary := @Boundary + 1
               {Exchange @Boundary I}
            end
         end
         {Exchange First @Boundary}
         @Boundary
      end
      proc {Sort First Last}
         if First < Last then
            P = {Partition First Last}
         in
            {Sort First P - 1}
            {Sort P + 1 Last}
         end
      end
   in
      {Sort {Array.low A} {Array.high A}}
   end

   Total = {NewCell 0}
   for Round in 1..850 do
      A = {Array.new 1 5000 0}
      Seed = {NewCell Round}
   in
      {For 1 5000 1 proc {$ I} {Put A I @Seed} Seed := (@Seed * 1366 + 150889) mod 714025 end}
      {Quicksort A}
      {For 1 5000 1 proc {$ I} Total := (@Total * 31 + {Get A I}) mod 1000003 end}
   end
   {System.show @Total}
   {Application.exit 0}
end
