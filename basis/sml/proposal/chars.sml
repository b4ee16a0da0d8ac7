structure CharVector = ProposedVector (CharVector)
structure CharArray = ProposedArray (structure V = CharVector structure A = CharArray)
