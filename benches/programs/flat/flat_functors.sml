(* A flat profile in Standard ML: 24 applications of a functor that holds a small optimiser,
   with maps and sets of its own. Each parses a text, rewrites the term, and prints and runs it. *)

fun mix (x, sum) = (sum * 31 + x) mod 1000003

signature ORDERED = sig
  type t
  val compare : t * t -> order
end

signature MAP = sig
  type key
  type 'a map
  exception Missing
  val empty : 'a map
  val insert : 'a map * key * 'a -> 'a map
  val lookup : 'a map * key -> 'a
  val find : 'a map * key -> 'a option
  val fold : (key * 'a * 'b -> 'b) -> 'b -> 'a map -> 'b
end

(* Andersson's balanced trees. *)
functor Map (Key : ORDERED) :> MAP where type key = Key.t = struct
  type key = Key.t
  datatype 'a map = Tip | Fork of int * 'a map * key * 'a * 'a map
  exception Missing
  val empty = Tip
  fun level Tip = 0
    | level (Fork (n, _, _, _, _)) = n
  fun skew (t as Fork (n, Fork (m, a, j, x, b), k, y, c)) =
        if m = n then Fork (n, a, j, x, Fork (n, b, k, y, c)) else t
    | skew t = t
  fun split (t as Fork (n, a, j, x, Fork (_, b, k, y, c))) =
        if level c = n then Fork (n + 1, Fork (n, a, j, x, b), k, y, c) else t
    | split t = t
  fun insert (Tip, k, x) = Fork (1, Tip, k, x, Tip)
    | insert (Fork (n, a, j, y, b), k, x) =
        case Key.compare (k, j) of
          LESS => split (skew (Fork (n, insert (a, k, x), j, y, b)))
        | GREATER => split (skew (Fork (n, a, j, y, insert (b, k, x))))
        | EQUAL => Fork (n, a, k, x, b)
  fun lookup (Tip, _) = raise Missing
    | lookup (Fork (_, a, j, x, b), k) =
        case Key.compare (k, j) of LESS => lookup (a, k) | GREATER => lookup (b, k) | EQUAL => x
  fun find (t, k) = SOME (lookup (t, k)) handle Missing => NONE
  fun fold _ sum Tip = sum
    | fold f sum (Fork (_, a, k, x, b)) = fold f (f (k, x, fold f sum a)) b
end

functor Set (Key : ORDERED) = struct
  structure M = Map (Key)
  val empty : unit M.map = M.empty
  fun add (s, k) = M.insert (s, k, ())
  fun singleton k = add (empty, k)
  fun member (s, k) = isSome (M.find (s, k))
  fun union (s, t) = M.fold (fn (k, (), u) => add (u, k)) s t
  fun without (s, k) =
    M.fold (fn (j, (), u) => if Key.compare (j, k) = EQUAL then u else add (u, j)) empty s
end

functor Lexical (structure A : ORDERED structure B : ORDERED) = struct
  type t = A.t * B.t
  fun compare ((a, b), (c, d)) = case A.compare (a, c) of EQUAL => B.compare (b, d) | other => other
end

structure IntKey = struct type t = int val compare = Int.compare end
structure CharKey = struct type t = char val compare = Char.compare end
structure StringKey = struct type t = string val compare = String.compare end

datatype term =
    Num of int
  | Var of string
  | Prim of char * term * term
  | If of term * term * term
  | Let of {name : string, value : term, body : term}

(* Applies a rule everywhere, from the leaves up. A rule declines by raising Stuck. *)
exception Stuck
functor Rewrite (val rule : term -> term) = struct
  fun attempt t = rule t handle Stuck => t
  fun parts (Prim (c, a, b)) = Prim (c, run a, run b)
    | parts (If (a, b, c)) = If (run a, run b, run c)
    | parts (Let {name, value, body}) = Let {name = name, value = run value, body = run body}
    | parts t = t
  and run t = attempt (parts t)
end

(* Reads terms in prefix form, such as "= x 3 + x y". *)
functor Parser () = struct
  datatype token = Number of int | Name of string | Mark of char
  exception Syntax of string
  fun span ok (c :: cs, taken) = if ok c then span ok (cs, c :: taken) else (rev taken, c :: cs)
    | span _ ([], taken) = (rev taken, [])
  fun digit (c, n) = n * 10 + ord c - ord #"0"
  fun number (digits, rest) = Number (foldl digit 0 digits) :: scan rest
  and name (letters, rest) = Name (implode letters) :: scan rest
  and scan [] = []
    | scan (all as c :: cs) =
        if Char.isSpace c then scan cs
        else if Char.isDigit c then number (span Char.isDigit (all, []))
        else if Char.isAlpha c then name (span Char.isAlphaNum (all, []))
        else Mark c :: scan cs
  fun term (Number n :: rest) = (Num n, rest)
    | term (Name x :: rest) = (Var x, rest)
    | term (Mark #"?" :: rest) =
        let val (test, rest) = term rest in two (fn (a, b) => If (test, a, b)) rest end
    | term (Mark #"=" :: Name x :: rest) = two (fn (a, b) => Let {name = x, value = a, body = b}) rest
    | term (Mark c :: rest) = two (fn (a, b) => Prim (c, a, b)) rest
    | term [] = raise Syntax "the text ends early"
  and two make tokens =
    let val (a, rest) = term tokens
        val (b, rest) = term rest
    in (make (a, b), rest) end
  fun parse text =
    case term (scan (explode text)) of (t, []) => t | _ => raise Syntax "text after the term"
end

signature STAGES = sig val stages : (string -> int) list end

functor Optimiser (Earlier : STAGES) : STAGES = struct
  val salt = length Earlier.stages + 1
  structure Reader = Parser ()
  structure Env = Map (StringKey)
  structure Names = Set (StringKey)
  structure Values =
    Map (Lexical (structure A = CharKey
                  structure B = Lexical (structure A = IntKey structure B = IntKey)))
  structure Counts = Map (IntKey)

  fun operate (#"+", a, b) = (a + b) mod 1009
    | operate (#"-", a, b) = (a - b) mod 1009
    | operate (#"*", a, b) = a * b mod 1009
    | operate (_, a, b) = a div b handle Div => salt

  fun free (Num _) = Names.empty
    | free (Var x) = Names.singleton x
    | free (Prim (_, a, b)) = Names.union (free a, free b)
    | free (If (a, b, c)) = foldl (fn (t, s) => Names.union (s, free t)) (free a) [b, c]
    | free (Let {name, value, body}) = Names.union (free value, Names.without (free body, name))

  fun rename t =
    let val next = ref 0
        fun fresh x = (next := !next + 1; x ^ Int.toString (!next))
        fun walk env (Var x) = Var (getOpt (Env.find (env, x), x))
          | walk env (Prim (c, a, b)) = Prim (c, walk env a, walk env b)
          | walk env (If (a, b, c)) = If (walk env a, walk env b, walk env c)
          | walk env (Let {name, value, body}) =
              let val new = fresh name
              in Let {name = new, value = walk env value,
                      body = walk (Env.insert (env, name, new)) body}
              end
          | walk _ t = t
    in walk Env.empty t end

  structure Fold = Rewrite (
    fun rule (Prim (c, Num a, Num b)) = Num (operate (c, a, b))
      | rule (If (Num n, a, b)) = if n mod 2 = 1 then a else b
      | rule _ = raise Stuck)
  structure Algebra = Rewrite (
    fun rule (Prim (#"+", a, Num 0)) = a
      | rule (Prim (#"*", a, Num 1)) = a
      | rule (Prim (#"-", a, b)) = if a = b then Num 0 else raise Stuck
      | rule (Prim (#"+", a as Num _, b)) = Prim (#"+", b, a)
      | rule t = t)
  structure Hoist = Rewrite (
    fun rule (Prim (c, Let {name, value, body}, b)) =
          Let {name = name, value = value, body = Prim (c, body, b)}
      | rule t = t)
  structure Prune = Rewrite (
    fun rule (t as Let {name, body, ...}) = if Names.member (free body, name) then t else body
      | rule t = t)

  fun eval _ (Num n) = n
    | eval env (Var x) = (Env.lookup (env, x) handle Env.Missing => salt + size x)
    | eval env (Prim (c, a, b)) = operate (c, eval env a, eval env b)
    | eval env (If (a, b, c)) = eval env (if eval env a mod 2 = 1 then b else c)
    | eval env (Let {name, value, body}) = eval (Env.insert (env, name, eval env value)) body

  (* Gives equal operations equal numbers, and counts the uses of each number. *)
  fun repetition t =
    let val table = ref Values.empty
        val uses = ref Counts.empty
        val next = ref 0
        fun use n = (uses := Counts.insert (!uses, n, getOpt (Counts.find (!uses, n), 0) + 1); n)
        fun enter key = (next := !next + 1; table := Values.insert (!table, key, !next); !next)
        fun intern key = use (case Values.find (!table, key) of SOME n => n | NONE => enter key)
        fun number (Num n) = ~n
          | number (Var x) = 100 + ord (String.sub (x, 0))
          | number (Prim (c, a, b)) = intern (c, (number a, number b))
          | number (If (a, b, c)) = intern (#"?", (number a, intern (#":", (number b, number c))))
          | number (Let {value, body, ...}) = intern (#"=", (number value, number body))
    in ignore (number t); Counts.fold (fn (n, count, sum) => mix (n * count, sum)) 0 (!uses) end

  fun bracket words = "(" ^ String.concatWith " " words ^ ")"
  fun show (Num n) = Int.toString n
    | show (Var x) = x
    | show (Prim (c, a, b)) = bracket [show a, str c, show b]
    | show (If (a, b, c)) = bracket ("if" :: map show [a, b, c])
    | show (Let {name, value, body}) = bracket ["let", name, show value, show body]
  fun hash text = CharVector.foldl (fn (c, sum) => mix (ord c, sum)) salt text

  val passes = [rename, Fold.run, Algebra.run, Hoist.run, Prune.run]
  fun stage text =
    let val source = Reader.parse text
        val result = foldl (fn (pass, t) => pass t) source passes
        val value = eval Env.empty result
    in if value <> eval Env.empty source then raise Fail ("miscompiled " ^ text)
       else foldl mix value [repetition result, hash (show result)]
    end
  val stages = stage :: Earlier.stages
end

functor Four (Earlier : STAGES) = Optimiser (Optimiser (Optimiser (Optimiser (Earlier))))
functor Twelve (Earlier : STAGES) = Four (Four (Four (Earlier)))
structure All = Twelve (Twelve (struct val stages = [] end))

fun randomTexts count =
  let val seed = ref 7
      fun random limit = (seed := (!seed * 421 + 17117) mod 81000; !seed div 16 mod limit)
      fun name () = List.nth (["x", "y", "top", "acc"], random 4)
      fun words depth =
        let fun part () = words (depth - 1 - random 2)
        in if depth <= 0 then [if random 3 = 0 then Int.toString (random 12) else name ()]
           else case random 7 of
                  0 => "?" :: part () @ part () @ part ()
                | 1 => "=" :: name () :: part () @ part ()
                | 2 => "=" :: name () :: part () @ part ()
                | n => String.substring ("+-*/", n - 3, 1) :: part () @ part ()
        end
  in Vector.fromList (List.tabulate (count, fn _ => String.concatWith " " (words 4))) end

fun main () =
  let val texts = randomTexts 211
      fun turn round (stage, sum) =
        mix (stage (Vector.sub (texts, (sum + round) mod Vector.length texts)), sum)
      fun repeat (0, sum) = sum
        | repeat (round, sum) = repeat (round - 1, foldl (turn round) sum All.stages)
  in print (Int.toString (repeat (4000, 0)) ^ "\n") end

val () = main ()
