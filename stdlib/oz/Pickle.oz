%% Stateless values as bytes and as files. Nothing is compressed, so a level is ignored.
functor
export
   Save SaveCompressed SaveWithHeader Load LoadWithHeader Pack Unpack
define
   proc {SaveWithHeader X File Header _}
      {`pickle.save` X {`vs.to_bytes` File} {`vs.to_bytes` Header}}
   end
   proc {SaveCompressed X File Level} {SaveWithHeader X File nil Level} end
   proc {Save X File} {SaveWithHeader X File nil 0} end

   fun {LoadWithHeader Url}
      Path = case {`url.resolve` {`vs.to_bytes` nil} {`vs.to_bytes` Url}}
             of file(Path) then Path
             else {`library.absent` {`vs.to_atom` Url}}
             end
      Bytes = {`pickle.read` Path}
   in
      {`pickle.header` Bytes Path}#{Loading.unpack Bytes Path}
   end
   fun {Load Url} {LoadWithHeader Url}.2 end

   fun {Pack X} {`pickle.pack` X} end
   fun {Unpack V} {Loading.unpack {`vs.to_bytes` V} {`vs.to_bytes` 'the bytes'}} end
end
