% Signals as long lists of floats, which stay alive while echoes and a filter are made from them.

functor
import Application System
define
   fun {Sawtooth Level Step Count}
      if Count == 0 then nil
      else Level|{Sawtooth if Level > 1.0 then ~1.0 else Level + Step end Step Count - 1}
      end
   end

   fun {Blend Xs Ys}
      case Xs#Ys of (X|Xr)#(Y|Yr) then X + Y|{Blend Xr Yr} [] nil#_ then Ys else Xs end
   end

   fun {Echo Signal Delay}
      {Blend Signal {Append {Sawtooth 0.0 0.0 Delay} {Map Signal fun {$ X} X * 0.5 end}}}
   end

   fun {Smooth Signal Last}
      case Signal of X|Xr then Y = 0.75 * Last + 0.25 * X in Y|{Smooth Xr Y} else nil end
   end

   Dry = {Sawtooth 0.0 0.013 250000}
   Versions = {Map [300 1100 4700 9000] fun {$ Delay} {Smooth {Echo Dry Delay} 0.0} end}
   {System.show {FloatToInt {FoldL {FoldL Versions Blend Dry} fun {$ Sum X} Sum + X * X end 0.0}}}
   {Application.exit 0}
end
