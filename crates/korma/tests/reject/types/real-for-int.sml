val root : int = Math.sqrt 16.0
