from solnb.cli import main

raise SystemExit(main())
