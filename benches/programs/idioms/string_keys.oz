% A leftist heap of strings, which are compared by selecting `.1` and `.2` and not by matching.

functor
import Application System
define
   fun {Before A B}
      B \= nil andthen (A == nil orelse A.1 < B.1 orelse A.1 == B.1 andthen {Before A.2 B.2})
   end

   fun {Rank Heap} if Heap == empty then 0 else Heap.rank end end

   fun {Join Word A B}
      if {Rank A} < {Rank B} then heap(rank:{Rank A} + 1 word:Word left:B right:A)
      else heap(rank:{Rank B} + 1 word:Word left:A right:B)
      end
   end

   fun {Merge A B}
      if A == empty then B
      elseif B == empty then A
      elseif {Before B.word A.word} then {Join B.word B.left {Merge A B.right}}
      else {Join A.word A.left {Merge A.right B}}
      end
   end

   fun {Drain Heap Sum}
      if Heap == empty then Sum
      else {Drain {Merge Heap.left Heap.right} (Sum * 31 + {List.last Heap.word}) mod 1000003}
      end
   end

   fun {Add Heap N} {Merge Heap {Join &k|{IntToString N * 1237 mod 99991} empty empty}} end

   {System.show {Drain {ForThread 1 25000 1 Add empty} 0}}
   {Application.exit 0}
end
