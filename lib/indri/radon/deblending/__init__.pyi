# Internal, from here on.
from indri.radon.deblending._deblend import DEBLEND_NITER as DEBLEND_NITER
from indri.radon.deblending._deblend import radon_deblend as radon_deblend
