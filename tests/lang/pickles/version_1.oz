%% What an earlier release has saved, on x86-64.
declare
Header#All = {Pickle.loadWithHeader '../../fixtures/v1/values.ozp'}
{System.printInfo Header}
{Browse All.plain}
{Show {System.eq All.cycle.1 All.cycle}#All.chunk.(All.key)#(All.length == Length)}
try {Wait All.failed} catch E then {Show E} end
{Show {All.fib 20}#{All.triple [1 2]}}
Savings = {New class $ from All.account meth init history := nil end end init}
{Savings deposit}
{Savings deposit(10)}
{Show {Savings balance($)}#Savings.(All.key)}
{{Module.apply [All.greeter]}.1.greet again}
{Show {Pickle.load '../../fixtures/v1/values.ozp'}.key == All.key}
