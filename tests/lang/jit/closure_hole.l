(* A loop keeps its constants in registers, so code that enters it in the middle does not know that
   one is the hole of a recursive closure. It must still call what the hole was filled with. *)
fun parities (n, step) =
  if n = 0 then []
  else
    let fun even k = if k <= 0 then true else odd (k - step)
        and odd k = if k <= 0 then false else even (k - step)
    in even (n mod 4) :: parities (n - 1, step)
    end
val () = show (length (List.filter (fn isEven => isEven) (parities (3001, 1))))
