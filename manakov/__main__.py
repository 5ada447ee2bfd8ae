import sys

from manakov.runner.cli import main

sys.exit(main())
