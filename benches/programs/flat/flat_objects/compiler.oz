% One compiler. It builds a tree of objects, resolves names, folds constants, takes a census and
% emits stack code, and then checks that the code and the tree give the same value.

{Register
 fun {$ Salt}
    fun {Wrap N} (N + 1009 * 1009) mod 1009 end

    class Symbol
       feat slot
       attr uses:0
       meth init(Slot) self.slot = Slot end
       meth use(by:N <= 1) uses := @uses + N end
       meth isUsed($) @uses > 0 end
    end

    class Scope
       feat table
       attr slots:0
       meth init self.table = {NewDictionary} end
       meth Fresh($) slots := @slots + 1 {New Symbol init(@slots)} end
       meth Visible(Name $) {Dictionary.condGet self.table Name nil} end
       meth enter(Name ?Entered)
          Entered = {self Fresh($)}
          {Dictionary.put self.table Name Entered|{self Visible(Name $)}}
       end
       meth leave(Name) {Dictionary.put self.table Name {self Visible(Name $)}.2} end
       meth find(Name $)
          case Scope, Visible(Name $) of Found|_ then Found else {self enter(Name $)} end
       end
    end

    class Census
       feat counts
       attr deepest:0
       meth init self.counts = {NewDictionary} end
       meth note(Kind depth:Depth weight:Weight <= 1)
          {Dictionary.put self.counts Kind {Dictionary.condGet self.counts Kind 0} + Weight}
          Census, Reach(Depth)
       end
       meth Reach(Depth) deepest := {Max @deepest Depth} end
       meth total($)
          {FoldL {Dictionary.items self.counts} fun {$ Total N} Total + N * N end @deepest}
       end
    end

    class Emitter
       attr code:nil
       meth init skip end
       meth put(Instruction) code := Instruction|@code end
       meth block(Tree $)
          Outer = code := nil
       in
          {Tree emit(self)}
          {Reverse code := Outer}
       end
    end

    class Frame
       feat values
       meth init self.values = {NewDictionary} end
       meth read(Slot $) {Dictionary.condGet self.values Slot Slot + Salt} end
       meth write(Slot Value) {Dictionary.put self.values Slot Value} end
    end

    % Each instruction is a message to this machine.
    class Machine from Frame
       attr stack:nil
       meth Pop($) case @stack of Top|Rest then stack := Rest Top end end
       meth push(Value) stack := Value|@stack end
       meth load(Slot) {self push(Frame, read(Slot $))} end
       meth store(Slot) Frame, write(Slot {self Pop($)}) end
       meth negate {self push({Wrap ~{self Pop($)}})} end
       meth operate(Operator)
          Right = {self Pop($)}
          Left = {self Pop($)}
       in
          Machine, push({Operator apply(Left Right $)})
       end
       meth choose(Yes No) {self Steps(if {self Pop($)} mod 2 == 1 then Yes else No end)} end
       meth Steps(Code) {ForAll Code proc {$ Instruction} {self Instruction} end} end
       meth run(Code $) Machine, Steps(Code) Machine, Pop($) end
    end

    class Node
       feat kind:node
       meth children($) nil end
       meth constant($) none end
       meth resolve(S) {ForAll {self children($)} proc {$ Child} {Child resolve(S)} end} end
       meth fold($) self end
       meth count(C depth:Depth <= 0)
          {self tally(C Depth)}
          {ForAll {self children($)} proc {$ Child} {Child count(C depth:Depth + 1)} end}
       end
       meth tally(C Depth) {C note(self.kind depth:Depth)} end
    end

    class Constant from Node
       feat kind:constant value
       meth init(Value <= 0) self.value = Value end
       meth constant($) some(self.value) end
       meth emit(E) {E put(push(self.value))} end
       meth eval(_ $) self.value end
    end

    class Variable from Node
       feat kind:variable name
       attr symbol
       meth init(Name) self.name = Name end
       meth resolve(S) symbol := {S find(self.name $)} {@symbol use} end
       meth emit(E) {E put(load(@symbol.slot))} end
       meth eval(F $) {F read(@symbol.slot $)} end
    end

    class Negation from Node
       feat kind:negation
       attr operand
       meth init(Operand) operand := Operand end
       meth children($) [@operand] end
       meth fold($)
          operand := {@operand fold($)}
          case {@operand constant($)} of some(N) then {New Constant init({Wrap ~N})} else self end
       end
       meth emit(E) {@operand emit(E)} {E put(negate)} end
       meth eval(F $) {Wrap ~{@operand eval(F $)}} end
    end

    class Binary from Node
       attr left right
       meth init(Left Right) left := Left right := Right end
       meth children($) [@left @right] end
       meth FoldOperands left := {@left fold($)} right := {@right fold($)} end
       meth fold($)
          {self FoldOperands}
          case {@left constant($)}#{@right constant($)}
          of some(A)#some(B) then {New Constant init({self apply(A B $)})}
\ifdef SIMPLIFYING
          [] some(A)#_ andthen A == self.neutral then @right
          [] _#some(B) andthen B == self.neutral then @left
\endif
          else self
          end
       end
       meth emit(E) {@left emit(E)} {@right emit(E)} {E put(operate(self))} end
       meth eval(F $) A = {@left eval(F $)} in {self apply(A {@right eval(F $)} $)} end
    end

    class Addition from Binary
       feat kind:addition neutral:0
       meth apply(A B $) {Wrap A + B} end
    end

    class Costly
       meth surcharge(C Depth) {C note(costly depth:Depth weight:Salt)} end
    end

    class Product from Binary Costly
       feat kind:product neutral:1
       meth apply(A B $) {Wrap A * B} end
\ifdef WEIGHTED
       meth tally(C Depth) Binary, tally(C Depth) Costly, surcharge(C Depth) end
\endif
    end

    class Comparison from Binary
       feat kind:comparison neutral:none
       meth apply(A B $) if A < B then 1 else 0 end end
    end

    class Branch from Node Costly
       feat kind:branch
       attr test yes no
       meth init(test:Test yes:Yes no:No) test := Test yes := Yes no := No end
       meth children($) [@test @yes @no] end
       meth Arm(N $) if N mod 2 == 1 then @yes else @no end end
       meth fold($)
          {ForAll [test yes no] proc {$ Part} Part := {@Part fold($)} end}
          case {@test constant($)} of some(N) then Branch, Arm(N $) else Node, fold($) end
       end
       meth tally(C Depth) Node, tally(C Depth) {self surcharge(C Depth)} end
       meth emit(E) {@test emit(E)} {E put(choose({E block(@yes $)} {E block(@no $)}))} end
       meth eval(F $) {{self Arm({@test eval(F $)} $)} eval(F $)} end
    end

    class Binding from Node
       feat kind:binding name
       attr symbol value body
       meth init(name:Name value:Value body:Body) self.name = Name value := Value body := Body end
       meth children($) [@value @body] end
       meth resolve(S)
          {@value resolve(S)}
          symbol := {S enter(self.name $)}
          {@body resolve(S)}
          {S leave(self.name)}
       end
       meth fold($)
          body := {@body fold($)}
\ifdef SIMPLIFYING
          if {@symbol isUsed($)} then value := {@value fold($)} self else @body end
\else
          value := {@value fold($)}
          self
\endif
       end
       meth emit(E) {@value emit(E)} {E put(store(@symbol.slot))} {@body emit(E)} end
       meth eval(F $) {F write(@symbol.slot {@value eval(F $)})} {@body eval(F $)} end
    end

    class Largest from Node
       feat kind:largest
       attr items
       meth init(Items) items := {New Constant init}|Items end
       meth children($) @items end
       meth apply(A B $) {Max A B} end
       meth fold($) items := {Map @items fun {$ Item} {Item fold($)} end} self end
       meth emit(E)
          {@items.1 emit(E)}
          {ForAll @items.2 proc {$ Item} {Item emit(E)} {E put(operate(self))} end}
       end
       meth eval(F $) {FoldL @items fun {$ Best Item} {Max Best {Item eval(F $)}} end 0} end
    end

    class Compiler
       meth init skip end
       meth Pair(Class A B $) {New Class init({self Build(A $)} {self Build(B $)})} end
       meth Build(Term $)
          case Term
          of num(N) then {New Constant init(N)}
          [] var(Name) then {New Variable init(Name)}
          [] neg(A) then {New Negation init({self Build(A $)})}
          [] add(A B) then Compiler, Pair(Addition A B $)
          [] mul(A B) then Compiler, Pair(Product A B $)
          [] less(A B) then Compiler, Pair(Comparison A B $)
          [] branch(...) then
             {New Branch {Adjoin {Record.map Term fun {$ A} {self Build(A $)} end} init}}
          [] bind(name:Name value:A body:B) then
             {New Binding init(name:Name value:{self Build(A $)} body:{self Build(B $)})}
          [] largest(As) then {New Largest init({Map As fun {$ A} {self Build(A $)} end})}
          end
       end
       meth Analyse(Tree $) {Tree resolve({New Scope init})} {Tree fold($)} end
       meth Measure(Tree $) C = {New Census init} in {Tree count(C)} {C total($)} end
       meth run(Term $)
          Tree = {self Analyse({self Build(Term $)} $)}
          Value = {{New Machine init} run({{New Emitter init} block(Tree $)} $)}
       in
          Value = {Tree eval({New Frame init} $)}
          {Mix Value {self Measure(Tree $)}}
       end
    end
 in
    {New Compiler init}
 end}
