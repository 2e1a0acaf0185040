%% Operations that meet records of many shapes, and things that are none, after they are hot.
declare
Key = {NewName}
Big = {Pow 2 80}
Bound = local X in thread X = p(a:1 b:2) end {Wait X} X end
Nested = local Y R = f(Y g(Y)) in Y = 3 R end
Usual = [p(a:1) p(a:2 b:3) q(a:4 c:5) p(b:6) t(7 8) Key(a:9) p(Key:10 a:11) f(3 g(3)) f(3 g(4))]
Rare = [p nil [1] 5 Big 2.0 Bound Nested p(Big:12) f(Big g(Big)) f(3.0 g(3.0)) Key Key(13) true
        {NewCell 0} Show {NewChunk p(a:14)}]

%% Shows the results for every value, once the usual ones have made F native.
proc {Try Title F}
   fun {Safely X} try {F X} catch error(...) then error end end
   First
in
   for _ in 1..150 do {ForAll Usual proc {$ X} _ = {Safely X} end} end
   First = {Map {Append Usual Rare} Safely}
   for _ in 1..50 do {Map {Append Usual Rare} Safely} = First end
   {Show Title(First)}
end
fun {Bit B} if B then 1 else 0 end end

{Try open fun {$ X} case X of p(a:A ...) then A [] p(...) then p [] '|'(A ...) then A else no end end}
{Try named fun {$ X} case X of Key(A) then A [] Key(a:A) then ~A [] p(Key:A ...) then A else no end end}
{Try equal fun {$ X} case X of f(A B) then case B of g(!A) then yes else no end else none end end}
{Try label fun {$ X} {Label X} == p end}
{Try width fun {$ X} {Width X} end}
{Try has fun {$ X} {Bit {HasFeature X a}} + 2 * {Bit {HasFeature X 1}} + 4 * {Bit {HasFeature X Big}} end}
{Try select fun {$ X} {CondSelect X a no} end}
{Try dot fun {$ X} X.a end}
{Try feature fun {$ X} {CondSelect r(p:1 5:2 Big:3 Key:4) X no} end}
{Try tuple fun {$ X} r(p:1 5:2 Big:3 Key:4).X end}
{Try types fun {$ X}
              {Bit {IsInt X}} + 2 * {Bit {IsFloat X}} + 4 * {Bit {IsNumber X}} + 8 * {Bit {IsAtom X}}
              + 16 * {Bit {IsLiteral X}} + 32 * {Bit {IsRecord X}} + 64 * {Bit {IsBool X}}
              + 128 * {Bit {IsCell X}} + 256 * {Bit {IsProcedure X}}
           end}
{Try negation fun {$ X} {Not X} end}

%% A pattern that meets a variable waits, unless another part clashes.
declare
fun {Pick X} case X of p(a:1 b:B ...) then B else no end end
for I in 1..2000 do _ = {Pick p(a:1 b:I)} end
A R = thread {Pick p(a:A b:2)} end
{Show {Pick q(a:A b:2)}}
A = 1
{Wait R} {Show R}
