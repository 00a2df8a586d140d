import os
import sys

if __name__ == "__main__":
    # `python -m` puts the working folder first, where a random.py would hide Python's own.
    if not sys.flags.safe_path and sys.path[0] == os.getcwd() != os.path.dirname(os.path.dirname(__file__)):
        del sys.path[0]
    from isles_milp.cli import main

    main()
