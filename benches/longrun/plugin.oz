%% What soak.oz loads again and again.
functor
export
   Work
define
   Steps = {NewCell 0}

   fun {Collatz N Length}
      if N == 1 then Length
      elseif N mod 2 == 0 then {Collatz N div 2 Length + 1}
      else {Collatz 3 * N + 1 Length + 1}
      end
   end

   fun {Work Round}
      for N in Round + 1..Round + 3000 do Steps := @Steps + {Collatz N 0} end
      steps(@Steps)
   end
end
