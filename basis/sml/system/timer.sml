signature TIMER =
sig
  type cpu_timer
  type real_timer

  val startCPUTimer : unit -> cpu_timer
  val checkCPUTimes :
    cpu_timer
    -> {nongc : {usr : Time.time, sys : Time.time}, gc : {usr : Time.time, sys : Time.time}}
  val checkCPUTimer : cpu_timer -> {usr : Time.time, sys : Time.time}
  val checkGCTime : cpu_timer -> Time.time
  val totalCPUTimer : unit -> cpu_timer

  val startRealTimer : unit -> real_timer
  val checkRealTimer : real_timer -> Time.time
  val totalRealTimer : unit -> real_timer
end

structure Timer :> TIMER =
struct
  type times = {usr : Time.time, sys : Time.time}
  type cpu_timer = {all : times, gc : times}
  type real_timer = Time.time

  fun minus (a : times, b : times) = {usr = Time.- (#usr a, #usr b), sys = Time.- (#sys a, #sys b)}

  fun startCPUTimer () = {gc = Usage.collector (), all = Usage.self ()}

  fun totalCPUTimer () =
    let val zero = {usr = Time.zeroTime, sys = Time.zeroTime} in {all = zero, gc = zero} end

  fun checkCPUTimer (timer : cpu_timer) = minus (Usage.self (), #all timer)

  (* The collector is timed by another clock, which may run ahead. *)
  fun checkCPUTimes (timer : cpu_timer) =
    let
      val {usr, sys} = minus (Usage.collector (), #gc timer)
      val all = checkCPUTimer timer
      val gc = {usr = if Time.< (usr, #usr all) then usr else #usr all, sys = sys}
    in
      {nongc = minus (all, gc), gc = gc}
    end

  fun checkGCTime timer = #usr (#gc (checkCPUTimes timer))

  val startRealTimer = Usage.elapsed
  fun checkRealTimer start = Time.- (Usage.elapsed (), start)
  fun totalRealTimer () = Time.zeroTime
end
