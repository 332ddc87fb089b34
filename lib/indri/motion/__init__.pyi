# Internal, from here on.
from indri.motion._median import ALPHA as ALPHA
from indri.motion._median import MEDIAN_TRACES as MEDIAN_TRACES
from indri.motion._median import MEDIAN_TYPES as MEDIAN_TYPES
from indri.motion._median import qmedian as qmedian
from indri.motion._orient import GROUPS as GROUPS
from indri.motion._orient import RADIALS as RADIALS
from indri.motion._orient import ROWS as ROWS
from indri.motion._orient import qorient as qorient
from indri.motion._polarisation import CONE as CONE
from indri.motion._polarisation import ELLIPTICITY as ELLIPTICITY
from indri.motion._polarisation import POLAR_TRACES as POLAR_TRACES
from indri.motion._polarisation import POLAR_TYPES as POLAR_TYPES
from indri.motion._polarisation import qpolar as qpolar
from indri.motion._rayleigh import qrayleigh as qrayleigh
from indri.motion._splitting import SPLITTING_ROWS as SPLITTING_ROWS
from indri.motion._splitting import qsplit as qsplit
