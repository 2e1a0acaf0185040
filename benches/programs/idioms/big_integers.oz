% Digits of e by binary splitting: a few products and one quotient of very large integers.

functor
import Application System
define
   % P / Q is the sum of Low! / K! for K from Low + 1 to High.
   proc {Series Low High ?P ?Q}
      if High - Low == 1 then P = 1 Q = High
      else
         Middle = (Low + High) div 2
         P1 Q1 P2 Q2
      in
         {Series Low Middle P1 Q1}
         {Series Middle High P2 Q2}
         P = P1 * Q2 + P2
         Q = Q1 * Q2
      end
   end

   P Q
   {Series 0 130000 P Q}
   {System.show (P * {Pow 10 600000} div Q) mod 100000007}
   {Application.exit 0}
end
