structure PackWord8Big = PackWord (structure Word = Word8 val isBigEndian = true)
structure PackWord8Little = PackWord (structure Word = Word8 val isBigEndian = false)
structure PackWord8Host = PackWord8Little

structure PackWord16Big = PackWord (structure Word = Word16 val isBigEndian = true)
structure PackWord16Little = PackWord (structure Word = Word16 val isBigEndian = false)
structure PackWord16Host = PackWord16Little

structure PackWord32Big = PackWord (structure Word = Word32 val isBigEndian = true)
structure PackWord32Little = PackWord (structure Word = Word32 val isBigEndian = false)
structure PackWord32Host = PackWord32Little

structure PackWord64Big = PackWord (structure Word = Word64 val isBigEndian = true)
structure PackWord64Little = PackWord (structure Word = Word64 val isBigEndian = false)
structure PackWord64Host = PackWord64Little
