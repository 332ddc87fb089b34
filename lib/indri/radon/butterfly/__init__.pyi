# Internal, from here on.
from indri.radon.butterfly._sum import ButterflySum as ButterflySum
