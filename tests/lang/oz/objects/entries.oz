% A message that is written out reaches its method without a record. That must not show.
declare
proc {Try P}
   try {P} catch error(object(Kind ...) ...) then {Show Kind} [] error(kernel(Kind ...) ...) then {Show Kind} end
end
Held = {NewName}
Word = word
class Base
   attr log:nil !Held:0 Own:1
   feat tag:base Hidden:hidden
   meth init skip end
   meth two(A B) {Show base(A B)} end
   meth named(z:Z a:A 1:One) {Show One#A#Z} end
   meth defaults(A b:B<=A+1 c:C<=B+1 d:D<=C+1) {Show A#B#C#D} end
   meth asking(A<=7 $) A + @Own end
   meth first($ default:D<=none) D end
   meth optionalResult($<=_) 3 end
   meth open(A ...) {Show open(A)} end
   meth whole(A b:_<=0)=M {Show A#M} end
   meth !Held(X $) Held := @Held + X  @Held end
   meth !Word(X) {Show word(X)} end
   meth Private(X $) Own := @Own * X  @Own#self.Hidden end
   meth private(X $) {self Private(X $)} end
   meth label($) Private end
   meth unit {Show unitMethod} end
   meth '|'(H T) {Show cons(H T)} end
   meth cell(C $) C := @C + 1  (C := 0) + @C end
   meth stream(N $) if N == 0 then _ else N|{self stream(N - 1 $)} end end
   meth wrongArity Base, two(1) end
   meth notAClass C = 3 in C, two(1 2) end
end
class Narrower from Base
   meth two(A) {Show narrower(A)} Base, two(A A) end
   meth asking($) Base, asking(2:$) + Base, asking(1 $) end
   meth otherwise(M) {Show otherwise(M)} end
end
B = {New Base init}
N = {New Narrower init}
in
for O in [B N B] do
   {Try proc {$} {O two(1 2)} end}
   {Try proc {$} {O two(1)} end}
   {Try proc {$} {O missing(1)} end}
end
{B named(a:2 1 z:3)}
{B defaults(1)} {B defaults(1 b:5)} {B defaults(1 d:5)} {B defaults(1 d:5 c:0)} {B defaults(c:1 b:2 d:3 4)}
{Try proc {$} {B defaults(1 e:5)} end}
{Show [{B asking(2:$)} {B asking(1 $)} {N asking($)} {B first($)} {B first($ default:some)}]}
{B optionalResult} {Show {B optionalResult($)}}
{B open(1)} {B open(2 3)} {B whole(1)} {B whole(1 b:2)}
{Show [{B Held(2 $)} {B Held(3 $)} {B private(2 $)} {N private(5 $)}]}
{B word(1)} {B Word(2)} local Two = two in {B Two(3 4)} end
{B unit} {B '|'(1 2)} {B 3|4} local Bar = '|' in {B Bar(5 6)} end
{Show {B cell({NewCell 4} $)}}
{Try proc {$} {B wrongArity} end} {Try proc {$} {B notAClass} end}
{Try proc {$} L = 1 in {B L(2)} end} {Try proc {$} _ = {New B init} end}

% A subclass that has got hold of a private label overrides the method.
local
   Private = {B label($)}
   class Spy from Base meth !Private(X $) spied(X) end end
in
   {Show {{New Spy init} private(1 $)}}
end

% Each evaluation of a class has private labels of its own.
local
   fun {Layer Parent K}
      class $ from Parent
         meth Mine($) K end
         meth all($) {self Mine($)}|Parent, all($) end
      end
   end
   class Bottom meth all($) nil end meth init skip end end
in
   {Show {{New {Layer {Layer Bottom 1} 2} init} all($)}}
end

% A procedure gets the record, and the variable that the result is for.
local
   fun {Ask P} {P get(1 $)} end
   proc {Reads get(X R)} {Show X#{IsDet R}} R = 5 end
   Later Done
in
   {Show {Ask Reads}} {Ask Reads 5}
   thread {Later two(late 1)} Done = unit end
   Later = B {Wait Done}
end

% A result is there in part before the method has finished.
local
   Go
   class Slow meth init skip end meth items($) first|{self rest($)} end meth rest($) {Wait Go} nil end end
   fun {Items O} {O items($)} end
   Xs = thread {Items {New Slow init}} end
in
   {Show Xs.1} Go = unit {Show {Length Xs}}
end
