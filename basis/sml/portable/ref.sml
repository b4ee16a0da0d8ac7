structure Ref = struct open Ref RefFunctions end
