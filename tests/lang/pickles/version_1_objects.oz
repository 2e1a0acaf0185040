%% Methods of the first release keep attributes in cells. New methods must see what those write,
%% also in the middle of a loop that has become native code.
declare
Account = {Pickle.load '../../fixtures/v1/values.ozp'}.account
class Watched from Account
   meth init skip end
   meth add(N) balance := @balance + N end
   meth sum(I Late Sum $)
      if I == 0 then Sum
      else
         if I == Late then {self deposit(1000)} end
         {self sum(I - 1 Late Sum + @balance $)}
      end
   end
   meth loop(Late $)
      for I in 1..200 sum:Add do
         {Add @balance}
         if I == Late then {self deposit(1000)} else {self add(1)} end
      end
   end
end
for Late in [0 0 0 150 0 1] do
   [A B] = [{New Watched init} {New Watched init}]
in
   {Show [{A loop(Late $)} {A balance($)} {B sum(200 Late 0 $)} {B loop(0 $)} {B balance($)}]}
end
