from circspec.cli import main

main(prog_name="circspec")
