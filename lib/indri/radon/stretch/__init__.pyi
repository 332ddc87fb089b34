# Internal, from here on.
from indri.radon.stretch._sum import StretchSum as StretchSum
