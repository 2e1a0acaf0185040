%% State and unbound variables are refused, with the way to them.
declare
proc {Try X}
   try _ = {Pickle.pack X}
   catch error(dp(generic 'pickle:resources' Message ['Resources'#[_]]) ...) then
      {System.showInfo Message}
   end
end
Count = {NewCell 0}
proc {Bump} Count := @Count + 1 end
proc {Twice} {Bump} {Bump} end
fun {Holder X} fun {Get} X end in Get end
class Logger feat port: {NewPort _} end
fun {Nest N X} if N == 0 then X else {Nest N - 1 f(X)} end end
fun lazy {Lazy} 1 end

{Try Count}
{Try r(a:1 b:[x y s(_)])}
{Try 1|2|_}
{Try jobs({Holder {NewDictionary}})}
{Try Twice}
{Try Logger}
{Try [{New BaseObject noop}]}
{Try {Nest 100 {NewArray 1 1 0}}}
{Try !!_}
{Try {Lazy}}
{Try {Thread.this}}
try _ = {Pickle.unpack "no pickle"} catch error(dp(generic Why Message _) ...) then {Show Why#Message} end
