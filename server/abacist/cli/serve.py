"""`abacist serve`."""

import argparse

from abacist.lsp.server import serve


def run(options: argparse.Namespace) -> int:
    return serve()
