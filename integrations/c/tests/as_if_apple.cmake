# Takes the branches for Apple, with this machine's compiler.
set(APPLE TRUE)
