%% Internal: the work of a module manager. A place is what `url.resolve` gives, and a table maps
%% the keys of places to modules, or to futures that load them.
functor
export
   Locate LocateName Link Enter Apply Run
define
   Provided = ['Application' 'Browser' 'Combinator' 'Error' 'ErrorRegistry' 'Finalize' 'Foreign'
               'Inspector' 'Module' 'ObjectSupport' 'Open' 'OS' 'Pickle' 'Property' 'RecordC'
               'Search' 'Space' 'System']

   %% Mozart's other system modules, which an import without `at` must not take for files.
   Absent = ['Compiler' 'CompilerPanel' 'Connection' 'DefaultURL' 'Discovery' 'DistributionPanel'
             'DP' 'DPInit' 'DPStatistics' 'Emacs' 'ErrorFormatters' 'ErrorListener'
             'EvalDialog' 'Explorer' 'Fault' 'FD' 'FS' 'Gump' 'GumpParser' 'GumpScanner' 'Listener'
             'Macro' 'Narrator' 'OPI' 'OPIEnv' 'OPIServer' 'OsTime' 'Ozcar' 'OzcarClient' 'Panel'
             'ProductionTemplates' 'Profiler' 'Remote' 'Resolve' 'Schedule' 'Service' 'Site' 'Tix'
             'Tk' 'TkTools' 'Type' 'URL' 'VirtualSite']

   fun {Locate Base Url}
      {`url.resolve` {`vs.to_bytes` Base} {`vs.to_bytes` Url}}
   end

   fun {LocateName Base Name}
      Atom = {VirtualString.toAtom Name}
   in
      if {Member Atom Provided} orelse {Member Atom Absent} then system(Atom)
      else {Locate Base Name#'.ozf'}
      end
   end

   fun {Key Place}
      {VirtualString.toAtom case Place
                            of file(Path) then {`url.canonical` Path}
                            [] system(Name) then 'x-oz://system/'#Name#'.ozf'
                            [] foreign(Url) then Url
                            end}
   end

   fun {Refusal Name}
      try {`library.absent` {VirtualString.toAtom Name}} catch E then {`var.failed` E} end
   end

   fun {SystemModule Name}
      if {Member Name Provided} then
         Load = {`library.open` Name}
      in
         if Load \= unit then {Load} end
         {`library.module` Name}
      else {Refusal Name}
      end
   end

   fun {LoadFile Table Path}
      case {`library.open_functor` Path}
      of unit then
         raise {Exception.system module(notFound load {VirtualString.toAtom Path})} end
      [] Found then
         {Apply Table file(Path) if {IsProcedure Found} then {Found}
                                 else {Loading.unpack Found Path}
                                 end}
      end
   end

   %% The entry is claimed in one step, so that two threads cannot both load a file.
   fun {Link Table Place}
      Old New
   in
      {Dictionary.condExchange Table {Key Place} unit Old New}
      New = case Old#Place
            of module(_)#_ then Old
            [] _#file(Path) then module({ByNeedFuture fun {$} {LoadFile Table Path} end})
            [] _#system(Name) then module({SystemModule {VirtualString.toAtom Name}})
            [] _#foreign(Url) then module({Refusal Url})
            end
      New.1
   end

   proc {Enter Table Place M}
      Old New
   in
      {Dictionary.condExchange Table {Key Place} unit Old New}
      if Old == unit then New = module(M)
      else
         New = Old
         raise {Exception.system module(alreadyInstalled {Key Place})} end
      end
   end

   %% Only a file can be the base of other files.
   fun {Apply Table Place F}
      Base = case Place of file(Path) then Path else '' end
      fun {Import Name Info}
         {Link Table case Info of info('from':Url ...) then {Locate Base Url}
                     else {LocateName Base Name}
                     end}
      end
   in
      {F.apply {Record.mapInd F.'import' Import}}
   end

   %% The program's own module is in the table, for the files that import it in turn.
   proc {Run F}
      Table = {NewDictionary}
      Place = file({`url.program`})
      M
   in
      {Enter Table Place !!M}
      M = {Apply Table Place F}
   end
end
