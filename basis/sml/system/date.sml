signature DATE =
sig
  datatype weekday = Mon | Tue | Wed | Thu | Fri | Sat | Sun
  datatype month = Jan | Feb | Mar | Apr | May | Jun | Jul | Aug | Sep | Oct | Nov | Dec
  type date

  exception Date

  val date :
    { year : int, month : month, day : int, hour : int, minute : int, second : int
    , offset : Time.time option } -> date

  val year : date -> int
  val month : date -> month
  val day : date -> int
  val hour : date -> int
  val minute : date -> int
  val second : date -> int
  val weekDay : date -> weekday
  val yearDay : date -> int
  val offset : date -> Time.time option
  val isDst : date -> bool option

  val localOffset : unit -> Time.time
  val fromTimeLocal : Time.time -> date
  val fromTimeUniv : Time.time -> date
  val toTime : date -> Time.time

  val compare : date * date -> order

  val fmt : string -> date -> string
  val toString : date -> string
  val scan : (char, 'a) StringCvt.reader -> (date, 'a) StringCvt.reader
  val fromString : string -> date option
end

structure Date :> DATE =
struct
  datatype weekday = Mon | Tue | Wed | Thu | Fri | Sat | Sun
  datatype month = Jan | Feb | Mar | Apr | May | Jun | Jul | Aug | Sep | Oct | Nov | Dec

  exception Date

  type int64 = Primitive.int64
  type big = Primitive.intInf

  (* `clock` is what a clock in the date's zone shows, in seconds since it showed 1970. The day of
     the week has a field because `scan` keeps the one that it reads. *)
  type date = {clock : int64, weekDay : weekday, offset : Time.time option, isDst : bool option}

  val weekdays = [Sun, Mon, Tue, Wed, Thu, Fri, Sat]
  val months = [Jan, Feb, Mar, Apr, May, Jun, Jul, Aug, Sep, Oct, Nov, Dec]

  fun nth (items, i : int64) = List.nth (items, Convert.wrap i)
  fun indexOf (item, first :: others) : int64 =
    if item = first then 0 else 1 + indexOf (item, others)
    | indexOf (_, []) = 0

  val secondsPerDay : int64 = 86400

  (* Days from 1970 to the first of a month. Years are counted from March, so that the leap day
     comes last and the months follow a pattern of 153 days in five. *)
  fun daysBefore (year : int64, month) =
    let val (year, month) = if month < 2 then (year - 1, month + 10) else (year, month - 2)
    in 365 * year + year div 4 - year div 100 + year div 400 + (153 * month + 2) div 5 - 719468
    end

  fun calendar ({clock, ...} : date) =
    let
      val days = clock div secondsPerDay
      fun lastBy (firstDay, n) = if firstDay n <= days then n else lastBy (firstDay, n - 1)
      val year = lastBy (fn year => daysBefore (year, 0), 1971 + days * 400 div 146097)
      val month = lastBy (fn month => daysBefore (year, month), 11)
    in
      { year = year, month = month, day = days - daysBefore (year, month) + 1
      , yearDay = days - daysBefore (year, 0) }
    end

  (* The year must fit an `int` of C. *)
  fun make (clock : big, offset, isDst) : date =
    if abs clock > 67000000000000000 then raise Date
    else
      let val clock = Convert.wrap clock
      in
        { clock = clock, weekDay = nth (weekdays, (clock div secondsPerDay + 4) mod 7)
        , offset = offset, isDst = isDst }
      end

  fun seconds time = Time.toNanoseconds time div 1000000000

  (* How far the local zone is east of Greenwich at a time, and whether that is in summer time. *)
  fun zone time =
    let
      val (east, summer) = (ref 0, ref 0)
      val known =
        (_import "korma_local_zone" : int64 * int64 ref * int64 ref -> bool;)
          (Convert.exact (seconds time) handle Overflow => raise Date, east, summer)
    in
      if known then (Convert.wrap (!east) : big, !summer > 0) else raise Date
    end

  val fromLocal = _import "korma_from_local" : int64 * Primitive.int32 -> int64;

  fun date {year, month, day, hour, minute, second, offset} =
    let
      val big = _prim "convert" : int -> big
      val rem = _prim "rem" : big * big -> big
      val first =
        daysBefore (Convert.exact year, indexOf (month, months)) handle Overflow => raise Date
      val clock =
        (((Convert.wrap first + big day - 1) * 24 + big hour) * 60 + big minute) * 60 + big second
    in
      case offset of
        NONE =>
          let val time = fromLocal (#clock (make (clock, NONE, NONE)), ~1)
          in make (clock, NONE, SOME (#2 (zone (Time.fromSeconds (Convert.wrap time)))))
          end
      | SOME west =>
          let val (west, within) = (Time.toSeconds west, rem (Time.toSeconds west, 86400))
          in make (clock + west - within, SOME (Time.fromSeconds within), SOME false)
          end
    end

  fun year date : int = Convert.wrap (#year (calendar date))
  fun month date = nth (months, #month (calendar date))
  fun day date : int = Convert.wrap (#day (calendar date))
  fun yearDay date : int = Convert.wrap (#yearDay (calendar date))
  fun hour (date : date) : int = Convert.wrap (#clock date div 3600 mod 24)
  fun minute (date : date) : int = Convert.wrap (#clock date div 60 mod 60)
  fun second (date : date) : int = Convert.wrap (#clock date mod 60)
  val weekDay : date -> weekday = #weekDay
  val offset : date -> Time.time option = #offset
  val isDst : date -> bool option = #isDst

  fun localOffset () = Time.fromSeconds (~(#1 (zone (Time.now ()))))

  fun fromTimeLocal time =
    let val (east, summer) = zone time in make (seconds time + east, NONE, SOME summer) end

  fun fromTimeUniv time = make (seconds time, SOME Time.zeroTime, SOME false)

  fun summerFlag (date : date) : Primitive.int32 =
    case #isDst date of NONE => ~1 | SOME false => 0 | SOME true => 1

  fun toTime (date as {clock, offset, ...} : date) =
    case offset of
      SOME west => Time.+ (Time.fromSeconds (Convert.wrap clock), west)
    | NONE => Time.fromSeconds (Convert.wrap (fromLocal (clock, summerFlag date)))

  fun compare ({clock = a, ...} : date, {clock = b, ...} : date) =
    if a < b then LESS else if a = b then EQUAL else GREATER

  fun fmt format (date : date) =
    (_import "korma_date_format" allocates
       : string * int64 * int64 * Primitive.int32 * bool -> string;)
      ( format, #clock date, indexOf (#weekDay date, weekdays), summerFlag date
      , #offset date = SOME Time.zeroTime )

  fun toString date = fmt "%a %b %d %H:%M:%S %Y" date

  fun scan getc source =
    let
      exception Malformed
      val rest = ref (Reader.skipWS getc source)
      fun skip text =
        case Reader.expect ord (Build.explode text) getc (!rest) of
          SOME after => (rest := after; true)
        | NONE => false
      fun after text read = if skip text then read () else raise Malformed
      fun named (names, items) () =
        let
          fun loop (_, []) = raise Malformed
            | loop (i, item :: others) =
                if skip (Build.extract (names, i, 3)) then item else loop (i + 3, others)
        in
          loop (0, items)
        end
      fun number (0, n) = n
        | number (digits, n) =
            case Numeral.digit 10 getc (!rest) of
              SOME (digit, after) => (rest := after; number (digits - 1, 10 * n + digit))
            | NONE => raise Malformed
      fun twoDigits () = number (2, 0)
    in
      let
        val weekDay = named ("SunMonTueWedThuFriSat", weekdays) ()
        val month = after " " (named ("JanFebMarAprMayJunJulAugSepOctNovDec", months))
        val day = after " " (fn () => if skip " " then number (1, 0) else twoDigits ())
        val {clock, ...} =
          date { month = month, day = day, hour = after " " twoDigits, minute = after ":" twoDigits
               , second = after ":" twoDigits, year = after " " (fn () => number (4, 0))
               , offset = NONE }
      in
        SOME ({clock = clock, weekDay = weekDay, offset = NONE, isDst = NONE}, !rest)
      end
      handle Malformed => NONE
    end

  fun fromString text = StringCvt.scanString scan text
end
