(* MLton.Exn. *)
structure MLtonExn : MLTON_EXN =
struct
  fun addExnMessager messager = ExnMessage.messagers := messager :: !ExnMessage.messagers
  fun history (_ : exn) : string list = []

  (* The handlers never return; raising again only gives them their type. *)
  fun defaultTopLevelHandler packet = (Exit.report packet; raise packet)
  fun topLevelHandler packet = (Exit.uncaught packet; raise packet)

  fun getTopLevelHandler () = getOpt (!Exit.handler, Exit.report)
  fun setTopLevelHandler handler = Exit.handler := SOME handler
end
