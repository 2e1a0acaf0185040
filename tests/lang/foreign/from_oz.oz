%% A function of C is a procedure whose last argument is the result.
functor
import Foreign Pickle System
define
   Libm = {Foreign.load 'libm.so.6'}
   Pow = {Foreign.function Libm pow [double double] double}
   Atoi = {Foreign.function {Foreign.load ''} atoi [string] int}
   Result
   {Pow 2.0 10.0 Result}
   {System.show Result#{Procedure.arity Pow}#{Atoi "-"#1#2}}
   {System.show for I in 1..2000 sum:Add do {Add {FloatToInt {Pow {IntToFloat I} 2.0}}} end}
   for Wrong in [fun {$} {Foreign.load 'libabsent.so'} end fun {$} {Foreign.function Libm absent nil int} end] do
      try _ = {Wrong} catch error(foreign(What _) ...) then {System.show What} end
   end
   try _ = {Pickle.pack Pow} catch error(dp(generic What _ _) ...) then {System.show What} end
end
