val vector = Build.vectorOfList
