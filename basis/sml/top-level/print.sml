val print = Output.print
