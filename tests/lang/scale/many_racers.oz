%% Pruning the waiters of a variable or the alarms loses none that still matter.
%% stress: no
declare
Stop
Racers = {Map {List.make 5000} fun {$ _} thread {WaitOr Stop _} 1 end end}
Alarms = {Map {List.make 1500} fun {$ _} {Alarm 200} end}
Sleepers = {Map {List.make 1500} fun {$ _} thread {WaitOr {Alarm 200} _} unit end end}
{Delay 10}
{System.gcDo}
Stop = unit
local Sum = {FoldL Racers Number.'+' 0} in {Wait Sum} {Show Sum} end
{Show {Length {Filter {Append Alarms Sleepers} fun {$ X} X == unit end}}}
