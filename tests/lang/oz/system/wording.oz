declare
fun {Id X} X end
class Empty meth init skip end end
proc {Say P}
   try {P} catch E then {System.showInfo {Error.exceptionToMessage E}.msg} end
end
{Say proc {$} _ = {Id 1} + {Id a} end}
{Say proc {$} _ = {AtomToString 1} end}
{Say proc {$} {{Id Id} 1 2 3} end}
{Say proc {$} {{Id 7} a} end}
{Say proc {$} _ = {Id f(a:1)}.b end}
{Say proc {$} case {Id f(1)} of g then skip end end}
{Say proc {$} if {Id 0} then skip end end}
{Say proc {$} _ = 1 div {Id 0} end}
{Say proc {$} X = {Id 1} Y = {Id 2} in X = Y end}
{Say proc {$} _ = {NewArray 1 3 0}.4 end}
{Say proc {$} _ = {NewDictionary}.k end}
{Say proc {$} {{New Empty init} go(1)} end}
{Say proc {$} {OS.unlink '/no/such/file'} end}
{Say proc {$} _ = {Pickle.load 'http://localhost/x'} end}
{Say proc {$} _ = {List.mpa nil Id} end}
{Say proc {$} _ = {List.shuffle nil} end}
{Say proc {$} raise error(kernel(type)) end end}
