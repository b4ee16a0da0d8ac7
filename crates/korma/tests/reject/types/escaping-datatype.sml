val mood = let datatype mood = Calm | Cross in Calm end
