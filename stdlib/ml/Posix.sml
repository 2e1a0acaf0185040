(* What otherwise portable programs use to end with a status of their choice. *)

structure Posix =
struct
  structure Process = struct fun exit status = OS.Process.terminate (Word8.toInt status) end
end
