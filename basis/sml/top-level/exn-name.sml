val exnName = _prim "exn_name" : exn -> string
