from interlocking.cli import main

main()
