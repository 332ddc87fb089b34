# Internal, from here on.
from indri.radon.deblending._deblend import radon_deblend as radon_deblend
from indri.radon.deblending._separation import DEBLEND_METHODS as DEBLEND_METHODS
from indri.radon.deblending._separation import DEBLEND_NITER as DEBLEND_NITER
from indri.radon.deblending._separation import separate_sources as separate_sources
