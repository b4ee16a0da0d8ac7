signature TWICE = sig type t val x : t val x : int end
signature DEFINED = sig type t = int end where type t = real
signature SHARED = sig type t = int type u sharing type t = u end
signature ABSENT = sig type key end where type value = int
