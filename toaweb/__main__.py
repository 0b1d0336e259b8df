from toaweb.cli import main

raise SystemExit(main())
