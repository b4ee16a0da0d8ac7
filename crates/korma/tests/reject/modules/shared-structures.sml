signature KEY = sig type t val zero : t end
signature BOTH = sig structure A : KEY structure B : KEY sharing A = B end

structure Good = struct type t = int val zero = 0 val secret = 1 end
structure Bad = struct type t = int val zero = "0" end

(* The second of two structures that are specified alike is checked too. *)
structure Mixed : BOTH = struct structure A = Good structure B = Bad end

(* So is a second view of one structure. *)
structure Sealed :> KEY = Good
structure Views : BOTH = struct structure A = Good structure B = Sealed end

(* One mistake that two paths reach is one error. *)
structure Twice : BOTH = struct structure A = Bad structure B = Bad end

structure Once : BOTH = struct structure A = Good structure B = Good end
structure Again : BOTH = Once
val hidden = Again.B.secret
