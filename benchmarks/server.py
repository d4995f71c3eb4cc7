"""Benchmarks of the server. Each makes a throwaway installation, and prints ratios from one run.

python -m benchmarks.server save
"""

import click

from benchmarks.server_cores import cores
from benchmarks.server_jobs import rebuild, scaling, workers
from benchmarks.server_pages import load, save
from benchmarks.server_waits import pages

main = click.Group(help=__doc__, commands=[pages, save, cores, rebuild, workers, scaling, load])

if __name__ == "__main__":
    main()
