# Internal, from here on.
from indri.decon._qdecon import FILTERS as FILTERS
from indri.decon._qdecon import deconvolve as deconvolve
from indri.decon._qdecon import qdecon as qdecon
