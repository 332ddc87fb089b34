"""SCons flows. `from indri.proj import *` gives Flow, Plot, Result, End, `project` and SCons's own names.

Where Madagascar is installed these are `rsf.proj`'s, with Indri's programs made known to them.
"""

import os  # noqa: F401 (rsf.proj exports it, and flows count on that)

from SCons.Script import *  # noqa: F403

from indri.proj._adapt import adapt as _adapt
from indri.proj._adapt import find_madagascar as _find_madagascar

if _find_madagascar():
    from rsf.proj import *  # noqa: F403
    from rsf.proj import project
else:
    from indri.proj._plain import End, Flow, Plot, Result, project  # noqa: F401

_adapt(project)
