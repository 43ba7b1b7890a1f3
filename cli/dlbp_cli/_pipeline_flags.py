"""The flags of the commands that run pipelines."""

import click

out_flag = click.option("--out", required=True, metavar="DIR", help="The folder for the outputs.")
cache_flag = click.option("--cache", metavar="FOLDER", help="The cache; DIR/cache by default.")
workers_flag = click.option(
    "--workers", default=1, metavar="N", help="Solves to run at once; 1 by default."
)
