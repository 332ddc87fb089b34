# Internal, from here on.
from indri.attributes._ellipses import CYCLES as CYCLES
from indri.attributes._ellipses import highest_frequency as highest_frequency
from indri.attributes._instantaneous import ATTRIBUTES as ATTRIBUTES
from indri.attributes._instantaneous import EPS as EPS
from indri.attributes._instantaneous import PHASES as PHASES
from indri.attributes._instantaneous import qattr as qattr
from indri.attributes._time_shifts import LATERAL as LATERAL
from indri.attributes._time_shifts import SHIFT_OUTPUTS as SHIFT_OUTPUTS
from indri.attributes._time_shifts import qshift as qshift
from indri.attributes._time_shifts import shifts_and_confidence as shifts_and_confidence
