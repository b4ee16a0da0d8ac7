fun isAdult {age, ...} = age >= 18
