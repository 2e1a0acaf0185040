%% Internal: makes classes, in the layout that the runtime's `oz/object.rs` reads.
functor
export
   MakeClass ApplyClass InitialAttributes
   %% Every class holds these, and a pickle refers to them by their export.
   Free Apply
define
   %% The initial value of an attribute or feature that is a new variable in each object.
   Free = {NewName}

   fun {InitialAttributes C} {`entity.part` 'class' C 5} end
   fun {IsLocking C} {`entity.part` 'class' C 8} end

   %% For each kind of member, a record of `DefiningClass#Value`; `unit` if the class is final.
   fun {Legacy C} {`entity.part` 'class' C 9} end

   proc {ApplyClass C Self Message}
      Method = {`class.method` C Message}
   in
      if Method \= unit then {Method Self Message}
      else {ApplyOtherwise C Self Message}
      end
   end

   proc {ApplyOtherwise C Self Message}
      Method = {`class.method` C otherwise}
   in
      if Method \= unit then {Method Self otherwise(Message)}
      else {Exception.raiseError object(lookup C Message)}
      end
   end

   proc {Apply Self Message}
      {ApplyClass {`object.class` Self} Self Message}
   end

   proc {CheckParent Parent PrintName}
      if {Not {`entity.is` 'class' Parent}} then
         {Exception.raiseError object(inheritanceFromNonClass Parent PrintName)}
      elseif {Legacy Parent} == unit then
         {Exception.raiseError object(final Parent PrintName)}
      end
   end

   proc {CheckProperties Properties}
      case {Filter Properties fun {$ P} P \= final andthen P \= locking andthen P \= sited end}
      of nil then skip
      [] Illegal then {Exception.raiseError object(illegalProp Illegal)}
      end
   end

   %% A method is a procedure of the object and the message. It may come with entries, which take
   %% the fields of a message as their arguments. Code from before those existed passes `unit`.
   fun {MethodEntry Label#Procedure#Entries}
      if {Not {IsLiteral Label}} then {Exception.raiseError object(nonLiteralMethod Label)} end
      Label#if Entries == unit then Procedure else method(Procedure Entries) end
   end

   fun {FieldEntry Field}
      case Field of _#_ then Field else Field#Free end
   end

   %% The members of one kind, and those that parents have from different classes and that C does
   %% not define itself, each with these classes.
   fun {Combine Kind Parents C Own}
      Table = {NewDictionary}
      Conflicts = {NewDictionary}
      proc {Inherit Key Definition}
         Source = Definition.1
         Earlier = {Dictionary.condGet Table Key Definition}.1
         Rivals = {Dictionary.condGet Conflicts Key [Earlier]}
      in
         if {Not {Member Source Rivals}} then Conflicts.Key := Source|Rivals end
         Table.Key := Definition
      end
   in
      for Parent in Parents do {Record.forAllInd {Legacy Parent}.Kind Inherit} end
      for Key#Value in Own do
         Table.Key := C#Value
         {Dictionary.remove Conflicts Key}
      end
      {Dictionary.toRecord Kind Table}#{Dictionary.entries Conflicts}
   end

   fun {Values Members}
      {List.toRecord {Label Members} {Map {Record.toListInd Members} fun {$ Key#(_#X)} Key#X end}}
   end

   %% The table has each method under its label, and each entry under the key that the compiler has
   %% made of a message's label and features. Where the label is not written out as an atom, the key
   %% stands for the features alone, and leads to a record of entries by label.
   fun {MethodTable Methods}
      Table = {NewDictionary}
      ByLabel = {NewDictionary}
   in
      for Label#(_#Method) in {Record.toListInd Methods} do
         case Method
         of method(Procedure Entries) then
            Table.Label := Procedure
            for Entry in Entries do
               case Entry
               of Key#P then Table.Key := P
               [] byLabel(Key P) then ByLabel.Key := Label#P|{Dictionary.condGet ByLabel Key nil}
               end
            end
         else Table.Label := Method
         end
      end
      for Key#Entries in {Dictionary.entries ByLabel} do
         Table.Key := {List.toRecord entries Entries}
      end
      {Dictionary.toRecord 'meth' Table}
   end

   fun {MakeClass PrintName Parents Properties OwnAttributes OwnFeatures OwnMethods}
      for Parent in Parents do {CheckParent Parent PrintName} end
      {CheckProperties Properties}
      C
      Methods#MethodConflicts = {Combine 'meth' Parents C {Map OwnMethods MethodEntry}}
      Attributes#AttributeConflicts = {Combine 'attr' Parents C {Map OwnAttributes FieldEntry}}
      Features#FeatureConflicts = {Combine 'feat' Parents C {Map OwnFeatures FieldEntry}}
      Locking = {Member locking Properties} orelse {Some Parents IsLocking}
      Heritable = if {Member final Properties} then unit
                  else legacy('meth':Methods 'attr':Attributes 'feat':Features)
                  end
   in
      if MethodConflicts#AttributeConflicts#FeatureConflicts \= nil#nil#nil then
         {Exception.raiseError object(conflicts PrintName 'meth':MethodConflicts
                                      'attr':AttributeConflicts 'feat':FeatureConflicts)}
      end
      C = {`entity.new` 'class'
           parts('class' PrintName {MethodTable Methods} Apply {Values Attributes}
                 {Values Features} Free Locking Heritable)}
      C
   end
end
