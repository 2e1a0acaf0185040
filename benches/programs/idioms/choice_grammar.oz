% A grammar of nested lists, parsed by backtracking with `choice` under Search. Each choice clones
% a space that holds the tree so far.

functor
import Application Search System
define
   proc {Item In ?Out ?Tree}
      choice Inner Trees in
         In = &[|Inner
         Tree = list(Trees)
         {Items Inner &]|Out Trees}
      [] Letter in
         In = Letter|Out
         {Char.isLower Letter true}
         Tree = leaf(Letter)
      end
   end

   proc {Items In ?Out ?Trees}
      choice First Others Rest in
         Trees = First|Others
         {Item In Rest First}
         {Items Rest Out Others}
      [] In = Out
         Trees = nil
      end
   end

   fun {Weigh Tree}
      case Tree
      of leaf(Letter) then Letter
      [] list(Trees) then {FoldL Trees fun {$ Sum T} (Sum * 3 + {Weigh T}) mod 10007 end 1}
      end
   end

   fun {Parse Text} {Search.base.one proc {$ Tree} {Item Text nil Tree} end}.1 end

   Sum = {NewCell 0}
   for Round in 1..800 do
      Text = &[|(&a + Round mod 26)|"[bc[d]e][[fg]h[ijk[l]]]mn[o[p[q[r]]]][]st[uv][w[xy]z]]"
   in
      Sum := @Sum + {Weigh {Parse Text}}
   end
   {System.show @Sum}
   {Application.exit 0}
end
