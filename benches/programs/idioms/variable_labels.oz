% A turtle whose method labels and one attribute are held in variables, as a protocol that several
% classes share would have them.

functor
import Application System
define
   Walk = {NewName}
   Turn = {NewName}
   Heading = {NewName}
   Report = position

   class Turtle
      attr x:0 y:0 !Heading:0
      meth init skip end
      meth !Turn(Quarters) Heading := (@Heading + Quarters) mod 4 end
      meth !Walk(Steps)
         if @Heading < 2 then x := (@x + Steps) mod 997 else y := (@y + Steps) mod 991 end
      end
      meth !Report($) @x * 1000 + @y end
   end

   T = {New Turtle init}
   for I in 1..2000000 do
      {T Turn(I mod 3)}
      {T Walk({T Report($)} mod 11 + 1)}
   end
   {System.show {T Report($)}}
   {Application.exit 0}
end
