%% Every kind of stateless value comes back, with its sharing and its cycles.
declare
fun {Copy X} {Pickle.unpack {Pickle.pack X}} end
Name = {NewName}
Bits = {BitString.make 35 [0 9 34]}
for X in [0 ~1 2305843009213693952 ~4611686018427387904 {Pow 7 100} ~{Pow 2 64} 1.5 ~0.0 a 'größe' nil
          unit true "text" {ByteString.make "\000bytes"} Bits f(1 b:2 1000000000000000000000000000000:big Name:named)
          1#2#3 '|'(a b c) Name(x) Name]
do
   if {Copy X} \= X then {Show differs(X)} end
end

Cycle = node(me:Cycle next:1|2|Cycle)
Again = {Copy Cycle}
{Show {System.eq Again Cycle}#{System.eq Again.me Again}#(Again == Cycle)}

fun {Double N X} if N == 0 then X else {Double N - 1 X#X} end end
Shared = {Copy {Double 100 leaf}}
{Show {System.eq Shared.1 Shared.2}#({ByteString.width {Pickle.pack Shared}} < 1000)}

Late
thread Late = bound end
{Wait Late}
{Show {Copy r(Late !!Late {ByNeedFuture fun {$} computed end})}}
try {Wait {Copy [{Value.failed why}]}.1} catch E then {Show caught(E)} end
{Show {Pickle.unpack {ByteString.toString {Pickle.pack as#string}}}}
