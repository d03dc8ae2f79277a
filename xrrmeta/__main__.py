import sys

from xrrmeta._cli.main import main

sys.exit(main())
