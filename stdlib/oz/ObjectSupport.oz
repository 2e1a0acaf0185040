functor
export
   Master Slave Reflect
define
   Slaves = {NewName}
   Contents = {NewName}

   proc {UpdateSlaves M F}
      New
      Old = {`object.exchange` M Slaves New}
   in
      New = {F Old}
   end

   class Master
      attr !Slaves:nil
      meth init Slaves := nil end
      meth getSlaves($) @Slaves end
   end

   class Slave
      attr Owner:unit
      meth becomeSlave(M)
         New
         Old = Owner := New
      in
         if Old == unit then
            New = M
            {UpdateSlaves M fun {$ Others} self|Others end}
         else
            New = Old
            {Exception.raiseError object(slaveNotFree)}
         end
      end
      meth isFree($) @Owner == unit end
      meth free
         case Owner := unit
         of unit then {Exception.raiseError object(slaveAlreadyFree)}
         [] M then {UpdateSlaves M fun {$ All} {List.subtract All self} end}
         end
      end
   end

   fun {Snapshot O}
      C = {`object.class` O}
      State = {Record.mapInd {Inheritance.initialAttributes C}
               fun {$ Name _} {`object.get` O Name} end}
   in
      C#State#{`entity.part` object O 1}
   end

   proc {Restore O C#State#Features}
      C = {`object.class` O}
      {Record.forAllInd State proc {$ Name X} {`object.set` O Name X} end}
      Features = {`entity.part` object O 1}
   end

   class Reflect
      meth toChunk($) {NewChunk object(Contents:{Snapshot self})} end
      meth fromChunk(Saved) {Restore self Saved.Contents} end
      meth clone($)
         Copy = {`object.new` {`object.class` self}}
      in
         {Restore Copy {Snapshot self}}
         Copy
      end
   end
end
