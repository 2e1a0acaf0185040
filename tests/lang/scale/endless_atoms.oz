%% Atoms that stay alive count to the limit, though they lie outside the heap.
%% options: --max-heap 16M
%% status: 4
%% stress: no
declare
Padding = {ByteString.make {Map {List.make 2000} fun {$ _} &a end}}
fun {Hoard N Atoms} {Hoard N + 1 {VirtualString.toAtom Padding#N}|Atoms} end
{Show before}
{Show {Hoard 0 nil}}
