open Helpers
val answer = helperFunction 1
