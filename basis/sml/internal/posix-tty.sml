(* Posix.TTY. *)
structure PosixTTY : POSIX_TTY =
struct
  open System PosixIds

  datatype file_desc = datatype Descriptor.t

  structure V =
  struct
    fun index name : int = Convert.wrap (constant name)

    val eof = index "VEOF"
    val eol = index "VEOL"
    val erase = index "VERASE"
    val intr = index "VINTR"
    val kill = index "VKILL"
    val min = index "VMIN"
    val quit = index "VQUIT"
    val susp = index "VSUSP"
    val time = index "VTIME"
    val start = index "VSTART"
    val stop = index "VSTOP"
    val nccs = index "NCCS"

    datatype cc = Controls of string

    fun changed (chars, changes) =
      (List.app (fn (i, c) => Array.update (chars, i, c)) changes; Controls (Array.vector chars))

    fun cc changes = changed (Array.array (nccs, #"\000"), changes)
    fun update (Controls old, changes) = changed (Build.fromList (Build.explode old), changes)
    fun sub (Controls chars, i) = String.sub (chars, i)
  end

  structure I =
  struct
    structure Flags = Flags (val all : int32 = ~1)
    open Flags

    val brkint = named "BRKINT"
    val icrnl = named "ICRNL"
    val ignbrk = named "IGNBRK"
    val igncr = named "IGNCR"
    val ignpar = named "IGNPAR"
    val inlcr = named "INLCR"
    val inpck = named "INPCK"
    val istrip = named "ISTRIP"
    val ixoff = named "IXOFF"
    val ixon = named "IXON"
    val parmrk = named "PARMRK"
  end

  structure O =
  struct
    structure Flags = Flags (val all : int32 = ~1)
    open Flags

    val opost = named "OPOST"
  end

  structure C =
  struct
    structure Flags = Flags (val all : int32 = ~1)
    open Flags

    val clocal = named "CLOCAL"
    val cread = named "CREAD"
    val cs5 = named "CS5"
    val cs6 = named "CS6"
    val cs7 = named "CS7"
    val cs8 = named "CS8"
    val csize = named "CSIZE"
    val cstopb = named "CSTOPB"
    val hupcl = named "HUPCL"
    val parenb = named "PARENB"
    val parodd = named "PARODD"
  end

  structure L =
  struct
    structure Flags = Flags (val all : int32 = ~1)
    open Flags

    val echo = named "ECHO"
    val echoe = named "ECHOE"
    val echok = named "ECHOK"
    val echonl = named "ECHONL"
    val icanon = named "ICANON"
    val iexten = named "IEXTEN"
    val isig = named "ISIG"
    val noflsh = named "NOFLSH"
    val tostop = named "TOSTOP"
  end

  datatype speed = Speed of int32

  fun compareSpeed (Speed a, Speed b) = if a < b then LESS else if a = b then EQUAL else GREATER
  fun speedToWord (Speed code) : SysWord.word = Convert.wrap code
  fun wordToSpeed (word : SysWord.word) = Speed (Convert.wrap word)

  val b0 = Speed (constant "B0")
  val b50 = Speed (constant "B50")
  val b75 = Speed (constant "B75")
  val b110 = Speed (constant "B110")
  val b134 = Speed (constant "B134")
  val b150 = Speed (constant "B150")
  val b200 = Speed (constant "B200")
  val b300 = Speed (constant "B300")
  val b600 = Speed (constant "B600")
  val b1200 = Speed (constant "B1200")
  val b1800 = Speed (constant "B1800")
  val b2400 = Speed (constant "B2400")
  val b4800 = Speed (constant "B4800")
  val b9600 = Speed (constant "B9600")
  val b19200 = Speed (constant "B19200")
  val b38400 = Speed (constant "B38400")

  datatype termios =
    Termios of
      { iflag : I.flags, oflag : O.flags, cflag : C.flags, lflag : L.flags
      , cc : V.cc, ispeed : speed, ospeed : speed }

  val termios = Termios
  fun fieldsOf (Termios fields) = fields
  fun getiflag (Termios fields) = #iflag fields
  fun getoflag (Termios fields) = #oflag fields
  fun getcflag (Termios fields) = #cflag fields
  fun getlflag (Termios fields) = #lflag fields
  fun getcc (Termios fields) = #cc fields

  structure CF =
  struct
    fun withSpeeds (Termios {iflag, oflag, cflag, lflag, cc, ...}, ispeed, ospeed) =
      Termios
        { iflag = iflag, oflag = oflag, cflag = cflag, lflag = lflag
        , cc = cc, ispeed = ispeed, ospeed = ospeed }

    fun getospeed (Termios fields) = #ospeed fields
    fun getispeed (Termios fields) = #ispeed fields
    fun setospeed (termios, speed) = withSpeeds (termios, getispeed termios, speed)
    fun setispeed (termios, speed) = withSpeeds (termios, speed, getospeed termios)
  end

  structure TC =
  struct
    datatype set_action = When of int32
    val sanow = When (constant "TCSANOW")
    val sadrain = When (constant "TCSADRAIN")
    val saflush = When (constant "TCSAFLUSH")

    datatype flow_action = Flow of int32
    val ooff = Flow (constant "TCOOFF")
    val oon = Flow (constant "TCOON")
    val ioff = Flow (constant "TCIOFF")
    val ion = Flow (constant "TCION")

    datatype queue_sel = Queue of int32
    val iflush = Queue (constant "TCIFLUSH")
    val oflush = Queue (constant "TCOFLUSH")
    val ioflush = Queue (constant "TCIOFLUSH")

    (* The runtime has the four sets of flags and the two speeds in one array, in that order. *)
    fun getattr (Fd fd) =
      let
        val (numbers, chars) = (Array.array (6, 0), Array.array (V.nccs, #"\000"))
        fun number i = Array.sub (numbers, i)
      in
        run (fn () =>
          (_import "korma_terminal" : int32 * int32 array * char array -> int32;)
            (fd, numbers, chars));
        Termios
          { iflag = I.fromC (number 0), oflag = O.fromC (number 1)
          , cflag = C.fromC (number 2), lflag = L.fromC (number 3)
          , ispeed = Speed (number 4), ospeed = Speed (number 5)
          , cc = V.Controls (Array.vector chars) }
      end

    fun setattr (Fd fd, When action, Termios fields) =
      let
        val {iflag, oflag, cflag, lflag, cc = V.Controls chars, ...} = fields
        val (Speed input, Speed output) = (#ispeed fields, #ospeed fields)
        val numbers =
          Array.fromList [I.toC iflag, O.toC oflag, C.toC cflag, L.toC lflag, input, output]
      in
        run (fn () =>
          (_import "korma_set_terminal" : int32 * int32 * int32 array * string -> int32;)
            (fd, action, numbers, chars))
      end

    fun control operation (Fd fd, argument : int32) = run (fn () => operation (fd, argument))

    fun sendbreak (fd, duration : int) =
      control (_import "tcsendbreak" : int32 * int32 -> int32;) (fd, Convert.exact duration)
    fun drain (Fd fd) = run (fn () => (_import "tcdrain" : int32 -> int32;) fd)
    fun flush (fd, Queue queue) = control (_import "tcflush" : int32 * int32 -> int32;) (fd, queue)
    fun flow (fd, Flow action) = control (_import "tcflow" : int32 * int32 -> int32;) (fd, action)
    fun getpgrp (Fd fd) = Pid (call (fn () => (_import "tcgetpgrp" : int32 -> int32;) fd))
    fun setpgrp (fd, Pid pid) = control (_import "tcsetpgrp" : int32 * int32 -> int32;) (fd, pid)
  end
end
