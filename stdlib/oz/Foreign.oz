%% Calls to C.
functor
export
   Load Function ReadString
define
   fun {Load Name} {`foreign.open` Name} end
   fun {Function Library Name Parameters Result}
      {`foreign.function` Library Name Parameters Result}
   end
   fun {ReadString Pointer} {`foreign.string` Pointer} end
end
