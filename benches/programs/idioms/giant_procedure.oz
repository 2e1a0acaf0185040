% A procedure of 512 rules is barely warm when a small loop becomes hot. Compiling the first must not
% keep the second waiting.

functor
import Application System
define
   proc {Reduce State}
      \insert 'giant_procedure/sixty_four.oz'
      \insert 'giant_procedure/sixty_four.oz'
      \insert 'giant_procedure/sixty_four.oz'
      \insert 'giant_procedure/sixty_four.oz'
      \insert 'giant_procedure/sixty_four.oz'
      \insert 'giant_procedure/sixty_four.oz'
      \insert 'giant_procedure/sixty_four.oz'
      \insert 'giant_procedure/sixty_four.oz'
   end

   fun {Spin Count X} if Count == 0 then X else {Spin Count - 1 (X * 5 + Count) mod 10007} end end

   State = {NewCell shift(1 2)}
   for _ in 1..3000 do {Reduce State} end
   {System.show {Spin 8000000 @State.1}}
   {Application.exit 0}
end
