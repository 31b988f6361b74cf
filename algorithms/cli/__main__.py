from algorithms.cli import main

main()
