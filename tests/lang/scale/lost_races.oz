%% The losers of races keep nothing: neither a variable that is never bound, nor a distant alarm.
%% options: --max-heap 8M
%% stress: no
declare
Never
Count = {NewCell 0}
for _ in 1..150000 do Winner Done in
   thread {WaitOr Never Winner} {Wait _} end
   thread {WaitOr {Alarm 3600000} Winner} Done = unit end
   thread Winner = unit end
   {Wait Done}
   Count := @Count + 1
end
{Show if {IsDet Never} then bound else @Count end}
