(* MLton.Platform. *)
structure MLtonPlatform : MLTON_PLATFORM =
struct
  fun nameOf (names, wanted) : string =
    #2 (valOf (List.find (fn (value, _) => value = wanted) names))

  fun valueOf (names, wanted) =
    let val lower = String.map Char.toLower
    in Option.map #1 (List.find (fn (_, name) => lower name = lower wanted) names)
    end

  structure Arch =
  struct
    datatype t =
      Alpha | AMD64 | ARM | ARM64 | HPPA | IA64 | LoongArch64 | m68k | MIPS | MIPS64 | PowerPC
    | PowerPC64 | RISCV | RISCV64 | S390 | Sparc | Wasm32 | X86

    val names =
      [ (Alpha, "Alpha"), (AMD64, "AMD64"), (ARM, "ARM"), (ARM64, "ARM64"), (HPPA, "HPPA")
      , (IA64, "IA64"), (LoongArch64, "LoongArch64"), (m68k, "m68k"), (MIPS, "MIPS")
      , (MIPS64, "MIPS64"), (PowerPC, "PowerPC"), (PowerPC64, "PowerPC64"), (RISCV, "RISCV")
      , (RISCV64, "RISCV64"), (S390, "S390"), (Sparc, "Sparc"), (Wasm32, "Wasm32")
      , (X86, "X86") ]

    val host = AMD64
    fun toString value = nameOf (names, value)
    fun fromString name = valueOf (names, name)
  end

  structure Format =
  struct
    datatype t =
      Archive | Executable | LibArchive | Library

    val names =
      [ (Archive, "Archive"), (Executable, "Executable"), (LibArchive, "LibArchive")
      , (Library, "Library") ]

    val host = Executable
    fun toString value = nameOf (names, value)
    fun fromString name = valueOf (names, name)
  end

  structure OS =
  struct
    datatype t =
      AIX | Cygwin | Darwin | FreeBSD | HPUX | Hurd | Linux | MinGW | NetBSD | OpenBSD | Solaris
    | WASI

    val names =
      [ (AIX, "AIX"), (Cygwin, "Cygwin"), (Darwin, "Darwin"), (FreeBSD, "FreeBSD")
      , (HPUX, "HPUX"), (Hurd, "Hurd"), (Linux, "Linux"), (MinGW, "MinGW"), (NetBSD, "NetBSD")
      , (OpenBSD, "OpenBSD"), (Solaris, "Solaris"), (WASI, "WASI") ]

    val host = Linux
    fun toString value = nameOf (names, value)
    fun fromString name = valueOf (names, name)
  end
end
