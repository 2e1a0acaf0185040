% cpstak with procedures: functions make the continuations, and the last one binds the answer.

functor
import Application System
define
   proc {Tak X Y Z ?Answer}
      proc {Go X Y Z K}
         if Y < X then {Go X - 1 Y Z {First X Y Z K}} else {K Z} end
      end
      fun {First X Y Z K} proc {$ A} {Go Y - 1 Z X {Second X Y Z A K}} end end
      fun {Second X Y Z A K} proc {$ B} {Go Z - 1 X Y {Third A B K}} end end
      fun {Third A B K} proc {$ C} {Go A B C K} end end
   in
      {Go X Y Z proc {$ Value} Answer = Value end}
   end

   Total = {NewCell 0}
   for I in 1..45 do Total := (@Total * 31 + {Tak I + 24 I + 16 I + 8}) mod 1000003 end
   {System.show @Total}
   {Application.exit 0}
end
