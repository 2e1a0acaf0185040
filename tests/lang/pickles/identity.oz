%% Procedures, classes, chunks and functors are themselves again, however often they are loaded.
declare
fun {Copy X} {Pickle.unpack {Pickle.pack X}} end
fun {Plain X} X + 1 end
fun {Adder N} fun {$ X} X + N end end
class Counter from BaseObject
   attr count: 0
   meth add(N) count := @count + N end
   meth get($) @count end
end
Functor1 = functor export Answer define Answer = 42 end
for X in [Plain {Adder 1} Map Search.base.all BaseObject Counter {NewChunk c(1)} Functor1 {NewName}] do
   if {Copy X} \= X orelse {Copy f(X)}.1 \= X then {Show differs(X)} end
end

%% What has died in between is made anew from its code, once.
fun {Make}
   Secret = {NewName}
   class Special from Counter
      feat tag
      meth !Secret($) secret end
      meth reveal($) {self Secret($)} end
   end
in
   {Pickle.pack all({Adder 10} Special functor import System define {System.show applied} end)}
end
Bytes = {Make}
{System.gcDo}
all(Add Special Program) = {Pickle.unpack Bytes}
{System.gcDo}
{Show {Add 5}#({Pickle.unpack Bytes} == all(Add Special Program))}
Object = {New class $ from Special end add(3)}
{Show {Object get($)}#{Object reveal($)}#{IsFree Object.tag}#{Functor.is Program}}
{Module.apply [Program] _}
