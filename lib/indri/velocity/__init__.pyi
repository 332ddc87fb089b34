# Internal, from here on.
from indri.velocity._hyperbolas import STRETCH as STRETCH
from indri.velocity._nmo import TAPER as TAPER
from indri.velocity._nmo import qnmo as qnmo
from indri.velocity._picking import PERC as PERC
from indri.velocity._picking import velpick as velpick
from indri.velocity._spectra import EPS as EPS
from indri.velocity._spectra import GROUPS as GROUPS
from indri.velocity._spectra import MOST_GROUPS as MOST_GROUPS
from indri.velocity._spectra import NB as NB
from indri.velocity._spectra import TYPES as TYPES
from indri.velocity._spectra import batch_size as batch_size
from indri.velocity._spectra import qvscan as qvscan
