%% Makes garbage of every kind for as many seconds as its argument says, and keeps a little of each.
functor
import
   Application Module Property Space System
define
   Seconds = {String.toInt {Application.getArgs plain}.1}
   Never

   fun {Count From To} if From > To then nil else From|{Count From + 1 To} end end
   fun lazy {From N} N|{From N + 1} end

   fun {Streams _}
      {FoldL thread {Count 1 20000} end Number.'+' 0} + {Nth {From 1} 2000}
   end

   %% Threads that end, threads that nothing can wake, and races that `Never` and an alarm lose.
   fun {Threads Round}
      for I in 1..500 sum:Add do Winner Done in
         thread {Wait _} end
         thread {WaitOr Never Winner} {Wait _} end
         thread {WaitOr {Alarm 3600000} Winner} Done = I + Round end
         thread Winner = unit end
         {Add Done}
      end
   end

   %% Spaces that fail after they have speculated on `Never`, and others that are forgotten.
   fun {Spaces _}
      for I in 1..200 count:Failed do
         Failing = {Space.new proc {$ X} X = {Count 1 20} Never = I {Wait _} end}
         Forgotten = {Space.new proc {$ X} X = {Space.choose I + 1} end}
      in
         {Wait {Space.ask {Space.clone Forgotten}}}
         {Space.kill Failing}
         {Failed {Space.ask Failing} == failed}
      end
   end

   fun {Records Round}
      for I in 1..500 collect:Keep do
         Atom = {VirtualString.toAtom a#Round#'_'#I}
         Name = {NewName}
         Big = {Pow 2 100} + Round * 1000 + I
      in
         {Keep {List.toRecord Atom [Atom#I Name#{Pow 7 200 + I} Big#Round]}}
      end
   end

   %% Each manager loads the file anew, and its code gets hot.
   fun {Code Round}
      Manager = {New Module.manager init}
      Plugin = {Manager link(url:Directory#'plugin.ozf' $)}
   in
      Plugin.work#{Plugin.work Round}
   end

   Directory = {Reverse {List.dropWhile {Reverse {AtomToString {Property.get 'application.url'}}}
                         fun {$ C} C \= &/ end}}
   Kept = {NewArray 0 63 unit}

   proc {Repeat Round}
      if {Property.get 'time.total'} < 1000 * Seconds then
         Kept.(Round mod 64) := {Map [Streams Threads Spaces Records Code] fun {$ F} {F Round} end}
         {Repeat Round + 1}
      else
         {System.showInfo Round#' rounds'}
      end
   end

   {Repeat 0}
end
