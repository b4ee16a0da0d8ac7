val result = SMLofNJ.Cont.callcc (fn k => 1)
val () = MLton.Thread.atomically (fn () => ())
val () = MLton.World.save "world"
structure Signal = MLton.Signal
