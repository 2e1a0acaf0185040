declare
{Property.put 'print.floatPrecision' 17}
Held = {NewName}
class Account
   attr total Own:0 !Held:0
   feat rate:1
   meth init(N) total := N end
   meth add(N) total := @total + N end
   meth get($) @total end
   meth reset total := 0 end
   meth open(N $ ...) N + @total end
   meth Swap(N $) Own := N end
   meth swap(N $) {self Swap(N $)} end
   meth !Held(N $) Held := N  @Held end
   meth scaled(N by:K<=self.rate $) N * K end
   meth through(Place N $) Place := N  @Place + (Place := 1) end
end
class Doubling from Account
   attr calls:0
   feat rate:2
   meth add(N) calls := @calls + 1 Account,add(N * self.rate + @calls) end
   meth scaled(N $) Account,scaled(N by:3 $) end
   meth otherwise(M) M.1 = 0 end
end
proc {Mimic M} M.1 = 5 end
fun {Settle Value}
   {Wait Value}
   case Value of A # B then _ = {Settle A} _ = {Settle B}
   [] A | B then _ = {Settle A} _ = {Settle B}
   [] one(A) then _ = {Settle A}
   [] two(A B) then _ = {Settle A} _ = {Settle B}
   [] oops(A) then _ = {Settle A}
   [] both(A) then _ = {Settle A}
   [] r(m:A n:B ...) then {Wait A} {Wait B}
   [] s(m:A n:B ...) then {Wait A} {Wait B}
   else skip
   end
   Value
end
proc {Drive Seed Main Warm Rows}
   C = {NewCell 0}
   A = {NewArray 1 4 0}
   proc {Each Late Rows}
      case Rows of row(X Y R D) | Rest then
         Result = try {Main Late X Y R D C A} catch error(E ...) then E.1 [] E then E end
      in
         {Show {Settle [Result @C A.({Abs X} mod 4 + 1)]}}
         {Each Late Rest}
      else skip
      end
   end
in
   {Show seed(Seed)}
   for _ in 1..8 do {Each false Warm} end
   {Each true Rows}
end
in
