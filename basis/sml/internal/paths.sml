(* OS.Path, for Unix. *)
structure Paths : OS_PATH =
struct
  exception Path
  exception InvalidArc

  val parentArc = ".."
  val currentArc = "."

  fun isAbsolute path = size path > 0 andalso Unchecked.String.sub (path, 0) = #"/"
  fun isRelative path = not (isAbsolute path)

  (* The index of the last `wanted` in `text`, or ~1. *)
  fun findLast (wanted, text) =
    let
      fun loop i = if i < 0 orelse Unchecked.String.sub (text, i) = wanted then i else loop (i - 1)
    in
      loop (size text - 1)
    end

  fun upTo (text, i) : string = Build.extract (text, 0, i)
  fun from (text, i) : string = Build.extract (text, i, size text - i)

  fun split text =
    let
      fun loop (i, stop, arcs) =
        if i < 0 orelse Unchecked.String.sub (text, i) = #"/" then
          let val arcs = Build.extract (text, i + 1, stop - i - 1) :: arcs
          in if i < 0 then arcs else loop (i - 1, i, arcs)
          end
        else loop (i - 1, stop, arcs)
    in
      loop (size text - 1, size text, [])
    end

  fun arcsOf "" = []
    | arcsOf path = split (if isAbsolute path then from (path, 1) else path)

  fun join (isAbs, arcs) = (if isAbs then "/" else "") ^ Build.join Build.whole "/" arcs

  fun checkArc arc = if findLast (#"/", arc) >= 0 then raise InvalidArc else ()

  fun validVolume {isAbs = _ : bool, vol} = vol = ""
  fun getVolume (_ : string) = ""

  fun fromString path = {isAbs = isAbsolute path, vol = "", arcs = arcsOf path}

  fun toString {isAbs, vol, arcs} =
    case (isAbs, vol, arcs) of
      (false, _, "" :: _) => raise Path
    | (_, "", _) => (List.app checkArc arcs; join (isAbs, arcs))
    | _ => raise Path

  fun splitDirFile path =
    case findLast (#"/", path) of
      ~1 => {dir = "", file = path}
    | 0 => {dir = "/", file = from (path, 1)}
    | i => {dir = upTo (path, i), file = from (path, i + 1)}

  fun isOpenEnded path = findLast (#"/", path) = size path - 1
  fun extend (path, more) = if isOpenEnded path then path ^ more else path ^ "/" ^ more

  fun joinDirFile {dir, file} = (checkArc file; extend (dir, file))

  fun dir path = #dir (splitDirFile path)
  fun file path = #file (splitDirFile path)

  fun getParent "/" = "/"
    | getParent path =
        case splitDirFile path of
          {file = "", ...} => path ^ ".."
        | {file = ".", ...} => path ^ "."
        | {file = "..", ...} => path ^ "/.."
        | {dir = "", ...} => "."
        | {dir, ...} => dir

  fun splitBaseExt path =
    let val dot = findLast (#".", path)
    in
      if dot > findLast (#"/", path) + 1 andalso dot < size path - 1 then
        {base = upTo (path, dot), ext = SOME (from (path, dot + 1))}
      else {base = path, ext = NONE}
    end

  fun joinBaseExt {base, ext} = case getOpt (ext, "") of "" => base | ext => base ^ "." ^ ext
  fun base path = #base (splitBaseExt path)
  fun ext path = #ext (splitBaseExt path)

  fun canonicalArcs path =
    let
      fun step ("", kept) = kept
        | step (".", kept) = kept
        | step ("..", []) = if isAbsolute path then [] else [".."]
        | step ("..", kept as last :: others) = if last = ".." then ".." :: kept else others
        | step (arc, kept) = arc :: kept
    in
      rev (List.foldl step [] (arcsOf path))
    end

  fun orCurrent "" = "."
    | orCurrent path = path

  fun mkCanonical path = orCurrent (join (isAbsolute path, canonicalArcs path))
  fun isCanonical path = path = mkCanonical path
  fun isRoot path = path = "/"

  fun concat (left, right) =
    if isAbsolute right then raise Path
    else if right <> "" then extend (left, right)
    else if size left > 1 andalso isOpenEnded left then upTo (left, size left - 1)
    else left

  fun mkAbsolute {path, relativeTo} =
    if isRelative relativeTo then raise Path
    else if isAbsolute path then path
    else mkCanonical (concat (relativeTo, path))

  fun mkRelative {path, relativeTo} =
    let
      fun climb (arcs, []) = arcs
        | climb (arcs, _ :: others) = ".." :: climb (arcs, others)
      fun strip (all as (arc :: arcs, other :: others)) =
            if arc = other then strip (arcs, others) else climb all
        | strip all = climb all
      fun relative (arcs as "" :: _ :: _) = "." :: arcs
        | relative arcs = arcs
      val arcs = if path = "/" then [] else arcsOf path
    in
      if isRelative relativeTo then raise Path
      else if isRelative path then path
      else orCurrent (join (false, relative (strip (arcs, canonicalArcs relativeTo))))
    end

  fun fromUnixPath (path : string) = path
  val toUnixPath = fromUnixPath
end
