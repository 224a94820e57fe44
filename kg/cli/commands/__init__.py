"""The commands, a few to a module. `kg.cli.main` lists them, with the help of each."""
