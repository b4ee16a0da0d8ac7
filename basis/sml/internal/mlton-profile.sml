(* MLton.Profile, as in a program that is built without profiling. *)
structure MLtonProfile :> MLTON_PROFILE =
struct
  val isOn = false

  structure Data =
  struct
    type t = unit ref

    fun malloc () = ref ()
    fun equals (a : t, b) = a = b
    fun free _ = ()
    fun write _ = ()
  end

  fun withData (_, f) = f ()
end
