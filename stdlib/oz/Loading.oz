%% Internal: what loading a pickle or a functor needs. It mentions no other module.
functor
export
   Unpack FunctorMark
define
   %% The feature that tells a functor from other chunks. A pickle refers to it by this export.
   FunctorMark = {`name.anonymous`}

   proc {OpenAll Names}
      case Names of nil then skip
      [] Name|Rest then Load = {`library.open` Name} in
         if Load \= unit then {Load} end
         {`wait` {`library.module` Name}}
         {OpenAll Rest}
      end
   end

   fun {Unpack Bytes Name}
      {OpenAll {`pickle.modules` Bytes Name}}
      {`pickle.unpack` Bytes Name}
   end
end
