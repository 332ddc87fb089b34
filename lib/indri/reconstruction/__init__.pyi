# Internal, from here on.
from indri.reconstruction._forecast import Forecast as Forecast
from indri.reconstruction._forecast import expected_snr as expected_snr
from indri.reconstruction._plan import METHODS as METHODS
from indri.reconstruction._pocs import MODES as MODES
from indri.reconstruction._pocs import PACKINGS as PACKINGS
from indri.reconstruction._pocs import SCHEDULES as SCHEDULES
from indri.reconstruction._qpocs import qpocs as qpocs
