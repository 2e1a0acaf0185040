% Layers of a protocol. Each passes a message to its parent with `Class, message`, and every such
% site has one target.

functor
import Application System
define
   class Wire
      attr check:0
      meth init skip end
      meth send(Byte) check := (@check * 3 + Byte) mod 65521 end
      meth check($) @check end
   end

   class Escaped from Wire
      meth send(Byte)
         if Byte >= 240 then Wire, send(255) Wire, send(Byte - 240) else Wire, send(Byte) end
      end
   end

   class Scrambled from Escaped
      meth send(Byte) Escaped, send((Byte + Wire, check($)) mod 256) end
   end

   class Framed from Scrambled
      meth send(Word)
         Wire, send(254)
         Scrambled, send(Word div 256)
         Scrambled, send(Word mod 256)
      end
   end

   Link = {New Framed init}
   for Word in 1..1000000 do {Link send(Word)} end
   {System.show {Link check($)}}
   {Application.exit 0}
end
