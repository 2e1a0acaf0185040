% A ring buffer that averages its samples. Its helpers are private, so their labels are names.

functor
import Application System
define
   class Window
      feat samples
      attr next:0 total:0
      meth init self.samples = {NewArray 0 15 0} end
      meth Advance next := (@next + 1) mod 16 end
      meth Replace(Value ?Old) Old = {Get self.samples @next} {Put self.samples @next Value} end
      meth Adjust(plus:Plus minus:Minus <= 0) total := @total + Plus - Minus end
      meth sample(Value $)
         {self Advance}
         {self Adjust(plus:Value minus:{self Replace(Value $)})}
         @total div 16
      end
   end

   fun {Feed W Count Last}
      if Count == 0 then Last else {Feed W Count - 1 {W sample((Last * 7 + Count) mod 5003 $)}} end
   end

   {System.show {Feed {New Window init} 1500000 0}}
   {Application.exit 0}
end
