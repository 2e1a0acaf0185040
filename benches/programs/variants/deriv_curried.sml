(* deriv with curried functions, one constructor for all binary operators, and library folds. *)

datatype operator = Plus | Minus | Times | Over

datatype expr =
    Const of int
  | Var of int
  | Negate of expr
  | Log of expr
  | Power of {base : expr, exponent : int}
  | Binary of operator * expr * expr

infix 6 ++ --
infix 7 ** //
fun a ++ b = Binary (Plus, a, b)
fun a -- b = Binary (Minus, a, b)
fun a ** b = Binary (Times, a, b)
fun a // b = Binary (Over, a, b)
fun power base exponent = Power {base = base, exponent = exponent}

fun d _ (Const _) = Const 0
  | d x (Var y) = Const (if x = y then 1 else 0)
  | d x (Negate u) = Negate (d x u)
  | d x (Log u) = d x u // u
  | d x (Power {base, exponent}) = Const exponent ** power base (exponent - 1) ** d x base
  | d x (Binary (operator, u, v)) =
      let val du = d x u
          val dv = d x v
      in case operator of
           Times => du ** v ++ u ** dv
         | Over => (du ** v -- u ** dv) // power v 2
         | _ => Binary (operator, du, dv)
      end

fun iterate 0 _ value = value
  | iterate n f value = iterate (n - 1) f (f value)

fun hash sum x = (sum * 31 + x) mod 1000003

fun sample sum (Const n) = hash sum (abs n)
  | sample sum (Var x) = hash sum x
  | sample sum (Negate u) = sample (hash sum 1) u
  | sample sum (Log u) = sample (hash sum 2) u
  | sample sum (Power {base, exponent}) = sample (hash sum (abs exponent)) base
  | sample sum (Binary (operator, u, v)) =
      let val next = hash sum (case operator of Plus => 3 | Minus => 4 | Times => 5 | Over => 6)
      in sample next (if next mod 2 = 0 then u else v) end

fun main () =
  let fun input k = power (Const (k + 1) // Var 0) 3 -- Negate (Log (Var 1))
      val total = foldl (fn (e, sum) => sample sum (iterate 6 (d 0) e)) 0 (List.tabulate (1000, input))
  in print (Int.toString total ^ "\n") end

val () = main ()
