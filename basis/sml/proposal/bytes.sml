structure Word8Vector = ProposedVector (Word8Vector)
structure Word8Array = ProposedArray (structure V = Word8Vector structure A = Word8Array)
