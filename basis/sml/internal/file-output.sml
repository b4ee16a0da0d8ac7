(* The operations on an `Output.t` that `print` does not need. *)
structure FileOutput :
sig
  (* The file stays with the stream when its buffer is gone. *)
  type t = {output : Output.t, fd : Descriptor.t, closed : bool ref}

  val standard : Output.t * System.int32 -> t
  val new : Descriptor.t * string -> t
  val put : t * Primitive.word8 -> unit
  val mode : t -> IO.buffer_mode
  val setMode : t * IO.buffer_mode -> unit
  (* Flushes, and refuses further output. *)
  val terminate : t * string -> unit
  val close : t -> unit
  (* `seek (file, function, offset, whence)`, with `whence` by its name in C. *)
  val seek : t * string * System.int64 * string -> System.int64
end =
struct
  local
    open System
    val load = _prim "load" : address * int64 -> address

    fun modeCode IO.NO_BUF : int32 = 0
      | modeCode IO.LINE_BUF = 1
      | modeCode IO.BLOCK_BUF = 2
  in
    type t = {output : Output.t, fd : Descriptor.t, closed : bool ref}

    fun standard (output, fd) : t = {output = output, fd = Descriptor.Fd fd, closed = ref false}

    fun new (fd as Descriptor.Fd number, name) : t =
      let
        val buffer = (_import "korma_output_new" : int32 * string -> address;) (number, name)
      in
        {output = {buffer = ref buffer, name = name}, fd = fd, closed = ref false}
      end

    fun putChecked ({buffer, name} : Output.t, byte) =
      ( Hint.rarely ()
      ; Output.check (name, "output1",
          (_import "korma_output_byte" : address * Primitive.word8 -> int32;) (!buffer, byte)) )

    (* A buffer starts with two addresses: where the next byte goes, and the limit of this path. *)
    fun put ({output as {buffer = ref buffer, ...}, ...} : t, byte) =
      let val next = load (buffer, 0)
      in
        if next < load (buffer, 8) then
          ( (_prim "store" : address * int64 * Primitive.word8 -> unit) (next, 0, byte)
          ; (_prim "store" : address * int64 * address -> unit) (buffer, 0, next + 0w1) )
        else putChecked (output, byte)
      end

    fun mode ({output = {buffer, ...}, ...} : t) =
      case (_import "korma_output_mode" : address -> int32;) (!buffer) of
        0 => IO.NO_BUF
      | 1 => IO.LINE_BUF
      | _ => IO.BLOCK_BUF

    fun setMode ({output = {buffer, name}, ...} : t, mode) =
      Output.check (name, "setBufferMode",
        (_import "korma_output_set_mode" : address * int32 -> int32;) (!buffer, modeCode mode))

    fun terminate ({output as {buffer, ...}, ...} : t, function) =
      ( Output.flush (output, function)
      ; buffer := (_import "korma_output_free" : address -> address;) (!buffer) )

    fun close (file as {output, fd, closed} : t) =
      if !closed then ()
      else
        ( terminate (file, "closeOut")
        ; closed := true
        ; Descriptor.close fd handle cause => IOError.fail (#name output, "closeOut") cause )

    fun seek ({output, fd, ...} : t, function, offset, whence) =
      ( Output.write (output, function, "", 0, 0)
      ; Output.flush (output, function)
      ; if isSome (Descriptor.position fd) then
          Descriptor.seek (fd, offset, constant whence)
          handle cause => IOError.fail (#name output, function) cause
        else IOError.fail (#name output, function) IO.RandomAccessNotSupported )
  end
end
