functor
export
   Is New
define
   Mark = Loading.functorMark

   fun {Is X} {`entity.is` chunk X} andthen {HasFeature X Mark} end

   fun {New Import Export Apply}
      {`entity.new` chunk parts('functor'(Mark:unit 'import':Import 'export':Export apply:Apply))}
   end
end
