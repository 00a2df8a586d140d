"""A result made of arrays, with no solver."""

import isles_milp as im
from isles_milp.results import assemble as assembly


def assemble(*given, **keys):
    return im.Result(**vars(assembly.assemble(*given, **keys)))
