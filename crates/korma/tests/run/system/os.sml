(* Paths, the file system, time and dates.
   env: TZ=CET-1CEST,M3.5.0,M10.5.0/3 COLOUR=green
   args: one two *)
fun say label values = print (label ^ ": " ^ String.concatWith " " values ^ "\n")
fun try f = f () handle IO.Io {cause, ...} => "Io/" ^ try (fn () => raise cause)
                      | OS.SysErr (_, SOME error) => OS.errorName error
                      | other => exnName other
fun option _ NONE = "NONE"
  | option show (SOME x) = show x
fun quoted text = "\"" ^ String.toString text ^ "\""
val (int, bool) = (Int.toString, Bool.toString)

structure P = OS.Path
structure F = OS.FileSys

val paths = ["", "/", "//", ".", "..", "a", "a/", "a//b", "/a", "/a/b/", "a/.", "../a/../..", "/../a.b.c", ".x", "a.", "a.b/c"]
fun each label f = say label (map (fn path => try (fn () => quoted (f path))) paths)
val () = each "arcs" (String.concatWith "," o #arcs o P.fromString)
val () = each "round trip" (P.toString o P.fromString)
val () = each "parent" P.getParent
val () = each "dir" P.dir
val () = each "file" P.file
val () = each "join" (fn dir => P.joinDirFile {dir = dir, file = "f"})
val () = each "join nothing" (fn dir => P.joinDirFile {dir = dir, file = ""})
val () = each "base" P.base
val () = each "ext" (option (fn ext => ext) o P.ext)
val () = each "canonical" P.mkCanonical
val () = each "root" (bool o P.isRoot)
val () = each "concat after" (fn path => P.concat (path, "x"))
val () = each "concat nothing" (fn path => P.concat (path, ""))
val () = each "concat before" (fn path => P.concat ("x/", path))
val () = each "absolute" (fn path => P.mkAbsolute {path = path, relativeTo = "/a/c"})
val () = each "relative" (fn path => P.mkRelative {path = path, relativeTo = "/a/c"})
val () = each "relative to" (fn path => P.mkRelative {path = "/a/b", relativeTo = path})

fun entries path =
  let
    val directory = F.openDir path
    fun loop n = case F.readDir directory of SOME _ => loop (n + 1) | NONE => n
  in
    [int (loop 0), (F.rewindDir directory; int (loop 0)), (F.closeDir directory; try (fn () => int (loop 0)))]
  end
val () = (F.mkDir "d"; F.chDir "d"; ignore (OS.Process.system "printf hello > f; ln -s f l"))
val () = say "directory" (P.file (F.getDir ()) :: entries ".")
val () = say "files" [bool (F.isDir "f"), bool (F.isLink "l"), F.readLink "l", F.realPath "../d/l",
  Position.toString (F.fileSize "l"), bool (F.fileId "f" = F.fileId "l"), bool (F.access ("f", [F.A_READ, F.A_WRITE])),
  bool (F.access ("f", [F.A_EXEC])), bool (F.access ("g", []))]
val () = (F.setTime ("f", SOME (Time.fromSeconds 86400)); F.rename {old = "f", new = "g"})
val () = say "errors" (Time.toString (F.modTime "g") :: map (fn f => try (fn () => (f (); "")))
  [fn () => F.remove "f", fn () => F.mkDir "g", fn () => F.rmDir "../d", fn () => F.chDir "g", fn () => ignore (F.readLink "g")])
val () = let val name = F.tmpName () in say "temporary" [Position.toString (F.fileSize name)]; F.remove name end
val () = say "process" (CommandLine.arguments () @ map (option quoted o OS.Process.getEnv) ["COLOUR", "NO_SUCH_NAME"]
  @ map (bool o OS.Process.isSuccess o OS.Process.system) ["exit 0", "exit 3"] @ [option OS.errorMsg (OS.syserror "toobig")])

val () = say "time" (map (option Time.toString o Time.fromString) ["1", " ~1.23456", "+.5x", "0.0004", ".", "x"]
  @ [Time.fmt 0 (Time.fromReal 2.7), Time.fmt 12 (Time.fromMilliseconds ~1500), try (fn () => Time.fmt ~1 Time.zeroTime),
     LargeInt.toString (Time.toSeconds (Time.fromReal ~1.5)), Real.toString (Time.toReal (Time.- (Time.fromSeconds 2, Time.fromMicroseconds 1)))])
val timer = Timer.startRealTimer ()
val () = OS.Process.sleep (Time.fromMilliseconds 2)
val () = say "clocks" (map bool [Time.>= (Timer.checkRealTimer timer, Time.fromMilliseconds 2),
  Time.> (Time.now (), Time.fromSeconds 1500000000), Time.>= (#usr (Timer.checkCPUTimer (Timer.totalCPUTimer ())), Time.zeroTime)])

fun date (year, month, day, hour, offset) =
  Date.date {year = year, month = month, day = day, hour = hour, minute = 0, second = ~1, offset = offset}
fun show d = say "date" [Date.toString d, int (Date.yearDay d), option bool (Date.isDst d), Time.fmt 0 (Date.toTime d)]
val () = app show
  [ date (2000, Date.Feb, 30, 0, SOME Time.zeroTime), date (2100, Date.Feb, 29, 1, SOME Time.zeroTime)
  , date (1999, Date.Dec, 367, 49, NONE), date (2021, Date.Jul, 1, 12, NONE), date (1970, Date.Jan, 2, 0, SOME (Time.fromSeconds 3600))
  , Date.fromTimeUniv (Time.fromSeconds 1234567890), Date.fromTimeLocal (Time.fromSeconds 1593561600) ]
val () = say "format" [Date.fmt "%A %B %c|%I%p %j %m %U %w %W %x %X %y %Z %% %q" (Date.fromTimeLocal (Time.fromSeconds 1593561600))]
val () = say "scan" (map (option Date.toString o Date.fromString) ["  Sat Feb 29 23:59:58 2020!", "Sat Feb 29 23:59 2020", "Sam"])
